"""A model as the rows of its tables: the inverse of reading."""

from collections.abc import Sequence
from importlib import import_module

from xlccf.analyses.result import Value
from xlccf.model import Model
from xlccf.tables.readers.records import Record, Records
from xlccf.tables.schema import TABLES, TOPICS


def to_rows(model: Model) -> dict[str, list[list[Value]]]:
    """Each table that the model needs, by its name, with the headers as its first row."""
    from xlccf.solvers.design.variant import as_typed

    records: Records = {}
    model = as_typed(model)
    for name in TOPICS:
        import_module(f"xlccf.tables.readers.{name}").write(model, records)
    return {table: _rows(table, records[table]) for table in TABLES if records.get(table)}


def _rows(table: str, records: Sequence[Record]) -> list[list[Value]]:
    """The columns that any record fills, in the format's order."""
    filled = dict.fromkeys(name for record in records for name, value in record.items() if value not in (None, ""))
    order = {column.name: index for index, column in enumerate(TABLES[table].columns)}

    def place(name: str) -> int:
        return order.get(name.removesuffix(" low").removesuffix(" high"), order.get("Factor 2", 0))

    headers: list[Value] = [*sorted(filled, key=place)]
    return [headers, *([None if (v := record.get(str(h))) == "" else v for h in headers] for record in records)]

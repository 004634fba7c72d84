"""The workbook format. It drives the reader, the templates' dropdowns and hints, and the format reference."""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module

from xlccf.tables.schema.fields import Field, Kind, TableSpec, Topic
from xlccf.tables.schema.settings import FORMAT_VERSION, SETTINGS

__all__ = ["ADDED_TOPICS", "FORMAT_VERSION", "SETTINGS", "TABLES", "TOPICS", "Field", "Kind", "TableSpec"]

_CORE_TOPICS = (
    "settings", "components", "structure", "gates", "groups", "fmea", "repair", "evidence", "events", "safety",
    "lifefit",
)  # fmt: skip
ADDED_TOPICS = ("availability", "eventtree", "uncertainty", "scenarios", "design")
"""Those that add to a model that is otherwise whole. Each is named for its analysis, and has a module of that name in
`readers`, with `read(context, model)` and its inverse, `write(model, records)`. It is called only where the
topic's input is typed, or its analysis is listed."""
TOPICS: dict[str, Topic] = {name: import_module(f"{__name__}.{name}").TOPIC for name in (*_CORE_TOPICS, *ADDED_TOPICS)}
"""The module of each name in `readers` writes the topic's rows."""


def _tables(topics: Collection[Topic]) -> dict[str, TableSpec]:
    tables = {spec.name: replace(spec, only_for=topic.only_for) for topic in topics for spec in topic.tables}
    for topic in topics:
        for name, columns in topic.columns.items():
            added = tuple(replace(column, only_for=topic.only_for) for column in columns)
            own = tables[name].columns
            place = len(own) - (own[-1].name == "Description")
            tables[name] = replace(tables[name], columns=(*own[:place], *added, *own[place:]))
    return tables


TABLES = _tables(TOPICS.values())

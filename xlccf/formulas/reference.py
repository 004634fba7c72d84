"""The formula reference, made from the registry: `python -m xlccf.formulas.reference > docs/formulas.md`."""

from collections.abc import Iterable, Iterator, Sequence

from xlccf.analyses.catalogue import ANALYSES
from xlccf.analyses.report import label
from xlccf.formulas.examples import Rows
from xlccf.formulas.registry import Formula, formulas

_OPENING = """\
# Formulas

<!-- Made by `python -m xlccf.formulas.reference > docs/formulas.md`. Edit the formulas' own descriptions. -->

The [add-in](addin.md) brings these to Excel and to LibreOffice Calc; none has run in real Excel yet. `xlccf run` works
them out too, and stores their values in the results workbook.

## Rules for all formulas

- **Tables.** A formula on a model ends with the model's tables, headers included, in any order: `Components[#All]` or
  `Components!A1:D9` ([Calc differs](addin.md#how-the-hosts-differ)). Each is recognised by its headers. The formula
  knows only the tables that it names: leave out `CCF_groups[#All]` and you get the figure without common causes.
- **Skipped arguments.** An argument in square brackets may be left empty, as in `CCF_RELIABILITY(,,tables...)`, or
  point at a blank cell. Neither is taken for 0, except that [Calc hands one blank cell over as
  0](addin.md#how-the-hosts-differ).
- **Ranges.** A range in place of one value gives a range of the same shape, and a row with a column gives every pair.
  A blank within the range gives `#N/A` in its place. Where results don't spill, enter the formula as an array formula.
- **Times** are in the Time unit of Settings. Formulas on plain numbers take any one unit throughout.
- **Errors.** Bad input gives `#VALUE!`, a number out of bounds or an undefined result `#NUM!`, and a gap in a table
  `#N/A`. The Check button and `xlccf check` list each such cell with its cause.

## Without a spreadsheet

`xlccf run` works out the formulas of xlsx, xlsm and ods files, ordinary ones included, and prefers what it computes to
what the file has saved. In xls and xlsb files it reads the saved values.

It can't work out macros' functions, links to other workbooks, pivot and what-if tables, random numbers, circular
references, names with relative cells, binomial and Poisson functions of counts above 2,000, or text such as `"1,200"`
used as a number. Such a formula keeps its saved value, with a warning. If it has none, and the model or a `CCF_`
formula needs it, the run stops and names the cell.

A formula that reads a result sheet sees the previous run's figures, so no value is stored for it. Your spreadsheet
fills it in when it opens the file.
"""


def reference() -> str:
    models: list[dict[str, Rows]] = []
    for each in formulas().values():
        if each.example.tables and dict(each.example.tables) not in models:
            models.append(dict(each.example.tables))
    topics: dict[str, list[str]] = {}
    for name, each in formulas().items():
        module = each.function.__module__.rpartition(".")[2].replace("repair", "availability")
        topics.setdefault(label(module) if module in ANALYSES else "Any model", []).append(_link(name))
    overview = [(topic, ", ".join(links)) for topic, links in topics.items()]
    parts = [_OPENING, "## The formulas\n", _table([("For", "Formulas"), *overview])]
    explained: dict[tuple[str, str], str] = {}
    for each in formulas().values():
        parts += _entry(each, models, explained)
    parts.append("## The examples' models\n\nEach is a set of Excel tables with these names.\n")
    for number, tables in enumerate(models, 1):
        parts.append(f"### Model {number}\n")
        for name, rows in tables.items():
            same = next(index for index, other in enumerate(models, 1) if other.get(name) == rows)
            title = f"`{name.replace(' ', '_')}`"
            parts += [f"{title}: as in model {same}.\n"] if same < number else [f"{title}\n", _table(rows)]
    return "\n".join(parts)


def _link(name: str) -> str:
    return f"[`{name}`](#{name.lower()})"


def _entry(formula: Formula, models: list[dict[str, Rows]], explained: dict[tuple[str, str], str]) -> Iterator[str]:
    """`explained` has the formula under which each argument first stands with its meaning."""
    example = formula.example
    yield f"### {formula.name}\n\n`{formula.signature}`\n\n{formula.description}\n"
    by_first: dict[str, list[tuple[str, str]]] = {}
    for each in (argument for argument in formula.arguments if argument.form != "tables"):
        row = f"`{each.name}`", each.description
        by_first.setdefault(explained.setdefault(row, formula.name), []).append(row)
    lines = []
    for first, rows in by_first.items():
        if first == formula.name or len(rows) == 1:
            lines += [f"- {name}: {meaning}\n" for name, meaning in rows]
        else:
            lines.append(f"- {', '.join(name for name, _ in rows)}: as for {_link(first)}.\n")
    if lines:
        yield "".join(lines)
    value = f'"{example.value}"' if isinstance(example.value, str) else f"{example.value:.6g}"
    number = models.index(dict(example.tables)) + 1 if example.tables else None
    where = f" on [model {number}](#model-{number})" if number else ""
    yield f"`{example.text(formula.name)}` gives {value}{where}.\n"


def _table(rows: Iterable[Sequence[object]]) -> str:
    header, *body = (["" if cell is None else str(cell).replace("|", "\\|") for cell in row] for row in rows)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))


if __name__ == "__main__":
    print(reference(), end="")

"""One function for each command. Its docstring is its help, and it returns the exit status."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from xlccf import job
from xlccf.cli.terminal import complain, showing_progress, summary, warn
from xlccf.model import InputError, Problem
from xlccf.workbook import templates

_DEMO = "feedwater"


def demo() -> int:
    """Write an example into the current folder, run it and print the summary."""
    example = templates.find(_DEMO).read_bytes()
    book, copies = Path(f"{_DEMO}.xlsx"), 1
    while os.path.lexists(book) and not (book.is_file() and book.read_bytes() == example):
        copies += 1
        book = Path(f"{_DEMO}-{copies}.xlsx")
    if not book.exists():
        new(_DEMO, book)
    return run([book])


def new(template: str, file: Path | None) -> int:
    """Start a workbook from a template. It never overwrites a file."""
    from xlccf.workbook.files import save_file

    source = templates.find(template)
    file = file or Path(source.name)
    file = file if file.suffix.lower() == ".xlsx" else file.with_name(f"{file.name}.xlsx")
    if os.path.lexists(file):
        raise InputError(Problem(f"{file} already exists.", "Give another file name."))
    warn(*save_file(file, source.read_bytes(), lambda old: False))
    print(f"Wrote {file}")
    return 0


def check(book: Path) -> int:
    """List every problem of a workbook, with sheet, cell, cause and remedy."""
    with showing_progress() as progress:
        warnings = job.check(book, progress)
    warn(*warnings)
    print(f"{book}: OK" + (f", with {len(warnings)} to look at" if warnings else ""))
    return 0


def run(
    books: Sequence[Path],
    analyses: Sequence[str] = (),
    as_json: bool = False,
    out: Path | None = None,
    in_place: bool = False,
) -> int:
    """Run workbooks, print a summary and write BOOK.results.xlsx."""
    if len(books) > 1 or books[0].is_dir():
        from xlccf.cli import batch

        if len(books) > 1 or batch.workbooks_in(books[0]):
            return batch.run(books, analyses, as_json, out, in_place)
    if in_place:
        out = books[0]
    elif out or not as_json:
        from xlccf.workbook.write import results_path

        out = out or results_path(books[0])
        job.check_out(out, books[0])
    with showing_progress() as progress:
        done = job.solve(books[0], analyses, progress)
        report = done.report
        if out:
            progress("Writing", 0.0)
            report = job.save(done, out)
    print(json.dumps(report.to_json(), allow_nan=False) if as_json else f"{summary(report)}\n\nWrote {out}", flush=True)
    warn(*report.warnings)
    if report.cross_check and not report.cross_check.agrees:
        complain(report.cross_check)
        return 1
    return 0


def import_(files: Sequence[Path], out: Path | None, mission_time: float | None) -> int:
    """Turn Open-PSA model files into a workbook."""
    from xlccf.exchange.openpsa import import_model

    if out is None:
        out = Path(files[0].name).with_suffix(".xlsx")
        if out.exists():
            raise InputError(Problem(f"{out} already exists.", "Name the workbook with --out."))
    warn(*import_model(files, out, mission_time))
    print(f"Wrote {out}")
    return 0


def export(book: Path, out: Path) -> int:
    """Write a model as Open-PSA (.xml), or its Bayesian network as XDSL or BIF."""
    from xlccf.exchange import bayes, openpsa

    if out.suffix.lower() not in (".xml", ".xdsl", ".bif"):
        raise InputError(Problem(f"The name {out} does not tell the format.", "End it in .xml, .xdsl or .bif."))
    source, reading = job.read(book)
    write = openpsa.export_model if out.suffix.lower() == ".xml" else bayes.write_network
    try:
        warnings = write(reading.model, out)
    except InputError as error:
        raise InputError(*map(reading.locate, error.problems)) from None
    warn(*source.warnings, *reading.warnings, *map(reading.locate, warnings))
    print(f"Wrote {out}")
    return 0


def addin(action: str, out: Path | None) -> int:
    """Install the add-in in Excel and Calc, remove it, or build its files."""
    from xlccf.addin import commands

    if action == "build":
        lines = commands.build(out or Path())
    elif out:
        raise InputError(Problem(f"--out has no meaning for {action}.", 'Leave it out, or use "xlccf addin build".'))
    else:
        lines = commands.install() if action == "install" else commands.remove()
    print(*lines, sep="\n")
    return 0


def doctor() -> int:
    """Say what is wrong with the installation, and how to mend it."""
    from xlccf.addin import commands

    lines, well = commands.doctor()
    print(*lines, sep="\n")
    return 0 if well else 1

"""One run from end to end, as the command line, the Python API and the buttons all make it."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from xlccf.analyses.catalogue import ANALYSES, Analysis, chosen
from xlccf.analyses.report import Report
from xlccf.analyses.result import Result, Table
from xlccf.model import InputError, Model, Problem, Progress, TooLargeError, silent
from xlccf.tables.reading import Reading, as_left_out, read_model
from xlccf.workbook.read import Book, Readable, read_book

_Runner = Callable[[Analysis, Model, Progress], Result]
_TRIAL_SAMPLES, _TRIAL_SECONDS = 16, 1.0
_SAMPLED = ("simulation", "uncertainty")
_REPEATING = (*_SAMPLED, "design", "scenarios")
_ONLY_INPUTS = {"ccf"}
"""Analyses that restate the inputs. A run that has only these left has no answer."""
_WITHOUT_STRUCTURE = {"fmea", "fmeda", "lifefit"}


@dataclass(frozen=True, eq=False)
class Run:
    report: Report
    reading: Reading
    book: Book


def solve(source: Readable, analyses: Sequence[str] = (), progress: Progress = silent) -> Run:
    """Read a workbook and run these analyses, by default its own. Raises `InputError` with every problem found."""
    progress("Reading", 0.0)
    book, reading = read(source)
    return Run(report_on(reading, analyses, progress, book), reading, book)


def read(source: Readable) -> tuple[Book, Reading]:
    book = read_book(source)
    return book, read_model(book.grids, title=book.path.stem)


def check(source: Readable, progress: Progress = silent) -> tuple[Problem, ...]:
    """The warnings of a workbook that would run, with every formula giving a value. Else raises `InputError`."""
    book, reading = read(source)
    warnings = check_model(reading, progress, book)
    if book.failures:
        raise InputError(*book.failures)
    return warnings


def check_model(reading: Reading, progress: Progress = silent, book: Book | None = None) -> tuple[Problem, ...]:
    """Some faults show only in solving, such as impossible evidence. So this runs all, but cuts the long ones short."""
    trial = _with_settings(reading, samples=_TRIAL_SAMPLES, outer_samples=2)
    report = report_on(trial, (), progress, book, _cut_short)
    of_the_trial = {warning for name in _SAMPLED if name in report for warning in report[name].warnings}
    return tuple(warning for warning in report.warnings if warning not in of_the_trial)


class _TriedEnoughError(Exception):
    pass


def _cut_short(analysis: Analysis, model: Model, progress: Progress) -> Result:
    """An analysis that solves a model over and over meets the faults of its input in the first rounds."""
    if analysis.name not in _REPEATING:
        return analysis.run(model, progress)
    deadline = time.monotonic() + _TRIAL_SECONDS

    def timed(task: str, done: float) -> None:
        progress(task, done)
        if time.monotonic() > deadline:
            raise _TriedEnoughError

    try:
        return analysis.run(model, timed)
    except _TriedEnoughError:
        return Result(analysis.label, "cut short")


def report_on(
    reading: Reading, analyses: Sequence[str], progress: Progress, book: Book | None = None, run: _Runner | None = None
) -> Report:
    asked = _with_settings(reading, analyses=tuple(analyses)) if analyses else reading
    warnings = [*(book.warnings if book else ()), *reading.warnings]
    try:
        results, refusals = _results(asked, progress, run or Analysis.run)
    except InputError as error:
        problems = list(dict.fromkeys(map(reading.locate, error.problems)))
        if not (book and _only_formulas(asked.model, book)):
            raise type(error)(*problems, *reading.near_misses) from None
        results, refusals = {}, {}
        if reading.model.components:
            warnings += [replace(each, cause=f"Only the formulas were worked out. {each.cause}") for each in problems]
    if book and book.formulas is not None:
        results["formulas"] = book.formulas
    left_out = {name: tuple(dict.fromkeys(map(reading.locate, causes))) for name, causes in refusals.items()}
    warnings += [as_left_out(name, each) for name, causes in left_out.items() for each in causes]
    warnings += [warning for result in results.values() for warning in result.warnings]
    return Report(
        reading.model.settings.title,
        results,
        reading.fingerprint,
        tuple(reading.notes),
        tuple(dict.fromkeys(warnings)),
        reading.columns,
        model=reading.model,
        left_out=left_out,
    )


def is_page(out: Path) -> bool:
    return out.suffix.lower() in (".html", ".htm")


def check_out(out: Path, book: Path | None = None) -> None:
    """Refuse before a long run what would be refused after it. A missing book is the first thing to tell."""
    from xlccf.workbook.files import check_writable

    if not is_page(out):
        from xlccf.workbook.write import check_name

        check_name(out)
    if book is None or book.exists():
        check_writable(out)


def save(run: Run, out: str | PathLike[str]) -> Report:
    """Write the workbook with its result sheets, or the page. The report gains a warning if an old file is kept."""
    if is_page(out := Path(out)):
        return save_page(run.report, out)
    from xlccf.workbook.write import write_results

    return _with_warnings(run.report, write_results(run.book, run.report, out))


def save_page(report: Report, out: Path) -> Report:
    from xlccf.workbook.files import save_text
    from xlccf.workbook.html import report_html

    return _with_warnings(report, save_text(out, report_html(report).encode(errors="replace")))


def _with_warnings(report: Report, more: Sequence[Problem]) -> Report:
    return replace(report, warnings=(*report.warnings, *more))


def _with_settings(reading: Reading, **changes: Any) -> Reading:
    return replace(reading, model=replace(reading.model, settings=replace(reading.model.settings, **changes)))


def _results(reading: Reading, progress: Progress, run: _Runner) -> tuple[dict[str, Result], dict[str, list[Problem]]]:
    """The results, and why each default analysis that has none was left out. One that the user listed must run."""
    model, listed = reading.model, bool(reading.model.settings.analyses)
    results: dict[str, Result] = {}
    refusals: dict[str, list[Problem]] = {}
    for name, problem in () if listed else model.obstacles:
        refusals.setdefault(name, []).append(problem)
    refusal, stops = InputError, listed
    for analysis in _to_run(model):
        progress(analysis.label, 0.0)
        try:
            result = run(analysis, model, progress)
        except InputError as error:
            refusals[analysis.name] = list(error.problems)
            if isinstance(error, TooLargeError):
                refusal = TooLargeError
                if listed:
                    break
            elif any(each.about and each.about.table == "Evidence" for each in error.problems):
                stops = True  # what was seen can't happen, so the evidence or the model itself is wrong
        else:
            results[analysis.name] = replace(result, warnings=tuple(map(reading.locate, result.warnings)))
    if refusals and (stops or results.keys() <= _ONLY_INPUTS):
        raise refusal(*(problem for problems in refusals.values() for problem in problems))
    return results, refusals


def _to_run(model: Model) -> list[Analysis]:
    try:
        analyses = chosen(model)
    except InputError:
        if model.obstacles and not model.settings.analyses and model.top is None:
            return []  # its faults are the reason that nothing runs, and it may need no structure
        raise
    if model.blocks and not model.settings.analyses and {each.name for each in analyses} <= _WITHOUT_STRUCTURE:
        return [ANALYSES["ugf"], *analyses]  # which will say what the structure lacks to be solved
    return analyses


def _only_formulas(model: Model, book: Book) -> bool:
    """Whether the workbook asks for no analysis, and keeps its work in formulas, which bring their own arguments."""
    if book.formulas is None or model.settings.analyses or any(each.by_default(model) for each in ANALYSES.values()):
        return False
    cells = book.formulas.parts["cells"]
    numbers = isinstance(cells, Table) and any(isinstance(row["value"], int | float) for row in cells.to_json())
    return numbers or (bool(book.failures) and not model.components)

"""Percentiles of the other analyses' headline figures, from draws of the model's uncertain numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlccf.analyses.catalogue import ANALYSES
from xlccf.analyses.headlines import covered, probes_of
from xlccf.analyses.headlines.design import chosen_design
from xlccf.analyses.numbers import brief
from xlccf.analyses.result import Chart, Figure, Result, Series
from xlccf.analyses.uncertainty.runs import Run
from xlccf.analyses.uncertainty.summary import Outcome, driver_table, histogram_table, percentile_table
from xlccf.model import About, InputError, Model, Problem, Progress, Settings, TooLargeError, limits
from xlccf.model.problems import in_words
from xlccf.model.uncertainty import DRAWS
from xlccf.solvers.uncertainty.sources import sources_of

_BARS = 10
_HISTOGRAMS = 12
_ROUGH = 1_000
"""With fewer draws than this, the outer percentiles get a caution."""


@dataclass
class Study:
    wanted: int
    typed: bool
    outcomes: list[Outcome] = field(default_factory=list)
    """The most telling first."""
    adjusted: Counter[tuple[str, str]] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def analyse(model: Model, progress: Progress) -> Result:
    found = study(model, progress)
    lead, outcomes = found.outcomes[0], found.outcomes
    histogram, drivers = histogram_table(outcomes[:_HISTOGRAMS]), driver_table(outcomes)
    kind, unit = lead.headline.kind, lead.headline.unit
    low, median, high = lead.percentiles
    figures = (
        Figure("figure", "Leading figure", lead.name, "text"),
        Figure("mean", f"{lead.headline.label}: mean", lead.mean, "number" if kind == "integer" else kind, True, unit),
        Figure("p05", "5th percentile", low, kind, unit=unit),
        Figure("median", "Median", median, kind, unit=unit),
        Figure("p95", "95th percentile", high, kind, True, unit),
        Figure("draws", "Draws", len(lead.values), "integer"),
        Figure("out_of_range", "Drawn numbers that left their range", found.adjusted.total(), "integer"),
    )
    return Result(
        "Uncertainty",
        f"simulated: {len(lead.values):,} Latin hypercube draws, with seed {model.settings.seed}",
        figures,
        (percentile_table(outcomes), drivers, histogram),
        tuple(_charts(lead)),
        findings=tuple(_findings(outcomes)),
        notes=tuple(dict.fromkeys(found.notes)),
        warnings=tuple(dict.fromkeys(found.warnings)),
        answer=_answer(lead),
        key_table=("percentiles", "label", "point", "mean", "p05", "median", "p95"),
        cautions=tuple(dict.fromkeys(found.cautions)),
    )


def study(model: Model, progress: Progress, only: str = "") -> Study:
    """The draws of every analysis that the model runs, or of one."""
    sources, found = sources_of(model.blueprint or model), Study(*_draws(model))
    if not sources:
        remedy = 'Give components an "Error factor", or add an Uncertainty table.'
        raise InputError(Problem("No number of the model is uncertain.", remedy, About("Uncertainty")))
    analyses, found.notes = ([only], []) if only else covered(model)
    found.notes += [source.note for source in sources if source.note]
    found.notes.append(
        "The components of one row, one Type or one parametric group share a draw. Others are independent."
    )
    refusals: list[Problem] = []
    for analysis in analyses:
        try:
            model.require_input(analysis)
            for probe in [chosen_design(model, progress)] if analysis == "design" else probes_of(model, analysis):
                _add(found, analysis, Run(model, probe, sources, progress))
        except InputError as error:
            refusals += error.problems
            cause = f"{ANALYSES[analysis].label} has no percentiles. {error.problems[0].cause}"
            found.warnings.append(Problem(cause, error.problems[0].remedy, error.problems[0].about))
    if not found.outcomes:
        if not analyses:
            model.require_top()
            model.require_mission_time()
        cause = "None of the model's analyses has a figure that could be drawn."
        raise InputError(*refusals or found.warnings or [Problem(cause, "List one such as ugf under Analyses.")])
    found.outcomes.sort(key=lambda each: not each.varies)
    _tell_of_ranges(found)
    return found


def _draws(model: Model) -> tuple[int, bool]:
    samples = model.settings.samples
    if samples > limits.DRAWS:
        cause = f"Samples is {samples:,}, and the limit for uncertainty is {limits.DRAWS:,}."
        raise TooLargeError(Problem(cause, "Lower it.", About("Settings", "Samples")))
    typed = samples != Settings().samples or bool(model.uncertainty and model.uncertainty.samples_typed)
    return (samples if typed else DRAWS), typed


def _add(found: Study, analysis: str, run: Run) -> None:
    label = ANALYSES[analysis].label
    if not run.point:
        found.notes.append(f"{label} has no single figure to give percentiles of.")
        return
    drawn = run.draw(found.wanted, found.typed)
    count, names = drawn.figures.shape[1], [(each.item, name) for each in run.sources for name in each.labels]
    found.adjusted |= drawn.adjusted
    lacking = 0
    for headline, values, correlations in zip(run.point, drawn.figures, drawn.correlations, strict=True):
        known = values[~np.isnan(values)]
        lacking = max(lacking, 0 if np.isnan(headline.value).all() else count - len(known))
        if len(known):
            strengths = [(*name, each) for name, each in zip(names, correlations.tolist(), strict=True)]
            found.outcomes.append(Outcome(f"{analysis}.{headline.name}", headline, known, strengths))
    what = f"{label} ({in_words([each.label for each in run.point], 2)})"
    if count < found.wanted:
        text = f"{what} has {count:,} draws, not {found.wanted:,}, to save time."
        text += "" if found.typed else " For more, type Samples in Settings."
        (found.cautions if count < _ROUGH else found.notes).append(text)
    if lacking:
        why = run.refusal or Problem("The figure is undefined in them.")
        cause = f"{what}: {lacking:,} of {count:,} draws are left out, so the percentiles lack them. {why.cause}"
        remedy = "Cut the distribution off with Low and High, or let numbers that belong together share a draw."
        found.warnings.append(Problem(cause, remedy, why.about))
        found.cautions += [f"{what}: the percentiles lack {lacking:,} of {count:,} draws."] * (lacking > count / 100)


def _tell_of_ranges(found: Study) -> None:
    counts = (+found.adjusted).most_common()
    if counts:
        listed = in_words([f'{count:,} of the {column} of "{item}"' for (item, column), count in counts], 4)
        text = f"A draw outside its range is set to the nearest end, which moves its mean. That befell {listed}."
        (found.cautions if counts[0][1] > found.wanted / 100 else found.notes).append(text)


def _answer(lead: Outcome) -> str:
    kind, unit = lead.headline.kind, f" {lead.headline.unit}".rstrip()
    low, _, high = (brief(each, kind) for each in lead.percentiles)
    if not lead.varies:
        return "None of the uncertain numbers has a bearing on the main figures."
    mean = brief(lead.mean, "number" if kind == "integer" else kind)
    return f"{lead.headline.label}: with 90% probability between {low} and {high}{unit}, with a mean of {mean}."


def _findings(outcomes: Sequence[Outcome]) -> Iterator[str]:
    lead = outcomes[0]
    for each in {
        each.headline.label: each for each in outcomes if each.varies and each.goal_share is not None
    }.values():
        goal = brief(each.headline.goal, each.headline.kind)
        yield f"{each.headline.label} reaches its goal of {goal} in {brief(each.goal_share, 'percent')} of the draws."
    if lead.drivers:
        item, parameter, correlation = lead.drivers[0]
        yield f'Better data would help most for the {parameter} of "{item}": {correlation**2:.0%} of the spread.'
    if lead.point > 0 and abs(lead.mean - lead.point) > max(0.05 * lead.point, 2 * lead.standard_error):
        typed = brief(lead.point, lead.headline.kind)
        yield f"The mean is {brief(lead.mean / lead.point)} times the {typed} that the typed values give."


def _charts(lead: Outcome) -> Iterator[Chart]:
    if widths := [high - low for _, low, high, _, _ in lead.bins()]:
        axis = lead.headline.with_unit + ", on a logarithmic scale" * bool(widths[-1] > 2 * widths[0])
        series, title = (Series("share", rows=range(len(widths))),), f"{lead.headline.label}: spread"
        yield Chart(title, "histogram", "histogram", "value", series, axis, "Share of the draws")
    if len(lead.drivers) > 1:
        series = (Series("share", rows=range(min(len(lead.drivers), _BARS))),)
        yield Chart("What drives the spread", "bar", "drivers", "driver", series, "", "Share of the spread")

"""Availability of repaired blocks and of the system around them, and the cheapest crew policy."""

import math

import numpy as np

from xlccf.analyses.pictures import structure_pictures
from xlccf.analyses.repair import tables, words
from xlccf.analyses.repair.charts import charts
from xlccf.analyses.repair.study import Course, course_of, study_block, system_course
from xlccf.analyses.repair.sweeps import sweep_table
from xlccf.analyses.result import Figure, Result
from xlccf.model import HOURS_A_YEAR, Model, Problem, Progress, TooLargeError
from xlccf.solvers.repair.blocks import repaired_blocks
from xlccf.solvers.repair.optimum import meets_minimum
from xlccf.solvers.repair.system import RepairedSystem
from xlccf.solvers.repair.transient import settling_time


def analyse(model: Model, progress: Progress) -> Result:
    blocks, top, settings = repaired_blocks(model), model.require_top(), model.settings
    system = RepairedSystem(model, blocks)
    studies = [study_block(block, settings.minimum_availability, progress) for block in blocks]
    end = settings.mission_time or max(settling_time(block.chain) for block in blocks)
    times = np.linspace(0, end, settings.time_points)
    courses: dict[str, Course] = {}
    warnings: list[Problem] = []
    for done, block in enumerate(blocks):
        progress("Following repair over time", done / len(blocks))
        try:
            courses[block.name] = course_of(block, times)
        except TooLargeError as error:
            warnings += [words.left_out("Its curves are", problem) for problem in error.problems]
    if all(top != block.name for block in blocks) and all(block.name in courses for block in system.used):
        courses = {top: system_course(system, courses, times), **courses}
    given = system.long_run({study.name: study.given for study in studies})
    free = system.without_ccf().long_run({study.name: study.without_ccf for study in studies})
    figures = _figures(*given, *free)
    if settings.mission_time:
        at_end = _mission_availability(system, courses)
        alone = ", if only these blocks are repaired" * bool(system.wearing and model.has_upkeep)
        label = f"Availability at the mission time{alone}"
        figures.append(Figure("mission_availability", label, at_end, "probability"))
    figures.append(Figure("downtime_per_year", "Downtime", HOURS_A_YEAR * given[1], headline=True, unit="hours a year"))
    minimum = settings.minimum_availability
    met = None if minimum is None or math.isnan(given[1]) else bool(meets_minimum(given[1], minimum))
    progress("Varying the repair policy and the rates", 0)
    shown = (
        tables.blocks(studies, settings.time_unit),
        tables.blocks_without_ccf(studies, settings.time_unit),
        tables.levels(studies, settings.time_unit),
        tables.states(studies, settings.time_unit),
        tables.curve(courses, times, settings.time_unit),
        tables.frontier(studies),
        sweep_table(studies),
    )
    return Result(
        "Repair with crew levels",
        "exact: a Markov chain for each block (Dong, Jia et al.), solved without subtraction",
        figures=tuple(figures),
        tables=tuple(table for table in shown if len(table)),
        charts=charts({table.name: table for table in shown}, settings.time_unit),
        pictures=structure_pictures(model),
        findings=tuple(words.findings(system, studies, given[1], free[1])),
        notes=tuple(words.notes(system, studies, end)),
        warnings=(*words.warnings(system, studies), *warnings),
        answer=words.answer(system, *given, met),
        meets_goal=met,
        key_table=("blocks", "block", "availability", "mean_up_time", "mean_down_time", "cost", "optimal_cost")
        if len(studies) > 1
        else ("levels", "level", "threshold", "busy", "cost", "optimal_threshold"),
    )


def _figures(up: float, down: float, free_up: float, free_down: float) -> list[Figure]:
    return [
        Figure("availability", "Availability in the long run", up, "probability", headline=True),
        Figure("unavailability", "Unavailability in the long run", down, "probability", headline=True),
        Figure("availability_without_ccf", "Availability without CCF", free_up, "probability"),
        Figure("unavailability_without_ccf", "Unavailability without CCF", free_down, "probability"),
    ]


def _mission_availability(system: RepairedSystem, courses: dict[str, Course]) -> float:
    if any(block.name not in courses for block in system.used):
        return math.nan
    curves = {block.name: courses[block.name].availability for block in system.used}
    ends = {name: (float(curve.working[-1]), float(curve.failed[-1])) for name, curve in curves.items()}
    return system.chances(ends, system.model.require_mission_time())[0]

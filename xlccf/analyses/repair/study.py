"""Everything that the repair analysis works out for one block, before it is put into tables and words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlccf.model import Floats, InputError, Problem, Progress
from xlccf.solvers.repair.blocks import RepairedBlock
from xlccf.solvers.repair.first_failure import mean_times_to_failure
from xlccf.solvers.repair.optimum import best_policy, frontier, meets_minimum
from xlccf.solvers.repair.policies import Policies
from xlccf.solvers.repair.steady import SteadyState, steady_state
from xlccf.solvers.repair.system import RepairedSystem
from xlccf.solvers.repair.transient import Curve, availability_curve, reliability_curve


@dataclass(frozen=True, eq=False)
class Study:
    block: RepairedBlock
    given: SteadyState
    mttff: Floats
    without_ccf: SteadyState
    mttff_without_ccf: Floats
    frontier: Policies | None
    unsearched: tuple[Problem, ...]
    """Why there is no frontier."""
    optimal: SteadyState | None
    minimum_met: bool | None
    """Whether the optimal policy meets the minimum availability. If not, it is the most available one."""

    @property
    def name(self) -> str:
        return self.block.name


class Course(NamedTuple):
    availability: Curve
    reliability: Curve


def study_block(block: RepairedBlock, minimum: float | None, progress: Progress) -> Study:
    given, free = steady_state(block.chain), block.without_ccf().chain
    policies, optimal, met = None, None, None
    unsearched: tuple[Problem, ...] = ()
    try:
        policies = frontier(block.chain, progress)
    except InputError as error:
        unsearched = error.problems
    if policies is not None and minimum is not None:
        optimal = best_policy(given, policies, minimum)
        met = bool(meets_minimum(optimal.unavailability, minimum))
    mttff, mttff_free = mean_times_to_failure(block.chain), mean_times_to_failure(free)
    return Study(block, given, mttff, steady_state(free), mttff_free, policies, unsearched, optimal, met)


def course_of(block: RepairedBlock, times: Floats) -> Course:
    end, points = float(times[-1]), len(times)
    return Course(availability_curve(block.chain, end, points), reliability_curve(block.chain, end, points))


def system_course(system: RepairedSystem, courses: Mapping[str, Course], times: Floats) -> Course:
    availability = system.curve({name: course.availability for name, course in courses.items()}, times)
    if not system.in_series:
        return Course(availability, Curve(np.full(len(times), np.nan), np.full(len(times), np.nan)))
    return Course(availability, system.curve({name: course.reliability for name, course in courses.items()}, times))

"""How a benchmark is described and measured.

A module lists `CONTESTS`, `TARGETS` and `GROWTHS`. Each side is a function that does the imports and the set-up, which
are not timed, and returns the work, which is. The work builds its solver afresh, and returns its answer as numbers.
Every side runs in a process of its own, so that its peak memory is its own.
"""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from xlccf.solvers.core.search import PLANS
from xlccf.solvers.logic.network import REFUSED, sweep_order

Work = Callable[[], Sequence[float]]


class NotAvailableError(Exception):
    """A side's set-up lacks something, such as a program or a folder of trees. The message says what."""


@dataclass(frozen=True)
class Contest:
    work: str
    peer: str
    ours: Callable[[], Work]
    """A function at the top of its module, or a `functools.partial` of one, since it goes to another process."""
    theirs: Callable[[], Work]
    target: float | None = None
    """How many times faster than the peer xlccf should be."""
    relative: float = 1e-9
    absolute: float = 0.0
    """How closely the answers must agree."""
    peer_scale: float = 1.0
    """Where the peer does only a sample of the work: what its time is multiplied by."""
    processes: bool = False
    """Whether the work runs whole programs, whose memory then counts instead."""


@dataclass(frozen=True)
class Target:
    """Work that has no peer."""

    work: str
    prepare: Callable[[], Work]
    seconds: float | None = None
    megabytes: float | None = None
    answer: Sequence[float] = ()
    """What its answer must start with, to six digits."""
    processes: bool = False


@dataclass(frozen=True)
class Growth:
    solver: str
    size: str
    """What is counted, such as "components"."""
    count: int
    prepare: Callable[[int], Work]
    """Takes the count, and later ten times the count."""


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    answer: list[float]


def measure(prepare: Callable[[], Work], processes: bool = False) -> Measure:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, prepare, processes).result()


def _measure(prepare: Callable[[], Work], processes: bool) -> Measure:
    """The median of up to seven runs after a first one. Work that takes over ten seconds runs once."""
    work = prepare()
    times: list[float] = []
    while len(times) < 8 and sum(times) < 10:
        PLANS.clear()
        REFUSED.clear()
        sweep_order.cache_clear()
        start = time.perf_counter()
        answer = [float(value) for value in work()]
        times.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN if processes else resource.RUSAGE_SELF).ru_maxrss
    return Measure(statistics.median(times[1:] or times), peak / (2**20 if sys.platform == "darwin" else 2**10), answer)

"""Runs every benchmark, checks that the answers agree, and prints the tables of docs/performance.md."""

import argparse
import compileall
import math
import os
import sys
from functools import partial
from importlib import import_module
from pkgutil import iter_modules

import benchmarks
import xlccf
from benchmarks.harness import Contest, Growth, Measure, NotAvailableError, Target, measure

MODULES = [each.name for each in iter_modules(benchmarks.__path__) if each.name not in ("__main__", "harness")]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("modules", nargs="*", default=MODULES, help=f"any of {', '.join(MODULES)}")
    parser.add_argument(
        "--trees", metavar="FOLDER", help="Open-PSA files, such as the Aralia set that comes with SCRAM"
    )
    options = parser.parse_args()
    if options.trees:
        os.environ["BENCHMARK_TREES"] = options.trees
    compileall.compile_dir(xlccf.__path__[0], quiet=1)  # as an installer does, and did for the peers
    modules = [import_module(f"benchmarks.{name}") for name in options.modules]
    print("| Work | Beside | xlccf | Peer | Times faster | Target |\n|---|---|---|---|---|---|")
    agreed = [_contest(contest) for module in modules for contest in getattr(module, "CONTESTS", ())]
    print("\n| Work | xlccf | Target |\n|---|---|---|")
    agreed += [_target(target) for module in modules for target in getattr(module, "TARGETS", ())]
    print("\n| Solver | Size | At that size | At ten times the size |\n|---|---|---|---|")
    for growth in (growth for module in modules for growth in getattr(module, "GROWTHS", ())):
        _growth(growth)
    return 0 if all(agreed) else 1


def _contest(contest: Contest) -> bool:
    ours = None
    try:
        ours = measure(contest.ours, contest.processes)
        theirs = measure(contest.theirs, contest.processes)
    except (ImportError, NotAvailableError) as error:
        _row(contest.work, contest.peer, _cost(ours) if ours else "", f"no answer: {error}", "", "")
        return True
    agree = len(ours.answer) == len(theirs.answer) and all(
        math.isclose(a, b, rel_tol=contest.relative, abs_tol=contest.absolute)
        for a, b in zip(ours.answer, theirs.answer, strict=True)
    )
    ratio = theirs.seconds * contest.peer_scale / ours.seconds
    target = "" if contest.target is None else f"{contest.target:g}, {'met' if ratio >= contest.target else 'missed'}"
    verdict = f"{ratio:,.{0 if ratio >= 10 else 2}f}" if agree else "THE ANSWERS DIFFER"
    _row(contest.work, contest.peer, _cost(ours), _cost(theirs, contest.peer_scale), verdict, target if agree else "")
    if not agree:
        print(f"xlccf: {ours.answer}\n{contest.peer}: {theirs.answer}", file=sys.stderr)
    return agree


def _target(target: Target) -> bool:
    found = measure(target.prepare, target.processes)
    agree = all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(found.answer, target.answer, strict=False))
    limits = [(target.seconds, found.seconds, "s"), (target.megabytes, found.megabytes, "MB")]
    verdicts = [f"{most:g} {unit}, {'met' if took <= most else 'missed'}" for most, took, unit in limits if most]
    _row(target.work, _cost(found), "; ".join(verdicts) if agree else f"THE ANSWER DIFFERS: {found.answer}")
    return agree


def _growth(growth: Growth) -> None:
    costs = (_cost(measure(partial(growth.prepare, count))) for count in (growth.count, 10 * growth.count))
    _row(growth.solver, f"{growth.count:,} {growth.size}", *costs)


def _cost(measured: Measure, scale: float = 1.0) -> str:
    seconds = measured.seconds * scale
    return f"{seconds:.{max(0, 1 - math.floor(math.log10(seconds)))}f} s, {measured.megabytes:.0f} MB"


def _row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    sys.exit(main())

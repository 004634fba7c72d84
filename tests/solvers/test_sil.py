import math
import random
from dataclasses import replace
from itertools import pairwise, product

import pytest
from scipy.integrate import quad

from xlccf.model import Model, Settings, Subsystem, TooLargeError
from xlccf.solvers import sil


def random_function(seed):
    draw, scale = random.Random(seed), 10 ** -random.Random(-seed).uniform(2, 11)
    subsystems = []
    for index in range(draw.randint(1, 3)):
        n, lifetime = draw.randint(1, 4), draw.choice([None, None, 26280.0, 20000.0])
        subsystems.append(
            Subsystem(
                f"S{index}",
                draw.randint(1, n),
                n,
                scale * draw.random(),
                draw.choice([730.0, 1000.1, 4380.0, 8760.0, draw.uniform(500, 9000)]),
                scale * draw.random() * draw.randint(0, 1),
                draw.choice([0, 0.02, 0.1, 1]),
                draw.choice([0, 0.05]),
                draw.choice([0, 8, 72]),
                draw.choice([1, 0.9, 0]) if lifetime else 1,
                lifetime,
            )
        )
    return subsystems


def pfd_by_enumeration(time, subsystems):
    hazard = 0.0
    for s in subsystems:
        t = time % s.lifetime if s.lifetime else time
        age = s.proof_test_coverage * (t % s.proof_test_interval) + (1 - s.proof_test_coverage) * t + s.repair_time

        def failed(share, detected_share, s=s, age=age):
            odds = detected_share * s.detected_rate * s.repair_time
            return (odds - math.expm1(-share * s.undetected_rate * age)) / (1 + odds)

        chances = [failed(s.beta, s.beta_detected), *[failed(1 - s.beta, 1 - s.beta_detected)] * s.n]
        down = sum(
            math.prod(q if fails else 1 - q for q, fails in zip(chances, state, strict=True))
            for state in product((0, 1), repeat=s.n + 1)
            if state[0] or s.n - sum(state) < s.k
        )
        hazard += -math.log1p(-down) if down < 1 else math.inf
    return -math.expm1(-hazard)


@pytest.mark.parametrize("seed", range(60))
def test_the_integrated_pfd_matches_an_independent_integration(seed):
    subsystems = random_function(seed)
    end = max(s.lifetime or s.proof_test_interval for s in subsystems)
    jumps = {
        renewal * (s.lifetime or end) + test * s.proof_test_interval
        for s in subsystems
        for renewal, test in product(range(3), range(60))
    }
    times = sorted({end, *(time for time in jumps if time < end)})
    area = sum(quad(pfd_by_enumeration, a, b, (subsystems,), epsabs=0, epsrel=1e-11)[0] for a, b in pairwise(times))
    assert sil.pfd_integrated(subsystems) == pytest.approx(area / end, rel=1e-9, abs=0)


@pytest.mark.parametrize("exposure", [0.5, 30, 1e4, 1e7])
def test_one_channel_has_its_closed_form_however_likely_it_is_to_fail(exposure):
    pfd = sil.pfd_integrated([Subsystem("A", 1, 1, exposure / 100, 100)])
    assert pfd == pytest.approx(1 + math.expm1(-exposure) / exposure, rel=1e-10)


@pytest.mark.parametrize("n", [2, 6, 20])
def test_a_tiny_pfd_keeps_its_digits(n):
    subsystems = [Subsystem("A", 1, n, 1e-15, 1000)]
    assert sil.pfd_integrated(subsystems) == pytest.approx(1e-12**n / (n + 1), rel=1e-9, abs=0)
    assert sil.pfd_iec(subsystems) == pytest.approx(1e-12**n / (n + 1), rel=1e-12, abs=0)


def test_intervals_far_apart():
    subsystems = [Subsystem("Often", 1, 1, 1e-12, 0.7), Subsystem("Seldom", 1, 1, 1e-17, 70_000)]
    assert sil.pfd_integrated(subsystems) == pytest.approx(7e-13, rel=1e-9, abs=0)
    with pytest.raises(TooLargeError, match="proof tests"):
        sil.pfd_integrated([replace(subsystems[0], proof_test_interval=1e-6), subsystems[1]])


@pytest.mark.parametrize(("k", "n", "printed"), [(1, 1, 1.1e-2), (1, 2, 3.7e-4), (2, 3, 6.8e-4), (1, 3, 2.2e-4)])
def test_the_tabulated_figures_of_the_standard(k, n, printed):
    pfd = sil.pfd_iec([Subsystem("A", k, n, 2.5e-6, 8760, beta=0.02, beta_detected=0.01, repair_time=8)])
    assert float(f"{pfd:.1e}") == printed


def test_the_simplified_equations_written_out_for_2oo3_with_an_imperfect_test():
    du, dd, interval = 2e-6, 3e-6, 0.8 * 4380 + 0.2 * 87600
    channel, group = ((du * (interval / j + 8) + dd * 8) / (du + dd) for j in (2, 3))
    independent, common = (
        6 * (0.9 * du + 0.95 * dd) ** 2 * channel * group,
        0.05 * dd * 8 + 0.1 * du * (interval / 2 + 8),
    )
    subsystem = Subsystem("A", 2, 3, du, 4380, dd, 0.1, 0.05, 8, 0.8, 87600)
    assert sil.simplified_parts(subsystem) == pytest.approx((independent, common), rel=1e-13)
    assert sil.pfd_pds(subsystem) == pytest.approx(independent + 2 * common, rel=1e-13)
    assert sil.pfd_pds(replace(subsystem, k=3)) == pytest.approx(3 * (du + dd) * channel, rel=1e-13)
    assert math.isnan(sil.pfd_pds(replace(subsystem, n=7)))


@pytest.mark.parametrize(
    ("pfd", "level"),
    [
        (1, 0),
        (0.1, 0),
        (0.0999999, 1),
        (0.01, 1),
        (1e-3, 2),
        (math.nextafter(1e-3, 0), 2),
        (1e-4, 3),
        (9.9e-5, 4),
        (0, 4),
    ],
)
def test_band_edges(pfd, level):
    assert sil.sil_of(pfd) == level


def level_at(subsystems, moved, interval):
    tested = [replace(s, proof_test_interval=interval) if s.name in moved else s for s in subsystems]
    return sil.sil_of(max(sil.pfd_iec(tested), sil.pfd_integrated(tested)))


@pytest.mark.parametrize("seed", range(40))
def test_the_longest_interval_keeps_the_target_and_a_longer_one_does_not(seed):
    subsystems = [replace(s, undetected_rate=10 ** -(5 + seed % 3)) for s in random_function(seed)]
    moved, target = {s.name for s in subsystems[: 1 + seed % 2 * 9]}, 1 + seed % 4
    longest = sil.longest_interval(sil.Function("", subsystems, Settings()), target, moved)
    if math.isnan(longest):
        assert level_at(subsystems, moved, 1.0) < target
    else:
        assert level_at(subsystems, moved, min(longest, 1e6)) >= target
        capped = math.isinf(longest) or longest in [s.lifetime for s in subsystems]
        assert capped or level_at(subsystems, moved, longest * 1.002) < target


def test_the_longest_interval_stops_short_of_a_band_edge():
    assert sil.longest_interval(sil.Function("", [Subsystem("A", 1, 1, 1e-6, 8760)], Settings()), 3, {"A"}) == 1999


def test_frequent_tests_elsewhere_do_not_shorten_the_longest_interval():
    subsystems = [Subsystem("Often", 1, 1, 1e-9, 0.1), Subsystem("Seldom", 1, 1, 1e-6, 8760, lifetime=30_000)]
    assert sil.longest_interval(sil.Function("", subsystems, Settings()), 2, {"Seldom"}) == 19_990


def test_every_subsystem_with_too_many_channels_is_named():
    rows = tuple(Subsystem(name, 1, n, 1e-6, 8760.0) for name, n in (("A", 5000), ("B", 2), ("C", 6000)))
    with pytest.raises(TooLargeError) as refusal:
        sil.functions_of(Model(subsystems=rows))
    assert [problem.about.name for problem in refusal.value.problems] == ["A", "C"]

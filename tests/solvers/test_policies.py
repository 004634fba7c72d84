"""The search where its two passes meet, beside one solve for each policy."""

import pytest

from tests.repair_reference import bank
from tests.solvers.test_repair import assert_optimal, chain_of
from xlccf.solvers.repair.optimum import frontier


@pytest.mark.parametrize("rates", [(1, 2, 3), (1e9, 1e-9, 1), (1, 1e-9, 1e9), (1, 1e9, 1e-9)])
@pytest.mark.parametrize("costs", [(5, 7, 9), (0, 0, 9)])
def test_crews_whose_worths_differ_by_more_than_a_float_holds(rates, costs):
    levels = [(1, rates[0], 1, costs[0], True), (2, rates[1], 1, costs[1]), (3, rates[2], 1, costs[2])]
    assert_optimal(chain_of(bank(30, 2, 1e-3, levels)))


def test_small_batches_give_the_same_frontier(monkeypatch):
    chain = chain_of(bank(12, 2, 0.1, [(at, 0.3 * at, 1, 10 * at**2) for at in range(1, 5)]))
    monkeypatch.setattr("xlccf.solvers.repair.policies._BATCH", 7)
    monkeypatch.setattr("xlccf.solvers.repair.optimum._POOLED", 30)
    assert_optimal(chain)


def test_of_policies_that_tie_the_one_with_the_lowest_thresholds_is_listed():
    chain = chain_of(bank(40, 2, 0.01, [(1, 0.7, 1, 30, True), (20, 0.7, 1, 30), (30, 0.7, 1, 30)]))
    assert frontier(chain).thresholds.tolist() == [[1, 2, 3]]

import math

import pytest

from fapsc_jax import bundled
from fapsc_jax.campaign.batches import Record
from fapsc_jax.campaign.statistics import compare, find_reference, summarise
from fapsc_jax.campaign.study import Cell, Variant


def record(total, largest=1, status="feasible"):
    """A run of 4 s that had twice its cost after 1 s, and its cost after 3 s."""
    if total is None:
        return Record(1, "unknown", None, None, None, None, [], 4.0, [])
    return Record(1, status, total, largest, None, [0], [[0, 2 * total], [9, total]], 4.0, [1, 3])


def summarised(records, others=(), objective="total", target=0.01):
    cell = Cell(1, bundled("paper-1"), objective, Variant("x", "ng", None, len(records), math.inf))
    return summarise(cell, records, find_reference([*records, *others], objective), target)


def test_a_summary_worked_by_hand():
    runs = [record(total) for total in (130, 101, 120, 102, 110, 100, 150, 140, 160, None)]
    summary, _ = summarised(runs, [record(100, status="optimal")])
    assert (summary.runs, summary.plans, summary.best, summary.median) == (10, 9, 100, 125)
    # Of ten runs, the second and the ninth enclose the median with chance 1 − 2·11/1024.
    assert (summary.median_low, summary.median_high) == (101, 160)
    assert (summary.reference, summary.proven) == (100, True)
    assert (summary.best_gap, summary.median_gap, summary.success_rate) == (0, 0.25, 0.2)
    assert summary.seconds_to_target == (2 * 3 + 8 * 4) / 2


def test_no_gap_is_given_without_a_proof():
    summary, _ = summarised([record(5), record(7)], [record(6, status="feasible")])
    assert (summary.reference, summary.proven, summary.best_gap) == (5, False, None)
    assert (summary.median_low, summary.median_high) == (None, None)


def test_runs_with_no_plan_never_succeed():
    summary, _ = summarised([record(None)] * 7)
    assert (summary.plans, summary.best, summary.median, summary.reference) == (0, None, None, None)
    assert (summary.success_rate, summary.seconds_to_target) == (0, None)


def test_an_optimum_of_zero():
    summary, _ = summarised([record(0, status="optimal"), record(3), record(4)])
    assert (summary.best_gap, summary.median_gap) == (0, math.inf)


def test_huge_costs_stay_apart():
    summary, _ = summarised([record(2**70 + 1), record(2**70), record(2**70 + 2)], target=0)
    assert (summary.best, summary.median, summary.success_rate) == (2**70, 2**70 + 1, 1 / 3)


def test_largest_then_total_needs_both_costs():
    runs = [record(50, 9), record(90, 7), record(70, 7)]
    summary, _ = summarised(runs, objective="largest-then-total")
    assert (summary.best, summary.best_total, summary.success_rate) == (7, 70, 1 / 3)


def test_the_rank_test_worked_by_hand():
    low, high = (summarised([record(t) for t in ts]) for ts in ((1, 2, 3, 4), (5, 6, 7, None)))
    [test] = compare([low, high])
    assert (test.win_rate, test.p_value) == (1, pytest.approx(2 / math.comb(8, 4)))
    [tied] = compare([summarised([record(1)] * 9)] * 2)
    assert (tied.win_rate, tied.p_value) == (0.5, 1)

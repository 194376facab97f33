import itertools

import numpy as np
import pytest

from fapsc_jax import InputError, Problem, bundled, check, solve
from fapsc_jax.problem.search import Meter, Request
from fapsc_jax.solver.driver import drive
from fapsc_jax.solver.methods import make_settings, searcher

METHODS = ("hnn", "hnn-local", "gnn")


def costs(run):
    return run.total, run.largest


@pytest.mark.parametrize("method", METHODS)
def test_problem_1_gives_the_published_costs(method):
    problem = bundled("paper-1")
    assert solve(problem, method, "total", runs=2).total == 100
    assert solve(problem, method, "largest", runs=2).largest == 30
    assert costs(solve(problem, method, "largest-then-total", runs=2)) == (100, 30)


@pytest.mark.parametrize("method", METHODS)
def test_a_run_does_not_depend_on_its_batch(method):
    problem, values = bundled("standin-2"), {"networks": 1}
    if method == "gnn":
        values["groups"] = 1  # or the order of admission would leave chance no part
    together = solve(problem, method, seed=7, runs=9, **values).runs
    request = Request(problem, "total", 7, range(5, 8), make_settings(method, values))
    assert drive(method, searcher(method), request, Meter()).runs == together[5:8]
    assert len(set(together)) > 1
    assert solve(problem, method, seed=8, runs=9, **values).runs != together


@pytest.mark.parametrize("method", ["hnn", "gnn"])
def test_more_networks_continue_the_same_history(method):
    problem = bundled("standin-2")
    few, many = (solve(problem, method, runs=8, networks=n).runs for n in (1, 300))
    for short, long in zip(few, many, strict=True):
        assert short.history in ((), ((1, short.total),))
        steps, totals = zip(*long.history, strict=True)
        assert list(steps) == sorted(set(steps)) and steps[-1] <= 300
        assert list(totals) == sorted(set(totals), reverse=True)
        assert totals[-1] == long.total <= (short.total or np.inf)


def test_swaps_only_improve_the_same_networks():
    def totals(method, **values):
        result = solve(bundled("standin-2"), method, runs=20, networks=1, **values)
        return np.array([run.total or np.inf for run in result.runs])

    plain, local = totals("hnn"), totals("hnn-local")
    assert (totals("hnn-local", swaps=0) == plain).all()
    assert (local <= plain).all() and (local < plain).any()


@pytest.mark.parametrize("method", ["hnn-local", "gnn"])
def test_any_separation_with_slack_and_forbidden_starts(method):
    separation = [[0, 0, 2, 1], [0, 0, 1, 3], [1, 2, 0, 0], [1, 1, 2, 0]]
    entries = np.ma.masked_greater(np.random.default_rng(3).random((4, 6)), 0.85)
    problem = Problem([1, 1, 2, 1], start_costs=entries, separation=separation)
    verdicts = [check(problem, plan) for plan in itertools.product(range(6), repeat=4)]
    result = solve(problem, method, runs=2)
    assert result.total == min(verdict.total for verdict in verdicts if verdict.valid)
    assert result.runs[0].history[-1][1] == result.runs[0].total


@pytest.mark.parametrize("method", METHODS)
def test_no_plan_is_unknown_and_never_partial(method):
    # The long carriers must take both ends of the band, and carrier 1 needs one of them.
    ends = [1, None, None, None, 1, 1]
    starts = [ends, ends, [1] * 6, ends]
    result = solve(Problem([1, 2, 1, 2], start_costs=starts), method, runs=2, networks=3)
    assert (result.status, result.starts) == ("unknown", None)


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("hnn", {"networks": 0}),
        ("hnn", {"swaps": 5}),
        ("hnn-local", {"swaps": -1}),
        ("gnn", {"groups": 1.5}),
        ("gnn", {"iterations": True}),
    ],
)
def test_bad_settings_are_named(method, values):
    with pytest.raises(InputError, match=next(iter(values))):
        make_settings(method, values)

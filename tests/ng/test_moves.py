"""A cap on moves, for NG and the baselines, against brute force."""

import jax
import numpy as np
import pytest

from fapsc_jax import Problem, check, solve
from fapsc_jax.ng.parts import build_costs, build_homes, faults, limit_moves
from tests import oracles
from tests.ng import oracle
from tests.ng.test_completion import partial_plans

METHODS = {
    "ng": ("ng", {"population": 4, "generations": 20, "reinsertions": 16}),
    "hnn-local": ("hnn-local", {"networks": 2000}),
    "gnn": ("gnn", {}),
}
LENGTHS, TODAY = [2, 2, 3, 1], [0, 2, 5, 8]


def capped(seed, max_moves, today=TODAY):
    costs = np.random.default_rng(seed).integers(0, 50, (4, 12))
    return Problem(LENGTHS, start_costs=costs, today=today, max_moves=max_moves)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("objective", ["total", "largest"])
def test_every_method_keeps_the_cap_and_gains_on_today(name, objective):
    method, settings = METHODS[name]
    gained = possible = 0
    for seed in range(8):
        problem = capped(seed, seed % 4)
        verdicts = [check(problem, plan) for plan in oracles.all_plans(problem)]
        least = min(getattr(verdict, objective) for verdict in verdicts if verdict.valid)
        result = solve(problem, method, objective, **settings)
        assert (np.array(result.starts) != TODAY).sum() <= seed % 4
        today, found = getattr(check(problem, TODAY), objective), getattr(result, objective)
        assert found == least or method != "ng"
        gained, possible = gained + today - found, possible + today - least
    assert gained > possible / 2


@pytest.mark.parametrize("name", METHODS)
def test_carriers_that_clash_or_have_no_start_today_use_up_the_cap(name):
    method, settings = METHODS[name]
    assert solve(capped(0, 2, [0, 1, 5, -1]), method, **settings).status == "feasible"
    assert solve(capped(0, 1, [0, 1, 5, -1]), method, **settings).starts is None


@pytest.mark.parametrize("separation", ["mixed", "any"])
def test_the_repair_never_clashes_nor_adds_faults(separation):
    repaired = 0
    for seed in range(20):
        problem = oracle.with_today(oracle.random_problem(seed, 7, 36, 7, separation, 0.1), seed, 4)
        homes, costs = build_homes(problem, "total"), build_costs(problem, "total")
        before = partial_plans(problem, np.random.default_rng(seed), 12)
        after = np.asarray(jax.jit(limit_moves)(homes, costs, before))
        old, new = (np.asarray(jax.jit(faults)(costs, starts)) for starts in (before, after))
        assert (new <= old).all()
        for plan, count in zip(after.T, new, strict=True):
            assert not oracle.clashes(problem, plan)
            assert check(problem, plan).valid == (count == 0)
        repaired += (new == 0).sum()
    assert repaired > 100

from collections import Counter

import jax
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax import Problem, check
from fapsc_jax.baselines.swaps import build_swaps, draw_pairs, swap_equal_lengths
from fapsc_jax.ng.fitness import build_costs
from fapsc_jax.runtime import draws
from tests.baselines.problems import CARRIERS, SEGMENTS, random_problem

TRIES = 12
swap = jax.jit(swap_equal_lengths)
pairs_of = jax.jit(
    lambda key, swaps: jax.vmap(draw_pairs, (None, 0))(swaps, draws.words(key, (TRIES, 2, 1)))
)


def some_plan(problem, random):
    for _ in range(300):
        order, plan, at = random.permutation(CARRIERS), [0] * CARRIERS, 0
        for carrier, above in zip(order, np.roll(order, -1), strict=True):
            plan[carrier] = at
            at += int(problem.separation[carrier, above])
        if check(problem, plan).valid:
            return plan
    return None


def literal_swaps(problem, objective, plan, pairs):
    def rank(starts):
        verdict = check(problem, starts)
        if not verdict.valid:
            return (np.inf,)
        return (verdict.total,) if objective == "total" else (verdict.largest, verdict.total)

    for a, b in pairs:
        assert a != b and problem.lengths[a] == problem.lengths[b]
        tried = list(plan)
        tried[a], tried[b] = plan[b], plan[a]
        plan = min(plan, tried, key=rank)
    return plan


@settings(max_examples=80)
@given(
    st.integers(0, 10**6),
    st.booleans(),
    st.sampled_from(["small", "huge", "real"]),
    st.sampled_from(["total", "largest-then-total"]),
)
def test_swaps_equal_a_literal_search(seed, directed, costs, objective):
    problem = random_problem(seed, directed=directed, costs=costs)
    plan = some_plan(problem, np.random.default_rng(seed)) or [-1] * CARRIERS
    key, swaps = np.array([seed, 1], np.uint32), build_swaps(problem, TRIES)
    found = swap(key, swaps, build_costs(problem, objective), np.array([plan], np.int32).T)
    pairs = np.asarray(pairs_of(key, swaps))[..., 0]
    assert found[:, 0].tolist() == literal_swaps(problem, objective, plan, pairs)


def test_each_carrier_with_a_mate_is_drawn_alike():
    problem = Problem([1, 4, 2, 1, 2, 1], start_costs=np.ones((6, SEGMENTS), int))
    words = np.random.default_rng(0).integers(0, 2**32, (2, 20_000), np.uint32)
    pairs = np.asarray(jax.jit(draw_pairs)(build_swaps(problem, 1), words))
    shares = {pair: n / 20_000 for pair, n in Counter(map(tuple, pairs.T.tolist())).items()}
    ones = {(a, b): 0.1 for a in (0, 3, 5) for b in (0, 3, 5) if a != b}
    assert shares == pytest.approx(ones | {(2, 4): 0.2, (4, 2): 0.2}, abs=0.01)


def test_carriers_of_different_lengths_have_no_swap():
    assert build_swaps(Problem([1, 2, 3], start_costs=np.ones((3, 6), int)), 100).tries == 0

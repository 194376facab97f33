import jax
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax import Problem, check
from fapsc_jax.ng.fitness import best_of, build_costs, find_scale, score

LENGTHS = (2, 1, 3)
PLANS = np.int32([[0, 2, 3], [1, 0, 3], [4, 3, 0], [3, 5, 0], [5, 0, 1], [0, 6, 2]])
ENTRIES = {
    "small": st.integers(0, 3),
    "huge": st.integers(2**63 - 4, 2**63 - 1),
    "real": st.floats(1, 1000),
    "wide": st.sampled_from([0.0, 5e-324, 1e-300, 0.1, 1.0, 1e16, 1e300]),
}
scored = jax.jit(score)


@pytest.mark.parametrize("kind", ENTRIES)
@settings(max_examples=15)
@given(data=st.data(), by_segment=st.booleans(), objective=st.sampled_from(["total", "largest"]))
def test_scores_hold_the_checkers_exact_costs(kind, data, by_segment, objective):
    row, rows = st.lists(ENTRIES[kind], min_size=7, max_size=7), 6 if by_segment else 3
    matrix = data.draw(st.lists(row, min_size=rows, max_size=rows))
    problem = Problem(LENGTHS, **{"interference" if by_segment else "start_costs": matrix})
    scores = np.asarray(scored(build_costs(problem, objective), PLANS.T))
    exact = [getattr(check(problem, plan), objective) for plan in PLANS]
    found = [find_scale(problem).cost(row) for row in scores]
    assert found == exact
    assert list(map(type, found)) == list(map(type, exact))
    assert exact[jax.jit(best_of)(scores)] == min(exact)


def test_an_incomplete_individual_ranks_below_every_complete_one():
    costs = np.zeros((3, 7))
    costs[:, 1:] = 1e9
    starts = np.int32([[-1, -1, 0], [0, -1, 3], [1, 3, 4]]).T
    scores = scored(build_costs(Problem(LENGTHS, start_costs=costs), "total"), starts)
    assert (best_of(scores), best_of(scores[:2])) == (2, 1)

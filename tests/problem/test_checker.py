import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax import Problem, bundled, check, solve
from fapsc_jax.problem.lanes import obstacle
from tests.oracles import COSTS, SEPARATIONS, all_plans, random_problem

problems = st.builds(
    random_problem,
    st.integers(0, 2**32),
    st.sampled_from(list(COSTS)),
    st.sampled_from(SEPARATIONS),
    st.just((1, 3)),
)


@settings(max_examples=40)
@given(problems)
def test_it_accepts_exactly_the_valid_plans(problem):
    every = itertools.product(range(problem.segments), repeat=problem.carriers)
    verdicts = {plan: check(problem, plan) for plan in every}
    accepted = {plan: (v.total, v.largest) for plan, v in verdicts.items() if v.valid}
    assert accepted == all_plans(problem)


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        ([5, 3, 0], "the plan has 3 starts for 4 carriers"),
        ([5, None, 0, 1], "unplaced: carrier 2"),
        ([5, 3, 0, 5], "band: carrier 4"),
        ([-1, 3, 0, 1], "band: carrier 1"),
        ([4, 3, 0, 1], "separation: carrier 1 starts 1 above carrier 2, and needs 2"),
    ],
)
def test_it_names_the_constraint(starts, message):
    verdict = check(bundled("paper-1"), starts)
    assert verdict.violations[0].startswith(message)
    assert verdict.total is None


def test_it_names_a_forbidden_start():
    assert check(Problem([1], [[1, None]]), [1]).violations == (
        "forbidden: carrier 1 may not start at 1",
    )


@settings(max_examples=300)
@given(problems)
def test_an_obstacle_is_never_false(problem):
    assert obstacle(problem) is None or not all_plans(problem)


@pytest.mark.parametrize("method", ["auto", "ng"])
@pytest.mark.parametrize(
    ("lengths", "costs", "reason"),
    [
        ([4], [[1, 1, 1]], "carrier 1 needs 4 segments; the band has 3"),
        ([1, 1], [[1, 1], [None, None]], "every start is forbidden for carrier 2"),
        ([2, 2], [[1] * 3] * 2, "carriers 1 and 2 need 4 segments but must fit in the 3"),
        ([1, 1, 1], [[1] * 4, *[[None, 1, None, None]] * 2], "carriers 2 and 3 need 2 segments"),
    ],
)
def test_simple_causes_name_the_carriers(method, lengths, costs, reason):
    result = solve(Problem(lengths, start_costs=costs), method)
    assert (result.status, result.starts, result.lower_bound) == ("infeasible", None, None)
    assert result.reason.startswith(reason)

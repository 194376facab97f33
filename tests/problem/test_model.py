import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fapsc_jax import InputError, Problem, bundled, check, generate
from fapsc_jax.problem.model import cost_tables, fingerprint
from tests.oracles import COSTS, entries, random_problem

SQUARE = [[1, 2], [3, 4]]


@given(st.integers(0, 2**32), st.sampled_from(list(COSTS)))
def test_the_tables_follow_the_matrix(seed, costs):
    problem = random_problem(seed, costs)
    allowed, total, largest = cost_tables(problem)
    for i, j in np.ndindex(allowed.shape):
        found = entries(problem, i, j)
        assert allowed[i, j] == (found is not None)
        assert (total[i, j], largest[i, j]) == (sum(found or [0]), max(found or [0]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"interference": [[1, 2], [3]]}, "row 2 has 1 entries, but row 1 has 2"),
        ({"interference": [[1, 2]]}, "has 1 rows, but the lengths add up to 2"),
        ({"start_costs": [[1, 2]] * 3}, "has 3 rows, but there are 2 lengths"),
        ({"interference": [[1, 2], [math.nan, 4]]}, "row 2, column 1: nan is not a number"),
        ({"interference": np.array([[1, np.nan], [3, 4]])}, "row 1, column 2: nan"),
        ({"interference": [[1, -2], [3, 4]]}, "row 1, column 2: -2 is negative"),
        ({"interference": [[1, -math.inf], [3, 4]]}, "is negative"),
        ({"interference": [[1, "2"], [3, 4]]}, "'2' is not a number"),
        ({"interference": [[1, True], [3, 4]]}, "True is not a number"),
        ({"interference": [[1, [2]], [3, 4]]}, "is not a number"),
        ({"interference": [[1, 10**400], [3, 4]]}, "past the limit"),
        ({"interference": [[1, 1e305], [3, 4]]}, "past the limit"),
        ({"interference": np.zeros((2, 2, 2))}, "must be a matrix"),
        ({"interference": [1, 2]}, "row 1 must be a list"),
        ({}, "either interference or start_costs"),
        ({"interference": SQUARE, "start_costs": SQUARE}, "not both"),
        ({"lengths": [1, 0], "interference": SQUARE}, "length of carrier 2"),
        ({"lengths": [1.5, 1], "interference": SQUARE}, "length of carrier 1"),
        ({"lengths": [], "interference": SQUARE}, "lengths must be a list"),
        ({"lengths": [1] * 2001, "interference": SQUARE}, "the limit is 2,000"),
        ({"start_costs": np.zeros((2, 30_001))}, "the limit is 30,000"),
        ({"interference": SQUARE, "separation": [[1]]}, "2 carriers need 2×2"),
        ({"interference": SQUARE, "separation": [[0, 1.5], [1, 0]]}, "1.5 is not a whole"),
        ({"interference": SQUARE, "separation": SQUARE, "guard": 1}, "guard or separation"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_bad_input_names_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"lengths": [1, 1]} | arguments)


def test_every_way_to_forbid_gives_the_same_problem():
    ways = [
        [[1, None], [3, 4]],
        [[1.0, math.inf], [3, 4]],
        np.array([[1, np.inf], [3, 4]], np.float32),
        np.ma.array(SQUARE, mask=[[0, 1], [0, 0]]),
    ]
    assert len({fingerprint(Problem([1, 1], matrix)) for matrix in ways}) == 1


def test_large_totals_neither_overflow_nor_round():
    big = 2**63 - 1
    problem = Problem([2, 1], [[big, 0, math.inf], [0, big - 2, 0], [0, 0, big - 4]])
    assert check(problem, [0, 2]).total == 3 * big - 6


def test_a_problem_keeps_its_own_read_only_copy():
    matrix = np.array(SQUARE)
    problem = Problem([1, 1], matrix)
    matrix[0, 0] = 9
    assert problem.interference[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        problem.interference[0, 0] = 9


def test_the_papers_two_matrices():
    problem, starts = bundled("paper-1"), [5, 3, 0, 1]
    assert np.argwhere(problem.start_matrix(starts))[:, 1].tolist() == starts
    assignment = problem.assignment_matrix(starts)
    assert np.argwhere(assignment)[:, 1].tolist() == [5, 3, 4, 0, 1, 2]
    assert (problem.interference * assignment).sum() == 100


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("paper-1", "aab9da4701d6"),
        ("standin-2", "ae3b31b7f3db"),
        ("standin-3", "6de0e366354e"),
        ("standin-4", "4bfe39b742d0"),
        ("standin-5", "eecf2ade464f"),
        ("standin-6", "316f22a53cd9"),
        ("standin-7", "d7d690098c24"),
        ("standin-8", "6ce02c54253f"),
        ("standin-9", "f7eb521e4312"),
    ],
)
def test_what_a_bundled_name_holds_never_changes(name, digest):
    assert fingerprint(bundled(name)).startswith(digest)


def test_each_kind_is_what_it_says():
    made = {
        kind: generate(kind, 50, 200, top=9) for kind in ("uniform", "slack", "holes", "blocks")
    }
    assert [problem.lengths.sum() for problem in made.values()] == [200, 170, 200, 200]
    assert np.unique(made["uniform"].interference).tolist() == list(range(1, 10))
    assert made["holes"].interference.mask.mean() == pytest.approx(0.3, abs=0.02)
    blocks = made["blocks"].interference.data
    assert np.unique(np.unique(blocks, axis=0), axis=1).shape == (50, 50)

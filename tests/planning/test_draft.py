import math

import numpy as np
from hypothesis import given

from fapsc_jax import check
from fapsc_jax.planning.draft import draft
from fapsc_jax.planning.raster import Raster
from tests.planning.studies import small_studies


@given(small_studies())
def test_a_draft_is_valid_and_no_dearer_than_its_start(task):
    raster = Raster(task, 500_000)
    problem, start = raster.problem(raster.ratios, raster.allowed), raster.starts_of(task.today)
    costs = np.where(raster.allowed, raster.ratios, np.inf)
    plan = draft(costs, raster.separation, start, math.inf)
    assert plan is None or check(problem, plan).valid
    if start is not None:
        assert check(problem, plan).total <= check(problem, start).total + 1e-12


def test_it_improves_on_its_first_greedy_pass():
    # Twelve carriers of widths 2 to 5 would fill three clear gaps of 14 exactly.
    lengths = np.array([5, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2])
    busy = np.arange(120) % 40 >= 14
    costs = np.array([np.convolve(busy, np.ones(n))[n - 1 :] for n in lengths])
    costs[np.arange(120) > 120 - lengths[:, None]] = np.inf
    separation = lengths[:, None] * ~np.eye(12, dtype=bool)
    greedy, searched = (draft(costs, separation, None, deadline) for deadline in (0, math.inf))
    assert costs[np.arange(12), searched].sum() < costs[np.arange(12), greedy].sum()

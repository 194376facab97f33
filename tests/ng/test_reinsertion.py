"""The local search for lists: its dynamic programme against brute force, and its choice."""

import itertools

import jax
import numpy as np
import pytest
from jax import lax

from fapsc_jax import Problem, generate, ng
from fapsc_jax.ng.parts import build_costs
from fapsc_jax.ng.tuned import chains, reinsertion, timing
from fapsc_jax.solver.configs import load_config
from tests.ng import oracle
from tests.ng.test_completion import partial_plans

WINDOW = 8


def timed(costs, separation, order):
    lane = timing.Lane.of(costs, separation, order.carriers * 0 - 1, WINDOW, 4)
    inserted, _ = timing.insertion_costs(lane, order, order.carriers[3], order.carriers * 0)
    return lane.cost(timing.best_starts(lane, order)), inserted


def least(costs, c, carriers, choices):
    """The cheapest way to give these carriers, in this order, one of their choices each."""
    totals = [
        sum(costs[i, j] for i, j in zip(carriers, starts, strict=True))
        for starts in itertools.product(*choices)
        if all(
            starts[k + 1] - starts[k] >= c[i, p]
            for k, (i, p) in enumerate(itertools.pairwise(carriers))
        )
    ]
    return min(totals, default=np.inf)


@pytest.mark.parametrize("code", ["cpu", "default"])
def test_timing_and_insertion_are_the_best_within_the_windows(monkeypatch, code):
    monkeypatch.setattr(lax, "platform_dependent", lambda *args, **forms: forms[code](*args))
    compiled = jax.jit(lambda *args: timed(*args))
    for seed in range(6):
        random = np.random.default_rng(seed)
        costs = random.integers(0, 50, (4, 16)).astype(np.float32)
        c = random.integers(1, 5, (4, 4), np.int32)
        carriers, anchors = random.permutation(4).astype(np.int32), np.int32([1, 6, 13, -1])
        costs[(random.random(costs.shape) < 0.3) & ~np.isin(range(16), anchors)] = np.inf
        cost, inserted = compiled(
            costs, c, timing.Order(carriers, anchors, np.int32(3), np.int32(4))
        )

        *placed, extra = carriers
        windows = [range(max(j - WINDOW // 2, 0), min(j + WINDOW // 2, 16)) for j in anchors[:3]]
        assert cost == least(costs, c, placed, windows)
        for start, found in enumerate(inserted.tolist()):
            k = (anchors[:3] < start).sum()
            order, choices = (
                [*placed[:k], extra, *placed[k:]],
                [*windows[:k], [start], *windows[k:]],
            )
            assert found == least(costs, c, order, choices)


def test_a_search_never_clashes_nor_worsens_among_mixed_polarisations():
    problem = oracle.random_problem(1, 9, 40, 5, "mixed", holes=0.2)
    before = partial_plans(problem, np.random.default_rng(0), 40)
    guide, costs = reinsertion.build_guide(problem, 20), build_costs(problem, "total")
    ceilings = np.full(40, costs.level.size, np.int32)
    after = jax.jit(reinsertion.improve)(np.uint32([1, 2]), guide, costs, before, ceilings)

    def rank(starts):
        return (starts < 0).sum(), round(float(guide.costs[range(9), starts][starts >= 0].sum()), 4)

    for old, new in zip(before.T, np.asarray(after).T, strict=True):
        assert not oracle.clashes(problem, new)
        assert rank(new) < rank(old)


def test_the_tuned_settings_choose_the_search_by_the_kind_of_problem():
    tuned = load_config("ng-tuned")[1]
    smooth = np.abs(np.arange(200) - np.arange(0, 200, 40)[:, None])

    def search(problem, **changes):
        return type(ng.prepare(problem, settings=ng.Settings(**tuned | changes)).guide)

    assert search(Problem([20] * 5, start_costs=smooth)) is reinsertion.Guide
    assert search(Problem([20] * 5, start_costs=smooth), reinsertions=0) is chains.Guide
    assert search(Problem([40] * 5, start_costs=smooth)) is chains.Guide
    for kind in ("uniform", "slack", "holes", "blocks"):
        assert search(generate(kind, 50, 200)) is chains.Guide

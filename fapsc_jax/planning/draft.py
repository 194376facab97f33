"""A good first plan, by lifting a few carriers out and putting each back in its best free place.

Real bands have slack and many equally clear places. There this beats a bound-guided search for
the first seconds, and its total is the scale that the solver's costs need.
"""

import time
from collections.abc import Iterator

import numpy as np

from fapsc_jax.planning.raster import covered

_UNPLACED = -1
_PATIENCE = 40  # rounds a carrier without a gain before the search ends, at most
_MOST_BYSTANDERS = 3


def drafts(
    costs: np.ndarray, separation: np.ndarray, starts: np.ndarray | None, deadline: float
) -> Iterator[np.ndarray]:
    """Ever cheaper complete plans, as (N,) starts, none dearer than the valid `starts`.

    `costs` is (N, M), and infinite where a start is not allowed.
    """
    if not np.isfinite(costs).any(axis=1).all():
        return
    count, board = len(costs), _Board(costs, separation)
    plan = np.full(count, _UNPLACED) if starts is None else starts
    price, idle = board.price(plan), 0
    trial = board.refill(np.full(count, _UNPLACED), board.widest_first(np.arange(count)))
    while True:
        trial_price = board.price(trial)
        idle = 0 if trial_price < price else idle + 1
        if trial_price <= price:
            plan, price = trial, trial_price
        if not idle and (plan != _UNPLACED).all():
            yield plan
        if idle >= min(count, _PATIENCE) * count or time.perf_counter() >= deadline:
            return
        trial = board.vary(plan)


class _Board:
    def __init__(self, costs: np.ndarray, separation: np.ndarray) -> None:
        self.costs, self.separation = costs, separation
        self.rivals = (separation + separation.T) > 0
        self.widths = separation.max(axis=1) + 1
        self.random = np.random.default_rng(0)

    def price(self, plan: np.ndarray) -> tuple[int, float]:
        """The room that is still to be found, and then the cost."""
        placed = plan != _UNPLACED
        return int(self.widths[~placed].sum()), float(self.costs[placed, plan[placed]].sum())

    def widest_first(self, carriers: np.ndarray) -> np.ndarray:
        jitter = self.random.uniform(0.6, 1, len(carriers))
        return carriers[np.argsort(-self.widths[carriers] * jitter)]

    def vary(self, plan: np.ndarray) -> np.ndarray:
        """Force one carrier into a place no dearer than its own, and re-place those in its way."""
        random, trial = self.random, plan.copy()
        missing = np.flatnonzero(plan == _UNPLACED)
        i = missing[0] if len(missing) and random.random() < 0.5 else random.integers(len(plan))
        most = np.finfo(float).max if plan[i] == _UNPLACED else self.costs[i, plan[i]]
        places = np.flatnonzero(self.costs[i] <= most)
        picks = places[random.integers(len(places), size=random.choice([1, 4, 400]))]
        trial[i] = j = picks[self.costs[i, picks].argmin()]
        reach = random.integers(2) * random.integers(2 * self.widths[i])
        in_way = (plan - j < self.separation[i] + reach) & (
            j - plan < self.separation[:, i] + reach
        )
        lifted = (in_way & self.rivals[i]) | (plan == _UNPLACED)
        lifted[random.integers(len(plan), size=random.integers(_MOST_BYSTANDERS + 1))] = True
        lifted[i] = False
        trial[lifted] = _UNPLACED
        order = self.widest_first(np.flatnonzero(lifted))
        # Placing it again closes up whatever gap it was dropped into.
        return self.refill(trial, np.insert(order, random.integers(len(order) + 1), i))

    def refill(self, plan: np.ndarray, order: np.ndarray) -> np.ndarray:
        for i in order:
            others = np.flatnonzero(self.rivals[i] & (plan != _UNPLACED))
            first = plan[others] - self.separation[i, others] + 1
            taken = covered(first, plan[others] + self.separation[others, i], self.costs.shape[1])
            costs = np.where(taken, np.inf, self.costs[i])
            plan[i] = costs.argmin() if np.isfinite(costs.min()) else _UNPLACED
        return plan

"""Local search on the host: lift a few carriers out, and put each back in its best free place.

It takes any separation, and suits real bands, which have slack and many equally clear places.
"""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.problem.lanes import covered

_UNPLACED = -1
_PATIENCE = 40  # rounds a carrier without a gain before the search ends, at most
_MOST_BYSTANDERS = 3


def reinsertions(
    costs: np.ndarray,
    separation: np.ndarray,
    starts: np.ndarray | None,
    random: np.random.Generator,
) -> Iterator[np.ndarray | None]:
    """For each try, a complete plan that is cheaper than the last and than `starts`, or None.

    It ends when it stops gaining. `costs` is (N, M), and infinite where a start is not allowed.
    """
    if not np.isfinite(costs).any(axis=1).all():
        return
    count, board = len(costs), _Board(costs, separation, random)
    plan = np.full(count, _UNPLACED) if starts is None else starts
    price, idle = board.price(plan), 0
    trial = board.refill(np.full(count, _UNPLACED), board.widest_first(np.arange(count)))
    while True:
        trial_price = board.price(trial)
        idle = 0 if trial_price < price else idle + 1
        if trial_price <= price:
            plan, price = trial, trial_price
        yield plan if not idle and (plan != _UNPLACED).all() else None
        if idle >= min(count, _PATIENCE) * count:
            return
        trial = board.vary(plan)


class _Board:
    def __init__(
        self, costs: np.ndarray, separation: np.ndarray, random: np.random.Generator
    ) -> None:
        self.costs, self.separation = costs, separation
        self.rivals = (separation + separation.T) > 0
        self.widths = separation.max(axis=1) + 1
        self.random = random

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

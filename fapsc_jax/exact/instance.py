"""A problem as the search sees it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fapsc_jax.problem.lanes import Lanes, find_lanes
from fapsc_jax.problem.model import Cost, Problem, cost_tables


class Instance(NamedTuple):
    """Place every carrier on an allowed start for the least total."""

    allowed: np.ndarray  # (N, M)
    costs: np.ndarray  # (N, M) as `Tables.total`
    separation: np.ndarray  # (N, N)
    lanes: Lanes
    pairwise: bool  # C says more than that the spans of a lane must not overlap

    def total(self, plan: np.ndarray) -> Cost:
        return add(self.costs[np.arange(len(plan)), plan].tolist())

    def least_costs(self) -> np.ndarray:
        """(N,) each carrier's cheapest allowed start."""
        return np.where(self.allowed, self.costs, self.costs.max()).min(axis=1)

    def part(self, free: np.ndarray, fixed: np.ndarray, plan: np.ndarray) -> "Instance":
        """The instance of the carriers `free`, once those in `fixed` stand as in `plan`."""
        width = self.allowed.shape[1] + 1
        first = (plan[fixed] - self.separation[np.ix_(free, fixed)] + 1).clip(0, width - 1)
        beyond = (plan[fixed] + self.separation[np.ix_(fixed, free)].T).clip(first, width - 1)
        rows = width * np.arange(len(free))[:, None]
        opens, closes = (
            np.bincount((rows + at).ravel(), None, rows.size * width) for at in (first, beyond)
        )
        clear = np.cumsum((opens - closes).reshape(-1, width), axis=1)[:, :-1] == 0
        lanes = Lanes(self.lanes.lane[free], self.lanes.span[free])
        separation = self.separation[np.ix_(free, free)]
        return Instance(
            self.allowed[free] & clear, self.costs[free], separation, lanes, self.pairwise
        )

    def groups(self) -> Iterator[np.ndarray]:
        """The sets of carriers that cannot clash with any outside their own."""
        linked = self.separation + self.separation.T > 1
        left = np.ones(len(linked), bool)
        while left.any():
            before, new = left.copy(), np.arange(len(left)) == left.argmax()
            while new.any():
                left &= ~new
                new = linked[new].any(axis=0) & left
            yield np.flatnonzero(before & ~left)


def add(costs: list[Cost]) -> Cost:
    """A sum that is exact for whole costs, and rounded only once for real ones."""
    return math.fsum(costs) if isinstance(costs[0], float) else sum(costs)


def instance_of(problem: Problem) -> Instance:
    tables, separation = cost_tables(problem), problem.separation
    lanes = find_lanes(separation, problem.lengths)
    mates = lanes.lane[:, None] == lanes.lane
    beyond = np.where(mates, separation > lanes.span[:, None], separation + separation.T > 1)
    return Instance(tables.allowed, tables.total, separation, lanes, bool(beyond.any()))

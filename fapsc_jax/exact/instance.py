"""A problem as the search sees it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fapsc_jax.problem.edges import find_edges
from fapsc_jax.problem.lanes import Lanes, clashing, cliques, connected, find_lanes
from fapsc_jax.problem.model import Cost, Problem, cost_tables


class Intervals(NamedTuple):
    """From start j, a carrier covers the ticks of its lane from j·ticks + low to j·ticks + high.
    In any plan, those of one lane do not overlap."""

    lane: np.ndarray
    low: np.ndarray
    high: np.ndarray
    ticks: int

    def of(self, carriers: np.ndarray) -> "Intervals":
        return Intervals(self.lane[carriers], self.low[carriers], self.high[carriers], self.ticks)

    def separation(self) -> np.ndarray:
        """(N, N) the C that says this and no more."""
        mates = (self.lane[:, None] == self.lane) & ~np.eye(len(self.lane), dtype=bool)
        return mates * -((self.low - self.high[:, None]) // self.ticks)


class Instance(NamedTuple):
    """Place every carrier on an allowed start for the least total."""

    allowed: np.ndarray  # (N, M)
    costs: np.ndarray  # (N, M) as `Tables.total`
    separation: np.ndarray  # (N, N)
    lanes: Lanes
    pairwise: bool  # C says more than that the spans of a lane must not overlap
    today: np.ndarray  # (N,) −1 for a carrier that has no start today
    max_moves: int | None

    def total(self, plan: np.ndarray) -> Cost:
        return add(self.costs[np.arange(len(plan)), plan].tolist())

    def least_costs(self) -> np.ndarray:
        """(N,) each carrier's cheapest allowed start."""
        return np.where(self.allowed, self.costs, self.costs.max()).min(axis=1)

    def part(self, free: np.ndarray, fixed: np.ndarray, plan: np.ndarray) -> "Instance":
        """The instance of the carriers `free`, once those in `fixed` stand as in `plan`."""
        moved = int((plan[fixed] != self.today[fixed]).sum())
        return Instance(
            self.allowed[free] & self._clear(free, fixed, plan)
            if len(fixed)
            else self.allowed[free],
            self.costs[free],
            self.separation[np.ix_(free, free)],
            Lanes(self.lanes.lane[free], self.lanes.span[free]),
            self.pairwise,
            self.today[free],
            None if self.max_moves is None else self.max_moves - moved,
        )

    def _clear(self, free: np.ndarray, fixed: np.ndarray, plan: np.ndarray) -> np.ndarray:
        width = self.allowed.shape[1] + 1
        first = (plan[fixed] - self.separation[np.ix_(free, fixed)] + 1).clip(0, width - 1)
        beyond = (plan[fixed] + self.separation[np.ix_(fixed, free)].T).clip(first, width - 1)
        rows = width * np.arange(len(free))[:, None]
        opens, closes = (
            np.bincount((rows + at).ravel(), None, rows.size * width) for at in (first, beyond)
        )
        return np.cumsum((opens - closes).reshape(-1, width), axis=1)[:, :-1] == 0

    def float_costs(self) -> np.ndarray:
        """(N, M) floats, infinite where a start is not allowed."""
        return np.where(self.allowed, self.costs.astype(float), np.inf)

    def has_single_valleys(self) -> bool:
        """Whether most carriers' costs fall to one place and then rise, as smooth ones do."""
        costs = self.float_costs()
        valleys = (costs[:, 1:-1] < costs[:, :-2]) & (costs[:, 1:-1] <= costs[:, 2:])
        return bool(np.count_nonzero(valleys) <= 2 * len(costs))

    def is_plan(self, starts: np.ndarray) -> bool:
        placed = (starts >= 0) & self.allowed[np.arange(len(starts)), starts]
        return bool(placed.all() and not clashing(self.separation, starts).any())

    def keeps_cap(self, plan: np.ndarray) -> bool:
        return self.max_moves is None or (plan != self.today).sum() <= self.max_moves

    def intervals(self) -> Intervals:
        """The carriers' real edges if C has them, and else their spans."""
        if (edges := find_edges(self.separation)) is None:
            return Intervals(self.lanes.lane, 0 * self.lanes.span, self.lanes.span, 1)
        return Intervals(cliques(edges.rivals), edges.low, edges.high, edges.ticks)

    def components(self) -> Iterator[tuple[np.ndarray, "Instance"]]:
        """The sets of carriers that have no bearing on any others, each with its instance."""
        nobody = np.zeros(0, np.int64)
        linked = (self.separation + self.separation.T > 1) | (self.max_moves is not None)
        for members in connected(linked):
            part = self.part(members, nobody, nobody)
            yield members, part._replace(pairwise=is_pairwise(part.separation, part.lanes))


def add(costs: list[Cost]) -> Cost:
    """A sum that is exact for whole costs, and rounded only once for real ones."""
    return math.fsum(costs) if isinstance(costs[0], float) else sum(costs)


def is_pairwise(separation: np.ndarray, lanes: Lanes) -> bool:
    mates = lanes.lane[:, None] == lanes.lane
    beyond = np.where(mates, separation > lanes.span[:, None], separation + separation.T > 1)
    return bool(beyond.any())


def instance_of(problem: Problem) -> Instance:
    tables, separation, cap = cost_tables(problem), problem.separation, problem.max_moves
    lanes = find_lanes(separation, problem.lengths)
    return Instance(
        tables.allowed,
        tables.total,
        separation,
        lanes,
        is_pairwise(separation, lanes),
        np.full(problem.carriers, -1) if problem.today is None else problem.today,
        None if cap is None or cap >= problem.carriers else cap,
    )

"""Give each local search on the host its turn for as long as it earns it."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from fapsc_jax.exact.heuristics.assignment import reassign
from fapsc_jax.exact.heuristics.reinsertion import reinsertions
from fapsc_jax.exact.heuristics.shifts import ShiftSearch
from fapsc_jax.exact.instance import Instance
from fapsc_jax.problem.edges import find_edges
from fapsc_jax.problem.model import Cost

_MOST_REINSERTIONS = 1500  # in a turn
_CLIQUES = 12  # reassigned in a turn

_Turn = tuple[np.ndarray | None, int]  # a plan, and about how many steps the time was worth


class LocalSearch:
    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self.smooth = False  # shifting carriers closed nearly all of a first plan's gap
        self._instance, self._random = instance, random
        self._shifts = None if instance.pairwise else ShiftSearch(instance)
        self._round = 0
        self._due: dict[Callable[[np.ndarray | None], _Turn], int] = {}
        lane, span = instance.lanes
        if instance.pairwise or np.bincount(lane, span)[lane].min() < instance.allowed.shape[1]:
            self._due[self._reinsert] = 0
        if instance.pairwise and find_edges(instance.separation):
            self._due[self._reassign] = 0

    def first(self, plans: list[np.ndarray], bound: Cost) -> np.ndarray | None:
        """The best of these plans after a descent from each."""
        total = self._instance.total
        if not plans or not self._shifts:
            return min(plans, key=total, default=None)
        plans = sorted(plans, key=total)
        polished = [self._shifts.descend(plan) for plan in plans]
        self.smooth = 6 * (total(polished[-1]) - bound) < total(plans[-1]) - bound
        return min(plans + polished, key=total)

    def improve(self, plan: np.ndarray | None) -> _Turn:
        """The same plan, or a better one. A search that fails waits longer each time."""
        total, spent, self._round = self._instance.total, 0, self._round + 1
        for search, due in self._due.items():
            if self._round >= due:
                found, steps = search(plan)
                spent += steps
                if found is not None and (plan is None or total(found) < total(plan)):
                    plan = found
                else:
                    self._due[search] = 2 * self._round
        return plan, spent

    def _reinsert(self, plan: np.ndarray | None) -> _Turn:
        instance = self._instance
        costs = instance.float_costs()
        most = min(len(costs) ** 2 // 2, _MOST_REINSERTIONS) + 1
        tries = list(islice(reinsertions(costs, instance.separation, plan, self._random), most))
        return next((one for one in reversed(tries) if one is not None), None), 20_000 * len(tries)

    def _reassign(self, plan: np.ndarray | None) -> _Turn:
        if plan is None:
            return None, 0
        for _ in range(_CLIQUES):
            plan = reassign(self._instance, plan, self._random, 3)
        return plan, _CLIQUES * (10 * self._instance.allowed.size + 10**6)

"""The search for good plans: small branch and bounds over the starts that the root bound favours.

A dive places all carriers afresh. A repair frees some stretches of the best plan and looks for a
cheaper way to fill them. Neither proves anything.
"""

from typing import NamedTuple

import numpy as np

from fapsc_jax.exact.band import plain_band
from fapsc_jax.exact.beam import beam_plan
from fapsc_jax.exact.network import Network
from fapsc_jax.exact.polish import polished
from fapsc_jax.exact.root import Root
from fapsc_jax.exact.tree import Tree


class _Trial(NamedTuple):
    free: np.ndarray  # the carriers that may move
    plan: np.ndarray | None  # where they all stand; None for a dive
    starts: int  # how many of the most favoured starts are open, for each carrier on average
    budget: int  # steps
    weight: np.ndarray  # noise on the choice of carrier to branch on


class Explorer:
    def __init__(self, root: Root, random: np.random.Generator) -> None:
        """`root` is settled, on a plain band."""
        self.steps = 0
        self._root, self._random, self._instance = root, random, root.network.instance
        sofar, lengths, rest = root.by_arc()
        self._paid, self._outlook = root.table(lengths), root.table(lengths + rest)
        self._favour = root.table(sofar + lengths + rest)
        self._ranked = np.sort(self._favour, axis=None)
        self._rounds = 0
        self._freed = min(root.network.carriers / 2, 60)  # in a repair; it adapts
        self._dive_starts = 60  # more after dives that fail

    def beam(self, width: int) -> np.ndarray | None:
        return polished(self._instance, beam_plan(self._instance, self._paid, self._outlook, width))

    def explore(self, plan: np.ndarray | None, width: int) -> list[np.ndarray]:
        """Run `width` trials side by side. Gives valid plans, which may be no better."""
        engine, self._rounds = self._root.engine, self._rounds + 1
        # Dives find the first good plans, and repairs the last few gains.
        diving = plan is None or self._rounds.bit_count() == 1
        trials = [self._dive() if diving else self._repair(plan) for _ in range(width)]
        before = engine.steps
        results = engine.map(self._run, trials)
        self.steps += engine.steps - before
        plans = [found for found, _ in results if found is not None]
        if diving:
            self._dive_starts *= 1 if plans else 2
            return plans
        for _, finished in results:
            self._freed = np.clip(self._freed * (1.04 if finished else 0.94), 2, len(plan))
        return plans + self._merged(plan, plans)

    def _noise(self) -> np.ndarray:
        return self._random.lognormal(0, 0.5, self._root.network.capacity.slots)

    def _dive(self) -> _Trial:
        count = self._root.network.carriers
        arcs = min(self._dive_starts * count, self._root.network.size)
        budget = (15 + self._rounds) * count * max(arcs, 1000)
        return _Trial(np.arange(count), None, self._dive_starts, budget, self._noise())

    def _repair(self, plan: np.ndarray) -> _Trial:
        order, free = np.argsort(plan, kind="stable"), np.zeros(len(plan), bool)
        stretch = self._random.choice([3, 6, int(self._freed)])
        while free.sum() < int(self._freed):
            first = self._random.integers(1 - stretch, len(plan))
            free[order[max(first, 0) : first + stretch]] = True
        starts = self._dive_starts * self._random.choice([0.25, 1, 2, 16])
        return _Trial(np.flatnonzero(free), plan, int(starts), 10**7, self._noise())

    def _run(self, trial: _Trial) -> tuple[np.ndarray | None, bool]:
        """The plan that a trial finds, and whether its search ended within its budget."""
        root, free, count = self._root, trial.free, self._root.network.carriers
        plan = np.zeros(count, np.int64) if trial.plan is None else trial.plan.copy()
        part = self._instance.part(free, np.setdiff1d(np.arange(count), free), plan)
        worst = self._ranked[min(trial.starts * count, len(self._ranked) - 1)]
        favour = self._favour[free]
        favoured = favour <= np.maximum(worst, favour.min(axis=1, keepdims=True))
        upper = None
        if trial.plan is not None:
            favoured[np.arange(len(free)), plan[free]] = True
            upper = part.total(plan[free])
        part = part._replace(allowed=part.allowed & favoured)
        network = Network(part, plain_band(part), upper, root.network.capacity)
        part_root = Root(root.engine, network, root, free)
        if trial.plan is None:
            part_root.multipliers, part_root.bound = part_root.multipliers, 0
        else:
            for _ in part_root.settle(upper):
                pass
        tree = Tree(part_root, upper, diving=True)
        tree.weight = tree.weight * trial.weight
        while tree.bound is not None and tree.steps < trial.budget:
            tree.absorb(root.engine.descend(part_root.graph, *tree.tasks(1)))
            if tree.plan is not None and trial.plan is None:
                break
        if tree.plan is not None:
            plan[free] = tree.plan
        return None if tree.plan is None else plan, tree.bound is None

    def _merged(self, plan: np.ndarray, repaired: list[np.ndarray]) -> list[np.ndarray]:
        """The best repair together with each other one that does not get in its way."""
        if len(repaired) < 2:
            return []
        merged, *others = sorted(repaired, key=self._instance.total)
        for other in others:
            moved = np.flatnonzero(other != plan)
            both = np.where(other != plan, other, merged)
            part = self._instance.part(moved, np.flatnonzero(other == plan), both)
            if (merged == plan)[moved].all() and part.allowed[
                np.arange(len(moved)), both[moved]
            ].all():
                merged = both
        return [merged]

"""Least total by state-space refinement: count in the graph what the prices cannot get right.

A pass prices the graph, drops the arcs that cannot be in a better plan, and splits the vertices by
how many carriers of some group lie before them. It repeats that until the shortest path is a plan,
or costs more than the best one. A pass keeps only so many arcs, and proves only the least bound of
those that it let go. The next keeps four times as many.
"""

from collections.abc import Generator, Iterator

import numpy as np

from fapsc_jax.exact.bound.types import FAR
from fapsc_jax.exact.bound.units import Units
from fapsc_jax.exact.context import Context
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import Intervals
from fapsc_jax.exact.refinement.classes import Classes, plan_of
from fapsc_jax.exact.refinement.graph import Graph
from fapsc_jax.exact.refinement.paths import Paths
from fapsc_jax.exact.refinement.prices import Pricing
from fapsc_jax.exact.refinement.relaxation import Relaxation
from fapsc_jax.exact.refinement.repair import Repair

_SIZES = (8_000, 30_000, 120_000, 480_000, 1_900_000)  # arcs that each pass keeps
_MOST_ARCS = 2**22  # of a graph that has just been split
_PATIENCE = 14  # iterations of the prices after a split


class Refinement:
    """For an instance whose C says just what `intervals` do."""

    def __init__(
        self,
        incumbent: Incumbent,
        intervals: Intervals,
        classes: Classes,
        context: Context,
        random: np.random.Generator,
    ) -> None:
        self._incumbent, self._classes, self._context = incumbent, classes, context
        self._repair = Repair(incumbent, intervals, context, random)
        # A path has at most this many arcs, and each may bring two prices of ± the ceiling.
        lanes, widths = len(np.unique(intervals.lane)), intervals.high - intervals.low
        most = lanes * classes.allowed.shape[1] * intervals.ticks // int(widths.min())
        most = min(most, classes.allowed.size) + 2 * len(widths)
        self._ceiling = FAR >> 3 + most.bit_length()
        self._set_units(None)

    def _set_units(self, old: Units | None) -> None:
        classes, bits = self._classes, self._ceiling.bit_length() - 3
        self._units = Units(classes, self._incumbent.total, bits, 1, classes.need)
        allowed = classes.allowed & (self._units.costs <= self._cutoff)
        self._relaxation = Relaxation(
            classes._replace(costs=self._units.costs, allowed=allowed),
            self._incumbent.instance.max_moves,
        )
        multipliers = np.zeros(len(self._relaxation.need))
        if old and self._relaxation.max_moves is None:
            multipliers = self._units.convert(old, self._root.prices * 1.0, slice(None))
        self._root: Pricing = Pricing(self._relaxation, multipliers, self._ceiling)
        self._paths: Paths | None = None

    @property
    def _cutoff(self) -> int:
        return self._units.cutoff(self._incumbent.total)

    def _prove(self, bound: int) -> None:
        """Every plan that is cheaper than the best costs at least this, in the kernel's units."""
        if bound > self._cutoff:
            self._incumbent.proven = True
        self._incumbent.raise_bound(self._units.bound(bound))

    def run(self) -> Iterator[None]:
        """Ends with a proof, or when the largest pass has not found one."""
        for size in _SIZES:
            yield from self._settle_root()
            if self._incumbent.proven:
                return
            assert self._paths
            gap = min(self._cutoff - self._root.bound, self._root.bound // 10)
            if simpler := self._relaxation.simplified(self._root.prices, gap / 20):
                relaxation, multipliers = simpler
                paths = Paths(relaxation, relaxation.band[1], self._context)
                yield from self._pass(paths, multipliers, size)
            if not self._incumbent.proven:
                yield from self._pass(self._paths, self._root.prices * 1.0, size)
            if not self._incumbent.proven:
                yield from self._improve(size // 8_000)

    def _settle_root(self) -> Iterator[None]:
        if self._units.is_coarse(self._incumbent.total):
            self._set_units(self._units)
        if self._cutoff < 0 or self._incumbent.proven:
            self._incumbent.proven = True
            return
        first = self._paths is None
        paths = self._paths or Paths(self._relaxation, self._relaxation.band[1], self._context)
        patience = 20 + min(len(self._relaxation.need), 40) // 2
        for _ in self._root.settle(paths, self._cutoff, patience):
            self._prove(self._root.bound)
            yield
        self._prove(self._root.bound)
        self._offer(paths, self._root)
        yield
        if first:
            yield from self._improve(2)
        graph, _ = paths.pruned(self._root.prices, self._cutoff, paths.graph.size)
        self._prove(self._root.bound if graph else FAR)
        self._paths = graph and Paths(self._relaxation, graph, self._context)

    def _improve(self, patience: int) -> Iterator[None]:
        failures = 0
        while failures < patience and not self._incumbent.proven:
            failures = 0 if self._repair.improve() else failures + 1
            yield

    def _pass(self, paths: Paths, multipliers: np.ndarray, size: int) -> Iterator[None]:
        relaxation, kept = paths.relaxation, FAR  # no plan that is cheaper than `kept` is lost
        pricing = Pricing(relaxation, multipliers, self._ceiling)
        while True:
            graph, lost = paths.pruned(pricing.prices, self._cutoff, size)
            kept = min(kept, lost)
            if graph is None:
                break
            paths = Paths(relaxation, graph, self._context)
            pricing = Pricing(relaxation, pricing.prices * 1.0, self._ceiling)
            yield from pricing.settle(paths, self._cutoff, _PATIENCE)
            if pricing.bound <= self._cutoff:
                self._offer(paths, pricing)
            self._prove(min(pricing.bound, kept))
            if pricing.bound > self._cutoff or not pricing.path.shortfall.any():
                return
            yield
            graph, lost = yield from self._split(paths, pricing, size)
            kept = min(kept, lost)
            if graph is None:
                break
            paths = Paths(relaxation, graph, self._context)
        self._prove(kept)

    def _split(
        self, paths: Paths, pricing: Pricing, size: int
    ) -> Generator[None, None, tuple[Graph | None, int]]:
        """Prune, and count one more group. Prune harder while the result would be too large."""
        group, most = pricing.worst_group(), min(8 * size, _MOST_ARCS)
        while True:
            graph, kept = paths.pruned(pricing.prices, self._cutoff, size)
            if graph is None:
                return None, kept
            arcs, build = Paths(paths.relaxation, graph, self._context).counting(group)
            yield
            if arcs <= most:
                return build(), kept
            size = int(0.9 * graph.size * most / arcs)

    def _offer(self, paths: Paths, pricing: Pricing) -> None:
        relaxation, path = paths.relaxation, pricing.path
        rows = path.rows[paths.kind[path.rows] < 2 * relaxation.size]
        kinds = paths.kind[rows] % relaxation.size
        starts = relaxation.band[0].start[paths.graph.arc[rows]].astype(np.int64)
        exact = not path.shortfall[: relaxation.size].any()
        if exact and relaxation is self._relaxation:
            self._incumbent.offer(plan_of(self._incumbent.instance, self._classes, kinds, starts))
        elif path.bound < FAR // 2:
            self._repair.from_path(relaxation.classes.intervals.of(kinds), starts)

"""Least total for one group of carriers: share the work between finding plans and proving."""

from collections.abc import Generator, Iterator

import numpy as np

from fapsc_jax.exact.band import Band, plain_band
from fapsc_jax.exact.engine import Engine
from fapsc_jax.exact.explorer import Explorer
from fapsc_jax.exact.network import Network
from fapsc_jax.exact.pairing import pair_count, paired_band
from fapsc_jax.exact.root import Root
from fapsc_jax.exact.standing import Standing
from fapsc_jax.exact.tree import Tree

_HEAD_START = 2 * 10**7  # steps for the tree alone, which end most searches
_WITHIN_REACH = 15_000  # arcs that the root bound leaves; with more, a proof is unlikely
_MOST_PAIRS = 3_000_000


def prove(standing: Standing, engine: Engine, random: np.random.Generator) -> Iterator[None]:
    """Improve `standing` until it is proven, pausing after each piece of work."""
    root = None
    while not standing.proven:
        network = Network(standing.instance, plain_band(standing.instance), standing.total)
        root = Root(engine, network, root)
        engine.prepare(network, root.graph, descent=True)
        yield from _settle(standing, root)
        if not standing.proven:
            yield from _Search(standing, root, random).run()


def _settle(standing: Standing, root: Root, good: bool = False) -> Iterator[None]:
    for _ in root.settle(standing.total, good):
        standing.raise_bound(root.network.units.bound(root.bound))
        yield
    standing.proven |= root.closes(standing.total)


class _Search:
    """The search under one settled root. It ends at a proof, or for a fresh start: when the root
    proves not to have been settled, or plans have become too cheap for its units."""

    def __init__(self, standing: Standing, root: Root, random: np.random.Generator) -> None:
        self.standing, self.root, self.engine = standing, root, root.engine
        self.explorer = Explorer(root, random)
        self.proving = 0  # steps spent in trees
        self.pairs_tried = 2 * _MOST_PAIRS
        self._left: tuple[object, Band, int] | None = None

    def run(self) -> Iterator[None]:
        standing, explorer, engine = self.standing, self.explorer, self.engine
        before = self.root.bound
        yield from self.offer(explorer.first_plan(standing.plan))
        if self.root.bound - before > self.root.gap(standing.total):
            return
        if not standing.proven:
            yield from self.offer(explorer.explore(standing.plan, engine.trials // 2))
        tree = Tree(self.root, standing.total)
        while not standing.proven and not self.root.network.units.is_coarse(standing.total):
            tree.upper = standing.total
            if (bound := tree.bound) is None:
                standing.proven = True
                return
            standing.raise_bound(tree.root.network.units.bound(bound))
            if self.wants_pairs(tree):
                if tighter := (yield from self.try_pairs()):
                    # The explorer works from the looser root, so this one gets a dive of its own.
                    dive = 20 * tighter.network.carriers * tighter.network.size
                    tree = Tree(tighter, standing.total, dive)
            elif self.wants_plans(tree):
                yield from self.offer(explorer.explore(standing.plan, engine.trials))
            else:
                for outcome in engine.descend_all(tree.root.graph, tree.tasks(engine.width)):
                    tree.absorb(outcome)
                    self.proving += int(outcome.steps)
                yield from self.offer(tree.plan)

    def offer(self, plan: np.ndarray | None) -> Iterator[None]:
        self.standing.offer(plan)
        yield
        if not self.standing.proven:
            yield from _settle(self.standing, self.root, good=self.standing.plan is not None)

    def left(self) -> tuple[Band, int]:
        """The arcs that a better plan could have, and how many pairs they make."""
        network, upper = self.root.network, self.standing.total
        if self._left is None or self._left[0] != upper:
            band = network.band.only(self.root.bounds_by_arc() <= network.units.cutoff(upper))
            self._left = upper, band, pair_count(network.instance, band)
        return self._left[1:]

    def wants_plans(self, tree: Tree) -> bool:
        """The explorer gets twice the tree's steps, or a quarter if the tree is the better bet."""
        explorer, steps = self.explorer, self.proving - _HEAD_START
        if explorer.steps < steps / 4 or explorer.steps >= 2 * steps:
            return explorer.steps < steps / 4
        stale = explorer.fruitless > explorer.steps / 2 and len(self.left()[0].tail) < _WITHIN_REACH
        return not (stale or tree.is_closing() or tree.root is not self.root)

    def wants_pairs(self, tree: Tree) -> bool:
        """Once the work so far is a fair share of what a try costs; again if the pairs halve.
        Pairs pay early where costs are smooth or C is tangled, and otherwise seldom."""
        steps, tangled = self.proving + self.explorer.steps, self.standing.instance.tangled
        wait = _HEAD_START * (1 if tangled or self.explorer.smooth else 8)
        if self.engine.batched or steps < wait or (tree.is_closing() and not tangled):
            return False
        pairs = self.left()[1]
        return (
            2 * pairs < self.pairs_tried and (20 if self.explorer.smooth else 200) * pairs < steps
        )

    def try_pairs(self) -> Generator[None, None, Root | None]:
        """The paired graph's root, if it is small or closes enough of the gap."""
        standing, plain, instance = self.standing, self.root, self.standing.instance
        band, self.pairs_tried = self.left()
        network = Network(instance, paired_band(instance, band), standing.total)
        root = Root(self.engine, network, plain)
        self.engine.prepare(network, root.graph, descent=False)
        yield from _settle(standing, root)
        before, after = (one.network.units.bound(one.bound) for one in (plain, root))
        share = 10 if self.explorer.smooth else 4
        tighter = standing.total is not None and share * (after - before) > standing.total - before
        if standing.proven or not (tighter or network.size < 4 * len(band.tail)):
            return None
        self.engine.prepare(network, root.graph, descent=True)
        return root

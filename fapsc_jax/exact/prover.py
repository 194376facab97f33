"""Least total for one group of carriers: share the work between finding plans and proving."""

from collections.abc import Iterable, Iterator

import numpy as np

from fapsc_jax.exact.band import plain_band
from fapsc_jax.exact.engine import Engine
from fapsc_jax.exact.explorer import Explorer
from fapsc_jax.exact.network import Network
from fapsc_jax.exact.pairing import pair_count, paired_band
from fapsc_jax.exact.polish import polished
from fapsc_jax.exact.root import Root
from fapsc_jax.exact.standing import Standing
from fapsc_jax.exact.tree import Tree

_MOST_PAIRS = 3_000_000
import os


def log(e, st, *a):
    if os.environ.get("V"):
        print(
            "%.2f %dM" % (e._meter.elapsed() - e._meter.compile_seconds(), e.steps // 10**6),
            st.total,
            st.bound,
            *a,
        )


def prove(standing: Standing, engine: Engine, random: np.random.Generator) -> Iterator[None]:
    """Improve `standing` until it is proven, pausing after each piece of work."""
    standing.offer(polished(standing.instance, standing.plan))
    yield
    root = None
    while not standing.proven:
        network = Network(standing.instance, plain_band(standing.instance), standing.total)
        root = Root(engine, network, root)
        engine.prepare(network, root.graph, descent=True)
        yield from _settle(standing, root)
        log(engine, standing, "root")
        if not standing.proven:
            yield from _search(standing, root, random)


def _settle(standing: Standing, root: Root) -> Iterator[None]:
    for _ in root.settle(standing.total):
        standing.raise_bound(root.network.units.bound(root.bound))
        yield
    standing.proven |= root.closes(standing.total)


def _search(standing: Standing, root: Root, random: np.random.Generator) -> Iterator[None]:
    """Ends at a proof, or when plans have outgrown the root's units."""
    engine, explorer = root.engine, Explorer(root, random)

    def offer(plans: Iterable[np.ndarray | None]) -> Iterator[None]:
        for plan in plans:
            standing.offer(plan)
        yield
        yield from _settle(standing, root)

    yield from offer(
        [explorer.beam(max(min(root.network.size // 200, 20_000 // root.network.carriers), 16))]
    )
    log(engine, standing, "beam")
    if not standing.proven:
        yield from offer(explorer.explore(standing.plan, engine.trials // 2))
    log(engine, standing, "dive")
    tree, paired, spent = Tree(root, standing.total), Pairing(root), 0
    while not standing.proven:
        if standing.total is not None and root.network.units.is_coarse(standing.total):
            return
        tree.upper = standing.total
        if (bound := tree.bound) is None:
            standing.proven = True
            return
        standing.raise_bound(tree.root.network.units.bound(bound))
        closing = _is_closing(tree)
        if (standing.instance.tangled or not closing) and paired.is_due(
            standing, spent + explorer.steps
        ):
            if tighter := (yield from paired.attempt(standing)):
                tree = Tree(tighter, standing.total)
            log(engine, standing, "paired", bool(tighter), paired._pairs)
        elif explorer.steps < (spent - 2 * 10**7) * (
            0.2 if closing else 3 if standing.total else 1
        ):
            yield from offer(explorer.explore(standing.plan, engine.trials))
            log(engine, standing, "explore", explorer._freed, explorer._dive_starts)
        else:
            for outcome in engine.descend_all(tree.root.graph, tree.tasks(engine.width)):
                tree.absorb(outcome)
                spent += int(outcome.steps)
            yield from offer([tree.plan])
            log(engine, standing, "tree", len(tree._pool))


def _is_closing(tree: Tree) -> bool:
    """A tree that has closed much of its gap will end soon, and needs little help."""
    gap = tree.root.network.units.cutoff(tree.upper) - tree.root.bound
    return tree.upper is not None and (tree.bound or 0) - tree.root.bound > gap / 4


class Pairing:
    """Now and then, see whether the paired graph would be worth its size."""

    def __init__(self, root: Root) -> None:
        self._root = root
        self._open = not root.engine.batched
        self._upper: object = self
        self._tried = 2 * _MOST_PAIRS  # pairs at the last attempt

    def is_due(self, standing: Standing, steps: int) -> bool:
        if not self._open or steps < (10**7 if standing.instance.tangled else 3 * 10**7):
            return False
        if standing.total != self._upper:
            network, self._upper = self._root.network, standing.total
            wanted = sum(self._root.by_arc()) <= network.units.cutoff(standing.total)
            self._band = network.band.only(wanted)
            self._pairs = pair_count(standing.instance, self._band)
        return 2 * self._pairs < self._tried and 50 * self._pairs < steps

    def attempt(self, standing: Standing) -> Iterator[None]:
        plain, instance, self._tried = self._root, standing.instance, self._pairs
        network = Network(instance, paired_band(instance, self._band), standing.total)
        root = Root(plain.engine, network, plain)
        plain.engine.prepare(network, root.graph, descent=False)
        yield from _settle(standing, root)
        before = plain.network.units.bound(plain.bound)
        gain = network.units.bound(root.bound) - before
        if standing.proven or standing.total is None or gain < (standing.total - before) / 4:
            return None
        plain.engine.prepare(network, root.graph, descent=True)
        return root

"""The layout for accelerators: every node keeps all the graph's arcs, under a mask.

A pass is a loop over the vertices that treats all of a vertex's arcs at once. Its length is the
same for every node, so a `vmap` over nodes makes wide array operations. See `listed` for what
each function does.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from fapsc_jax.exact.bound import arcs
from fapsc_jax.exact.bound.types import FAR, Admit, Array, Capacity, Graph, Usage
from fapsc_jax.runtime.loops import put, repeat


class Mask(NamedTuple):
    keep: Array  # (a,) bool
    count: Array  # ()


class Space(NamedTuple):
    node: Mask
    mass: Array  # (a,)
    alive: Array  # (a,)


def blank_space(capacity: Capacity) -> Space:
    node = Mask(np.zeros(capacity.arcs, bool), np.int64(0))
    return Space(node, *np.zeros((2, capacity.arcs), np.int64))


def load(graph: Graph, space: Space, depth: Array, admit: Admit) -> Space:
    arc = arcs.unpack(graph, *graph.arcs.rows.T)
    alive = jnp.where(depth == 0, 0, jnp.minimum(space.alive, depth))
    keep = (jnp.arange(len(alive)) < graph.arcs.count) & (alive == depth)
    keep &= jax.vmap(admit)(arc.carrier, graph.position[arc.tail])
    return Space(Mask(keep, keep.sum()), jnp.zeros_like(space.mass), alive)


def _leaving(
    graph: Graph, node: Mask, prices: Array, vertex: Array
) -> tuple[Array, arcs.Arc, Array]:
    """(n,) each: rows that hold a vertex's arcs, those arcs by length, and which are the node's."""
    rows = graph.first[vertex] + jnp.arange(len(prices))
    arc = arcs.unpack(graph, *graph.arcs.rows[rows].T)
    live = node.keep[rows] & (arc.tail == vertex)
    return rows, arc._replace(cost=arc.cost - prices[arc.carrier]), live


def sweep(graph: Graph, node: Mask, prices: Array, togo: Array) -> Array:
    def relax(step: Array, togo: Array) -> Array:
        vertex = graph.sink - 1 - step
        _, arc, live = _leaving(graph, node, prices, vertex)
        lengths = arc.cost + arcs.plain(graph, togo[arc.head])
        return put(togo, vertex, jnp.min(lengths, where=live, initial=FAR))

    return repeat(graph.sink, relax, togo)


def narrow(
    graph: Graph, space: Space, prices: Array, togo: Array, depth: Array, visits: Array
) -> tuple[Space, Usage]:
    def judge(vertex: Array, carry: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        sofar, alive, table = carry
        rows, arc, live = _leaving(graph, space.node, prices, vertex)
        lengths = jnp.where(live, sofar[vertex] + arcs.plain(graph, arc.cost), FAR)
        keep = live & (lengths + togo[arc.head] <= 0)
        slots = jnp.where(keep, arc.carrier, len(prices) - 1)
        position = jnp.full_like(rows, graph.position[vertex])
        new = arcs.tally(Usage(*table[slots].T), position, space.mass[rows], visits[slots])
        return (
            sofar.at[arc.head].min(lengths),
            alive.at[rows].max((depth + 1) * keep),
            table.at[slots].set(jnp.stack(new, axis=1)),
        )

    start = arcs.distances_from(graph, 0), space.alive, arcs.blank_usage(graph)
    _, alive, table = repeat(graph.sink, judge, start)
    return space._replace(alive=alive), Usage(*table.T)

"""Which arcs a node's windows leave."""

from collections.abc import Callable

import jax.numpy as jnp

from fapsc_jax.exact.types import Array, Graph, Node
from fapsc_jax.runtime.loops import get, put, repeat

Admit = Callable[[Array, Array], Array]  # a carrier and a spot -> bool, all scalars


def admission(graph: Graph, node: Node) -> Admit:
    """An arc must start in its carrier's window, and keep clear of every other carrier's core:
    the spots that one covers wherever in its own window it starts."""
    core = graph.need * jnp.maximum(node.low + graph.span - node.high, 0)

    def mark(i: Array, edges: Array) -> Array:
        first, length = get(node.high, i), get(core, i)
        edges = put(edges, first, get(edges, first) + 1)
        return put(edges, first + length, get(edges, first + length) - 1)

    def accumulate(spot: Array, carry: tuple[Array, Array]) -> tuple[Array, Array]:
        taken, layers = carry
        layers += get(edges, spot)
        return put(taken, spot + 1, get(taken, spot) + layers), layers

    zeros = jnp.zeros_like(graph.spot)
    edges = repeat(len(core), mark, zeros)
    spots = get(graph.spot, graph.sink).astype(jnp.int64)
    taken, _ = repeat(spots, accumulate, (zeros, jnp.int32(0)))

    if graph.separation is not None:
        # [i, p]: carrier i clashes with every start left to p when after < start < before.
        after = graph.segment[node.high][None, :] - graph.separation
        before = graph.segment[node.low][None, :] + graph.separation.T

    def admit(carrier: Array, spot: Array) -> Array:
        inside = (get(node.low, carrier) <= spot) & (spot <= get(node.high, carrier))
        covered = get(taken, spot + get(graph.span, carrier)) - get(taken, spot)
        inside &= covered == get(core, carrier)
        if graph.separation is None:
            return inside
        start = get(graph.segment, spot)
        return inside & ~((get(after, carrier) < start) & (start < get(before, carrier))).any()

    return admit


def clashes(graph: Graph, spots: Array) -> Array:
    """(n,) how many others each carrier is too close to, when they start on these spots."""
    if graph.separation is None:
        return jnp.zeros_like(spots)
    starts = graph.segment[spots]
    above = starts[None, :] - starts[:, None]
    return ((above < graph.separation) & (-above < graph.separation.T)).sum(axis=1)

"""The kernels: shortest paths through a graph, in whole numbers.

Array lengths are capacities, and powers of two: a for arcs and for vertices, and `KINDS` for
prices. Masking each index with its capacity lets the compiler drop its range checks.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax

from fapsc_jax.exact.bound.types import FAR, Array
from fapsc_jax.runtime.kernels import one_kernel
from fapsc_jax.runtime.loops import get, put, repeat

KINDS = 4096  # more than twice the most carriers


class Columns(NamedTuple):
    """A `Graph` with its arcs' kinds and costs."""

    tail: Array  # (a,) int32
    head: Array  # (a,) int32
    kind: Array  # (a,) int32
    cost: Array  # (a,) int64


class Path(NamedTuple):
    length: Array  # () at least FAR / 2 if there is no path
    uses: Array  # (KINDS,) int32, its arcs of each kind
    rows: Array  # (KINDS,) int32, the first of those that are not idle
    count: Array  # () of those


def _at(array: Array, index: Array) -> Array:
    return get(array, index & (len(array) - 1))


def _length(graph: Columns, prices: Array, weight: Array, k: Array) -> Array:
    return weight * _at(graph.cost, k) - _at(prices, _at(graph.kind, k))


def _backward(
    togo: Array, graph: Columns, first: Array, prices: Array, sizes: Array
) -> tuple[Array, Path]:
    """(a,) each vertex's distance to the last, written over `togo`, and a shortest path.

    An arc is as long as weight × cost − price. `first` (a,) is the first row of each vertex, and
    `sizes` holds the arcs, the last vertex, the idle kind and the weight.
    """
    arcs, sink, idle, weight = sizes

    def relax(step: Array, carry: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        togo, best, last = carry
        k = arcs - 1 - step
        tail = _at(graph.tail, k)
        length = _length(graph, prices, weight, k) + _at(togo, _at(graph.head, k))
        best = jnp.minimum(length, jnp.where(tail == last, best, 2 * FAR))
        return put(togo, tail & (len(togo) - 1), best), best, tail

    togo = repeat(arcs, relax, (togo, jnp.int64(0), jnp.int32(-1)))[0]

    def follow(carry: tuple[Array, Array, Path]) -> tuple[Array, Array, Path]:
        vertex, k, path = carry
        head, kind = _at(graph.head, k), _at(graph.kind, k)
        taken = _length(graph, prices, weight, k) + _at(togo, head) == _at(togo, vertex)
        path = path._replace(
            uses=put(path.uses, kind, _at(path.uses, kind) + taken),
            rows=put(path.rows, path.count, k),
            count=path.count + (taken & (kind != idle)),
        )
        return jnp.where(taken, head, vertex), jnp.where(taken, _at(first, head), k + 1), path

    zeros = jnp.zeros(KINDS, jnp.int32)
    source = jnp.where(togo[0] < FAR // 2, 0, sink).astype(jnp.int32)
    start = source, jnp.int32(0), Path(togo[0], zeros, zeros, jnp.int64(0))
    return togo, lax.while_loop(lambda carry: carry[0] < sink, follow, start)[2]


def _forward(
    reached: Array,
    graph: Columns,
    end: Array,
    after: Array,
    togo: Array,
    prices: Array,
    sizes: Array,
) -> Array:
    """(a, 2) each vertex's distance from the first, and minus the highest end of a carrier on the
    way, written over `reached`. An arc counts only if it is needed after that end, and lies on a
    path within a limit. `sizes` holds the arcs, that limit and the weight."""
    arcs, limit, weight = sizes

    def relax(k: Array, reached: Array) -> Array:
        head = _at(graph.head, k) & (len(reached) - 1)
        before, old = _at(reached, _at(graph.tail, k)), get(reached, head)
        length = before[0] + _length(graph, prices, weight, k)
        wanted = (length + _at(togo, head) <= limit) & (-before[1] > _at(after, k))
        new = jnp.stack([length, jnp.minimum(before[1], -_at(end, k))])
        return put(reached, head, jnp.where(wanted, jnp.minimum(old, new), old))

    return repeat(arcs, relax, reached)


backward = jax.jit(one_kernel(_backward), donate_argnums=0)
forward = jax.jit(one_kernel(_forward), donate_argnums=0)

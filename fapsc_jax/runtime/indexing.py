"""Look-ups and orders that XLA runs quickly on a CPU. Individuals are on the last axis."""

from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from fapsc_jax.runtime.kernels import native
from fapsc_jax.runtime.loops import get, put

Table: TypeAlias = Any  # built as a NumPy array on the host, and read as a JAX array

_IN_RANGE = "promise_in_bounds"


def lookup(table: Table, *index: ArrayLike) -> Array:
    """`table[index]` for indices that are known to be in range."""
    table = jnp.asarray(table)
    # XLA's gather is quickest with one index for each item.
    flat, *others = jnp.broadcast_arrays(*index)
    for size, other in zip(table.shape[1:], others, strict=False):
        flat = flat * size + other
    items = lax.collapse(table, 0, len(index))
    axes = lax.GatherDimensionNumbers(tuple(range(1, items.ndim)), (0,), (0,))
    found = lax.gather(items, flat.reshape(-1, 1), axes, (1, *items.shape[1:]), mode=_IN_RANGE)
    return found.reshape(flat.shape + items.shape[1:])


def runs_at(table: Array, rows: Array, first: Array, size: int) -> Array:
    """`table[row, first : first + size]`, known to be in range, for one row or a vector of them."""

    def run(row: Array, first: Array) -> Array:
        return lax.dynamic_slice(table, (row, first), (1, size), allow_negative_indices=False)[0]

    def by_loop(*pairs: Array) -> Array:
        return lax.map(lambda pair: run(*pair), pairs)

    if not rows.ndim:
        return run(rows, first)
    return lax.platform_dependent(rows, first, cpu=by_loop, default=jax.vmap(run))


def add_at(sums: Array, index: Array, values: Array) -> Array:
    """Add `values` to `sums` at flat indices that are known to be in range.

    A native kernel cannot hold a scatter, so on a CPU this is a loop, which is slow outside one.
    """

    def by_loop(sums: Array, index: Array, values: Array) -> Array:
        def add(k: Array, sums: Array) -> Array:
            return put(sums, get(index, k), get(sums, get(index, k)) + get(values, k))

        return lax.fori_loop(0, len(index), add, sums)

    def by_scatter(sums: Array, index: Array, values: Array) -> Array:
        return sums.at[index].add(values, mode=_IN_RANGE)

    flat = sums.ravel(), index.ravel(), values.ravel()
    return lax.platform_dependent(*flat, cpu=by_loop, default=by_scatter).reshape(sums.shape)


def in_order(values: Array, order: Array) -> Array:
    """(N, B) values, each column taken in its own order (N, B)."""
    return lookup(values, order, lax.broadcasted_iota(jnp.int32, order.shape, 1))


def by_carrier(values: Array, order: Array) -> Array:
    """Undo `in_order`."""
    flat = order * order.shape[1] + lax.broadcasted_iota(jnp.int32, order.shape, 1)
    return add_at(jnp.zeros_like(values), flat, values)


def sorting_order(keys: Array) -> Array:
    """The stable argsort of each column of (N, B) keys, which are from 0 to 2³¹/N."""
    carriers = lax.broadcasted_iota(jnp.int32, keys.shape, 0)
    return lax.platform_dependent(
        keys * len(keys) + carriers,
        cpu=lambda distinct: by_carrier(carriers, _ranks(distinct)),
        default=lambda distinct: lax.sort(distinct, 0) % len(keys),
    )


@native
def _ranks(keys: Array) -> Array:
    """Counting the smaller keys takes N² comparisons, but they vectorise and a sort does not."""

    def count(ranks: Array, key: Array) -> tuple[Array, None]:
        return ranks + (key[None] < keys).astype(jnp.int32), None

    return lax.scan(count, jnp.zeros_like(keys), keys)[0]

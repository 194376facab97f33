"""Look-ups and orders that XLA runs quickly on a CPU. Individuals are on the last axis."""

import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from fapsc_jax.ng import draws


def lookup(table: ArrayLike, *index: ArrayLike) -> Array:
    """`table[index]` for indices that are known to be in range."""
    return jnp.asarray(table).at[index].get(mode="promise_in_bounds", wrap_negative_indices=False)


def in_order(values: Array, order: Array) -> Array:
    """(N, B) values, each column taken in its own order (N, B)."""
    return lookup(values, order, lax.broadcasted_iota(jnp.int32, order.shape, 1))


def by_carrier(values: Array, order: Array) -> Array:
    """Undo `in_order`."""
    columns = lax.broadcasted_iota(jnp.int32, order.shape, 1)
    cells = jnp.zeros_like(values).at[order, columns]
    return cells.set(
        values, mode="promise_in_bounds", unique_indices=True, wrap_negative_indices=False
    )


def sorting_order(keys: Array) -> Array:
    """The stable argsort of each column of (N, B) keys, which are from 0 to 2³¹/N.

    Counting the smaller keys takes N² comparisons, but they vectorise and XLA's sort does not.
    """
    carriers = lax.broadcasted_iota(jnp.int32, keys.shape, 0)
    distinct = keys * len(keys) + carriers
    ranks, _ = lax.scan(
        lambda ranks, key: (ranks + (key[None] < distinct), None), jnp.zeros_like(keys), distinct
    )
    return by_carrier(carriers, ranks)


def random_orders(key: Array, carriers: int, count: int) -> Array:
    """(N, B): a random permutation in each column."""
    return sorting_order(draws.below(draws.words(key, (carriers, count)), 2**31 // carriers - 1))

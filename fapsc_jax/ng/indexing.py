"""Look-ups, orders and draws that XLA runs quickly on a CPU. Individuals are on the last axis."""

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike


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


def random_words(key: Array, shape: tuple[int, ...]) -> Array:
    """Uniform uint32."""
    return jax.random.bits(key, shape, jnp.uint32)


def draw_below(words: Array, limit: ArrayLike) -> Array:
    """Uniform int32 in 0..limit-1 from random words, to within limit/2³²."""
    return lax.mulhi(words, jnp.broadcast_to(limit, words.shape).astype(jnp.uint32)).astype(
        jnp.int32
    )


def random_orders(key: Array, carriers: int, count: int) -> Array:
    """(N, B): a random permutation in each column."""
    return sorting_order(draw_below(random_words(key, (carriers, count)), 2**31 // carriers - 1))

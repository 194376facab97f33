"""Rows of M neurons as W = ⌈M/32⌉ words: neuron j is bit j % 32 of word j // 32.

`pack`, `unpack` and `one_hot` have the words on the last axis. All else takes (..., W, B), with
B individuals last, so that each operation is elementwise along the axis that vectorises.
"""

import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

WORD = 32
NOWHERE = 1 << 20  # past any segment


def word_count(segments: int) -> int:
    return -(-segments // WORD)


def pack(neurons: Array) -> Array:
    """(..., M) bool to (..., W) uint32."""
    *lead, segments = neurons.shape
    padded = jnp.pad(neurons, [(0, 0)] * len(lead) + [(0, -segments % WORD)])
    grouped = padded.reshape(*lead, -1, WORD).astype(jnp.uint32)
    shifts = lax.broadcasted_iota(jnp.uint32, grouped.shape, grouped.ndim - 1)
    return (grouped << shifts).sum(axis=-1, dtype=jnp.uint32)


def unpack(words: Array, segments: int) -> Array:
    """(..., W) uint32 to (..., M) bool."""
    shifts = lax.broadcasted_iota(jnp.uint32, (*words.shape, WORD), words.ndim)
    return ((words[..., None] >> shifts) & 1 == 1).reshape(*words.shape[:-1], -1)[..., :segments]


def one_hot(starts: Array, words: int) -> Array:
    """(...) starts to (..., W) words. A start of -1 gives an empty row."""
    first = WORD * lax.broadcasted_iota(jnp.int32, (*starts.shape, words), starts.ndim)
    return jnp.uint32(1) << (starts[..., None] - first).astype(jnp.uint32)


def low_bits(count: Array) -> Array:
    """Words with their lowest `count` bits on, for any int32 count."""
    return ~(jnp.uint32(0xFFFFFFFF) << jnp.maximum(count, 0).astype(jnp.uint32))


def below(position: Array, words: int) -> Array:
    """(..., B) positions to (..., W, B) rows that are on below them."""
    return low_bits(position[..., None, :] - _offsets((*position.shape[:-1], words, 1)))


def between(low: Array, high: Array, words: int) -> Array:
    """Rows that are on from `low` up to, but not at, `high`."""
    return below(high, words) & ~below(low, words)


def first_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): the first neuron that is on, or -1."""
    found = jnp.where(rows != 0, _offsets(rows.shape) + _top_bit(rows & -rows), NOWHERE).min(-2)
    return jnp.where(found == NOWHERE, -1, found)


def last_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): the last neuron that is on, or -1."""
    return jnp.where(rows != 0, _offsets(rows.shape) + _top_bit(rows), -1).max(axis=-2)


def count_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): how many neurons are on."""
    return _count(rows).sum(axis=-2, dtype=jnp.int32)


def nth_on(rows: Array, n: Array) -> Array:
    """The position of the neuron that has `n` (N, B) others on before it; rows (N or 1, W, B)."""
    counts = _count(rows)
    passed = jnp.cumsum(counts, axis=1, dtype=jnp.int32) <= n[:, None]
    index = passed.sum(axis=1, dtype=jnp.int32)
    n -= jnp.where(passed, counts, 0).sum(axis=1, dtype=jnp.int32)
    word = jnp.where(_offsets(rows.shape) == WORD * index[:, None], rows, 0).max(axis=1)
    bit = jnp.zeros_like(n)
    for half in (16, 8, 4, 2, 1):
        bit = jnp.where(_count(word & low_bits(bit + half)) <= n, bit + half, bit)
    return WORD * index + bit


def shift(rows: Array, *, up: bool) -> Array:
    """Move every neuron one column up or down."""
    neighbour = _neighbours(rows, up)
    return rows << 1 | neighbour >> WORD - 1 if up else rows >> 1 | neighbour << WORD - 1


def spread(rows: Array, reach: ArrayLike, most: int, *, up: bool) -> Array:
    """Turn on the `reach` (..., B) neurons above or below each one that is on; reach ≤ most."""
    away, back = (lax.shift_left, lax.shift_right_logical)[:: 1 if up else -1]
    reach = jnp.broadcast_to(jnp.expand_dims(reach, -2), rows.shape)

    def within_a_word(done: ArrayLike, rows: Array) -> Array:
        """Double the spread at each step, taking what crosses over from the neighbouring word."""
        left = jnp.clip(reach - done * (WORD - 1), 0, WORD - 1).astype(jnp.uint32)
        neighbour = _neighbours(rows, up)
        for power in range(min(most, WORD - 1).bit_length()):
            by = jnp.minimum(left, 1 << power)
            rows |= away(rows, by) | back(neighbour, WORD - by)
            neighbour |= away(neighbour, by)
            left -= by
        return rows

    if most < WORD:
        return within_a_word(0, rows)
    return lax.fori_loop(jnp.int32(0), jnp.int32(-(-most // (WORD - 1))), within_a_word, rows)


def union(rows: Array, axis: int) -> Array:
    """The neurons that are on in any row along `axis`."""
    return lax.reduce(rows, jnp.uint32(0), lax.bitwise_or, (axis,))


def _neighbours(rows: Array, up: bool) -> Array:
    """For each word, the one whose bits enter it when they move up or down."""
    edge = [(0, 0, 0)] * (rows.ndim - 2) + [(1, -1, 0) if up else (-1, 1, 0), (0, 0, 0)]
    return lax.pad(rows, jnp.uint32(0), edge)


def _offsets(shape: tuple[int, ...]) -> Array:
    return WORD * lax.broadcasted_iota(jnp.int32, shape, len(shape) - 2)


def _count(words: Array) -> Array:
    return lax.population_count(words).astype(jnp.int32)


def _top_bit(words: Array) -> Array:
    return WORD - 1 - lax.clz(words).astype(jnp.int32)

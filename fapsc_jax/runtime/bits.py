"""Rows of M neurons as W = ⌈M/32⌉ words: neuron j is bit j % 32 of word j // 32.

`pack`, `unpack` and `one_hot` have the words on the last axis. All else takes (..., W, B), with
B individuals last, so that each operation is elementwise along the axis that vectorises.
"""

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

from fapsc_jax.runtime.kernels import fold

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


def pack_on_host(neurons: np.ndarray) -> np.ndarray:
    """(N, M) bool to (N, W) uint32, with nothing to compile."""
    padded = np.pad(neurons, ((0, 0), (0, -neurons.shape[1] % WORD)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u4")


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


def band(segments: int) -> Array:
    """(W,): a row with all of its neurons on."""
    return low_bits(segments - WORD * jnp.arange(word_count(segments), dtype=jnp.int32))


def below(position: Array, words: int) -> Array:
    """(..., B) positions to (..., W, B) rows that are on below them."""
    return low_bits(position[..., None, :] - _offsets((*position.shape[:-1], words, 1)))


def between(low: Array, high: Array, words: int) -> Array:
    """Rows that are on from `low` up to, but not at, `high`."""
    return below(high, words) & ~below(low, words)


def first_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): the first neuron that is on, or -1."""
    found = fold(
        jnp.minimum,
        jnp.where(rows != 0, _offsets(rows.shape) + _top_bit(rows & -rows), NOWHERE),
        -2,
    )
    return jnp.where(found == NOWHERE, -1, found)


def last_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): the last neuron that is on, or -1."""
    return fold(jnp.maximum, jnp.where(rows != 0, _offsets(rows.shape) + _top_bit(rows), -1), -2)


def count_on(rows: Array) -> Array:
    """(..., W, B) to (..., B): how many neurons are on."""
    return _count(rows).sum(axis=-2, dtype=jnp.int32)


def nth_on(rows: Array, n: Array) -> Array:
    """The position of the neuron that has `n` (N, B) others on before it; rows (N or 1, W, B)."""

    def pass_word(state: tuple[Array, Array], word: Array) -> tuple[tuple[Array, Array], None]:
        """While a word has too few on, `state` moves past it. Its low 5 bits keep what is left."""
        place, found = state
        passed = (found == 0) & (place >> 15 >= _count(word))
        place = jnp.where(passed, place + WORD - (_count(word) << 15), place)
        return (place, jnp.where(passed | (found != 0), found, word)), None

    start = n << 15, jnp.zeros(n.shape, jnp.uint32)
    (place, word), _ = lax.scan(pass_word, start, rows.swapaxes(0, 1))
    n = place >> 15
    bit = jnp.zeros_like(n)
    for half in (16, 8, 4, 2, 1):
        bit = jnp.where(_count(word & low_bits(bit + half)) <= n, bit + half, bit)
    return (place & 0x7FFF) + bit


def shift(rows: Array, *, up: bool) -> Array:
    """Move every neuron one column up or down."""
    neighbour = _neighbours(rows, up)
    return rows << 1 | neighbour >> WORD - 1 if up else rows >> 1 | neighbour << WORD - 1


def spread(rows: Array, reach: ArrayLike, most: int, *, up: bool) -> Array:
    """Turn on the `reach` (..., B) neurons above or below each one that is on; reach ≤ most."""
    away, back = (lax.shift_left, lax.shift_right_logical)[:: 1 if up else -1]
    reach = jnp.broadcast_to(jnp.expand_dims(reach, -2), rows.shape)

    def within_a_word(done: ArrayLike, rows: Array) -> Array:
        """Double the spread at each step, and fill in behind what enters from the next word."""
        left = jnp.clip(reach - done * (WORD - 1), 0, WORD - 1).astype(jnp.uint32)
        entering = back(_neighbours(rows, up), WORD - left)
        for power in range(min(most, WORD - 1).bit_length()):
            by = jnp.minimum(left, 1 << power)
            rows |= away(rows, by)
            entering |= back(entering, jnp.uint32(1 << power))
            left -= by
        return rows | entering

    if most < WORD:
        return within_a_word(0, rows)
    return lax.fori_loop(jnp.int32(0), jnp.int32(-(-most // (WORD - 1))), within_a_word, rows)


def _neighbours(rows: Array, up: bool) -> Array:
    """For each word, the one whose bits enter it when they move up or down."""
    edge = [(0, 0, 0)] * (rows.ndim - 2) + [(1, -1, 0) if up else (-1, 1, 0), (0, 0, 0)]
    return lax.pad(rows, jnp.uint32(0), edge)


def _offsets(shape: tuple[int, ...]) -> Array:
    return WORD * lax.broadcasted_iota(jnp.int32, shape, len(shape) - 2)


def _count(words: Array) -> Array:
    return lax.population_count(words).astype(jnp.int32)


def _top_bit(words: Array) -> Array:
    """Read from a float's exponent, since few CPUs count leading zeros in vectors."""
    # With the bit below the top one off, the conversion cannot round up to the next power.
    signed = (words & ~(words >> 1)).astype(jnp.int32)
    exponent = lax.bitcast_convert_type(signed.astype(jnp.float32), jnp.int32) >> 23
    return jnp.where(signed < 0, WORD - 1, exponent - 127)

"""Which neurons the other rows block, for a batch of B individuals in their own row orders.

Comparing each row with every other takes N²·M a cycle. Where C allows it, the rows leave their
marks on a shared cover instead, and a row costs the same however many others there are.
"""

import functools
from typing import Protocol

import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng import channels
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime import bits
from fapsc_jax.runtime.indexing import lookup
from fapsc_jax.runtime.kernels import fold, stored
from fapsc_jax.runtime.loops import get


class Cover(Protocol):
    """`turn` is a place in the order, and rows of neurons are packed, (W, B)."""

    empty: Array

    def with_neurons(self, cover: Array, turn: Array, neurons: Array) -> Array:
        """The cover after this turn's row has marked it from each neuron that is on."""

    def with_start(self, cover: Array, turn: Array, start: Array) -> Array:
        """The same for a row whose one neuron is `start` (B,), or -1 for none."""

    def seen(self, cover: Array, turn: Array) -> Array:
        """The marks that concern this turn's row. Those of two covers may be joined by `|`."""

    def blocked(self, seen: Array, turn: Array) -> Array:
        """The neurons of this turn's row that have a neighbour on."""


class SpanCover:
    """Carrier i simply covers span[i] segments, so a cover is one row."""

    def __init__(self, network: Network, order: Array) -> None:
        self.span, self.reach = lookup(network.span, order), network.reach
        self.empty = jnp.zeros((network.allowed.shape[1], order.shape[1]), jnp.uint32)

    def with_neurons(self, cover: Array, turn: Array, neurons: Array) -> Array:
        return cover | bits.spread(neurons, get(self.span, turn) - 1, self.reach, up=True)

    def with_start(self, cover: Array, turn: Array, start: Array) -> Array:
        end = jnp.where(start < 0, 0, start + get(self.span, turn))
        return cover | bits.between(start, end, len(cover))

    def seen(self, cover: Array, turn: Array) -> Array:
        return cover

    def blocked(self, seen: Array, turn: Array) -> Array:
        return bits.spread(seen, get(self.span, turn) - 1, self.reach, up=False)


class ChannelCover:
    """A cover is a row for each channel of one group of carriers, (C, W, B)."""

    def __init__(self, network: Network, order: Array) -> None:
        tables = network.channels
        assert tables is not None
        self.span, self.reach = lookup(tables.high, order) >> channels.TICK_BITS, network.reach
        self.parts = lookup(tables.parts, order).swapaxes(1, 2)  # (N, C, B)
        shape = tables.parts.shape[1], network.allowed.shape[1], order.shape[1]
        self.empty = jnp.zeros(shape, jnp.uint32)

    def with_neurons(self, cover: Array, turn: Array, neurons: Array) -> Array:
        body = stored(_beside(neurons, get(self.span, turn), self.reach, up=True))
        return self._marked(cover, turn, neurons, body, bits.shift(neurons | body, up=True))

    def with_start(self, cover: Array, turn: Array, start: Array) -> Array:
        start = jnp.where(start < 0, -bits.NOWHERE, start)
        end, words = start + get(self.span, turn), cover.shape[1]
        ends = (start, start + 1), (start + 1, end), (end, end + 1)
        return self._marked(cover, turn, *(bits.between(low, high, words) for low, high in ends))

    def seen(self, cover: Array, turn: Array) -> Array:
        """(3, W, B): the marks that the head, the body and the tail would meet."""
        masks = stored(self._masks(turn, channels.MEETS_HEAD))
        met = (row[None] & masks[:, channel] for channel, row in enumerate(cover))
        return stored(functools.reduce(jnp.bitwise_or, met))

    def blocked(self, seen: Array, turn: Array) -> Array:
        (head, body, tail), span = seen, get(self.span, turn)
        # A mark that the tail meets counts as one that the body meets a segment lower.
        above = stored(jnp.where(span[None] > 1, body | bits.shift(tail, up=False), tail))
        return head | _beside(above, jnp.maximum(span, 2), self.reach, up=False)

    def _marked(self, cover: Array, turn: Array, *parts: Array) -> Array:
        masks, parts = stored((self._masks(turn, channels.MARKS_HEAD), parts))
        for row, mask in zip(parts, masks, strict=True):
            cover |= row[None] & mask
        return cover

    def _masks(self, turn: Array, head: int) -> Array:
        """(3, C, 1, B): words that are all on where the head, body and tail have a channel."""
        bit = head + lax.broadcasted_iota(jnp.uint32, (3, 1, 1, 1), 0)
        return -(get(self.parts, turn)[None, :, None] >> bit & 1)


def blocked_by_pairs(network: Network, rows: Array, order: Array, turn: Array) -> Array:
    """For any C: each of the `rows` (N, W, B) blocks this turn's through a mask of its own."""
    carrier = get(order, turn)[None]
    down, up = (
        lookup(network.separation, carrier, order),
        lookup(network.separation, order, carrier),
    )
    level = jnp.where(((down > 0) & (up > 0))[:, None], rows, 0)
    above = _beside(rows, up, network.reach, up=True)
    return fold(jnp.bitwise_or, level | above | _beside(rows, down, network.reach, up=False))


def _beside(rows: Array, distance: Array, reach: int, *, up: bool) -> Array:
    """The columns on one side of a neuron that is on, and less than `distance` from it."""
    moved = jnp.where(distance[..., None, :] > 1, bits.shift(rows, up=up), 0)
    return bits.spread(moved, distance - 2, reach, up=up)

"""The binary Hopfield network of the paper's section 3.1, for a batch of B individuals.

Neuron (i, j) turns on exactly when j is an allowed start, no other neuron of row i is on, and
none of its neighbours is. Updating a row from left to right therefore leaves just one neuron on:
the first free one at or after the row's last 1 (or from 0), if there is any. So a cycle is a scan
over rows, and after one cycle no two neurons clash. The second cycle can only fill empty rows,
and the third finds nothing left to change, so it is counted but need not be run.
"""

import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng.neighbours import ChannelCover, Cover, SpanCover, blocked_by_pairs
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime import bits
from fapsc_jax.runtime.indexing import by_carrier, in_order, lookup, sorting_order
from fapsc_jax.runtime.kernels import native
from fapsc_jax.runtime.loops import get, put


def converge(network: Network, neurons: Array, order: Array) -> tuple[Array, Array]:
    """Run packed `neurons` (B, N, W) to a fixed point, each in its own row `order` (N, B).

    Returns the starts (N, B), with -1 for an empty row, and the cycles (B,) that it takes, the
    last of which changes nothing.
    """
    words = neurons.shape[2]
    if network.channels and len(network.channels.sizes) > 1:
        # Rows of different groups never meet, so taking one group at a time changes nothing.
        order = in_order(order, sorting_order(lookup(network.channels.group, order)))
    first, second = _two_cycles(network, neurons, order)
    changed = (neurons != bits.one_hot(by_carrier(first, order).T, words)).any(axis=(1, 2))
    filled = (first != second).any(axis=0)
    return by_carrier(second, order), 1 + changed.astype(jnp.int32) + filled.astype(jnp.int32)


@native
def _two_cycles(network: Network, neurons: Array, order: Array) -> tuple[Array, Array]:
    """The starts after each cycle. From here on, row k is the one that is updated k-th."""
    individual = lax.broadcasted_iota(jnp.int32, order.shape, 1)
    rows = lookup(neurons, individual, order).swapaxes(1, 2)
    allowed = lookup(network.allowed, order).swapaxes(1, 2)
    if network.separation is not None:
        return _cycles_by_pairs(network, rows, allowed, order)
    cover = ChannelCover(network, order) if network.channels else SpanCover(network, order)
    return _cycles_by_cover(cover, rows, allowed)


def _update_row(free: Array, last: Array) -> Array:
    """The row rule: the first of the `free` (W, B) starts at or after `last` (B,), or -1."""
    return bits.first_on(free & ~bits.below(last, len(free)))


def _cycles_by_cover(cover: Cover, rows: Array, allowed: Array) -> tuple[Array, Array]:
    """A row's neighbours are in the rows already updated, and in those that are still ahead."""

    def look_ahead(marks: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        turn, neurons = row
        return cover.with_neurons(marks, turn, neurons), cover.seen(marks, turn)

    def first_cycle(taken: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        turn, ahead, last, allowed = row
        start = _update_row(allowed & ~cover.blocked(cover.seen(taken, turn) | ahead, turn), last)
        return cover.with_start(taken, turn, start), start

    def second_cycle(taken: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        """A row that has its start keeps it."""
        turn, start, allowed = row
        free = allowed & ~cover.blocked(cover.seen(taken, turn), turn)
        start = jnp.where(start < 0, bits.first_on(free), start)
        return cover.with_start(taken, turn, start), start

    turns = jnp.arange(len(rows), dtype=jnp.int32)
    _, ahead = lax.scan(look_ahead, cover.empty, (turns, rows), reverse=True)
    taken, first = lax.scan(first_cycle, cover.empty, (turns, ahead, bits.last_on(rows), allowed))
    return first, lax.scan(second_cycle, taken, (turns, first, allowed))[1]


def _cycles_by_pairs(
    network: Network, rows: Array, allowed: Array, order: Array
) -> tuple[Array, Array]:
    def update(rows: Array, turn: Array) -> tuple[Array, Array]:
        free = get(allowed, turn) & ~blocked_by_pairs(network, rows, order, turn)
        start = _update_row(free, bits.last_on(get(rows, turn)))
        return put(rows, turn, bits.between(start, start + 1, rows.shape[1])), start

    turns = jnp.arange(len(rows), dtype=jnp.int32)
    _, starts = lax.scan(lambda rows, _: lax.scan(update, rows, turns), rows, length=2)
    return starts[0], starts[1]

"""The binary Hopfield network of the paper's section 3.1, for a batch of B individuals.

Neuron (i, j) turns on exactly when j is an allowed start, no other neuron of row i is on, and
none of its neighbours is. Updating a row from left to right therefore leaves just one neuron on:
the first free one at or after the row's last 1 (or from 0), if there is any. So a cycle is a scan
over rows, and after one cycle no two neurons clash. The second cycle can only fill empty rows,
and the third finds nothing left to change, so it is counted but need not be run.
"""

import jax
import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng.neighbours import ChannelCover, Cover, SpanCover, blocked_by_pairs
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime import bits
from fapsc_jax.runtime.indexing import by_carrier, in_order, lookup, sorting_order
from fapsc_jax.runtime.kernels import native, whole_vectors
from fapsc_jax.runtime.loops import get, put

_Carry = tuple[Array, Array]
_State = tuple[Array, Array, Array, Array]


def converge(network: Network, neurons: Array, order: Array) -> tuple[Array, Array]:
    """Run packed `neurons` (B, N, W) to a fixed point, each in its own row `order` (N, B).

    Returns the starts (N, B), with -1 for an empty row, and the cycles (B,) that it takes, the
    last of which changes nothing.
    """
    first, second = _two_cycles(network, neurons, order)
    return second, _count_cycles(neurons, first, second)


@native
def _count_cycles(neurons: Array, first: Array, second: Array) -> Array:
    changed = (neurons != bits.one_hot(first.T, neurons.shape[2])).any(axis=(1, 2))
    return 1 + changed.astype(jnp.int32) + (first != second).any(axis=0).astype(jnp.int32)


@native
def _two_cycles(network: Network, neurons: Array, order: Array) -> tuple[Array, Array]:
    """The starts after each cycle. In here, row k is the one that is updated k-th."""
    if network.channels and len(network.channels.sizes) > 1:
        # Rows of different groups never meet, so taking one group at a time changes nothing.
        order = in_order(order, sorting_order(lookup(network.channels.group, order)))
    count, wide = len(neurons), whole_vectors(order)
    individual = jnp.minimum(lax.broadcasted_iota(jnp.int32, wide.shape, 1), count - 1)
    rows = lookup(neurons, individual, wide).swapaxes(1, 2)
    allowed = lookup(network.allowed, wide).swapaxes(1, 2)
    if network.separation is not None:
        first, second = _cycles_by_pairs(network, rows, allowed, wide)
    elif network.channels:
        cover = ChannelCover(network, wide)
        first, second = _cycles_by_cover(cover, rows, allowed, network.channels.sizes)
    else:
        sizes = jnp.full(1, len(rows), jnp.int32)
        first, second = _cycles_by_cover(SpanCover(network, wide), rows, allowed, sizes)
    # Both fit in one number, so that they are put back in the carriers' order together.
    both = by_carrier((first << 16 | second + 1)[:, :count], order)
    return both >> 16, (both & 0xFFFF) - 1


def _update_row(free: Array, last: Array) -> Array:
    """The row rule: the first of the `free` (W, B) starts at or after `last` (B,), or -1."""
    return bits.first_on(free & ~bits.below(last, len(free)))


def _cycles_by_cover(
    cover: Cover, rows: Array, allowed: Array, sizes: Array
) -> tuple[Array, Array]:
    """A row's neighbours are in the rows already updated, and in those that are still ahead.

    The rows come in groups of these `sizes`, each of which has the cover to itself.
    """
    last = bits.last_on(rows)

    def one_group(state: _State, size: Array) -> tuple[_State, None]:
        begin, ahead, first, second = state
        end = begin + size

        def look_ahead(back: Array, carry: _Carry) -> _Carry:
            (marks, ahead), turn = carry, end - 1 - back
            marks = cover.with_neurons(marks, turn, get(rows, turn))
            return marks, put(ahead, turn - 1, cover.seen(marks, turn - 1))

        def first_cycle(turn: Array, carry: _Carry) -> _Carry:
            taken, starts = carry
            blocked = cover.blocked(cover.seen(taken, turn) | get(ahead, turn), turn)
            start = _update_row(get(allowed, turn) & ~blocked, get(last, turn))
            return cover.with_start(taken, turn, start), put(starts, turn, start)

        def second_cycle(turn: Array, carry: _Carry) -> _Carry:
            """A row that has its start keeps it."""
            taken, starts = carry
            free = get(allowed, turn) & ~cover.blocked(cover.seen(taken, turn), turn)
            start = jnp.where(get(first, turn) < 0, bits.first_on(free), get(first, turn))
            return cover.with_start(taken, turn, start), put(starts, turn, start)

        _, ahead = lax.fori_loop(jnp.int32(0), size - 1, look_ahead, (cover.empty, ahead))
        taken, first = lax.fori_loop(begin, end, first_cycle, (cover.empty, first))
        _, second = lax.fori_loop(begin, end, second_cycle, (taken, second))
        return (end, ahead, first, second), None

    seen = jax.eval_shape(cover.seen, cover.empty, sizes[0])
    ahead = jnp.zeros((len(rows), *seen.shape), jnp.uint32)
    return lax.scan(one_group, (jnp.int32(0), ahead, last, last), sizes)[0][2:]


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

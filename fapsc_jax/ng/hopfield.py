"""The binary Hopfield network of the paper's section 3.1, for a batch of B individuals.

Neuron (i, j) turns on exactly when j is an allowed start, no other neuron of row i is on, and
none of its neighbours is. Updating a row from left to right therefore leaves just one neuron on:
the first free one at or after the row's last 1 (or from 0), if there is any. So a cycle is a scan
over rows, and after one cycle no two neurons clash. The second cycle can only fill empty rows,
and the third finds nothing left to change, so it is counted but need not be run.
"""

import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng import bits
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime.indexing import by_carrier, lookup, with_row
from fapsc_jax.runtime.kernels import fold, native


def converge(network: Network, neurons: Array, order: Array) -> tuple[Array, Array]:
    """Run packed `neurons` (B, N, W) to a fixed point, each in its own row `order` (N, B).

    Returns the starts (N, B), with -1 for an empty row, and the cycles (B,) that it takes, the
    last of which changes nothing.
    """
    import chex  # slow to import, and not needed by code that is loaded compiled

    count, carriers, words = neurons.shape
    chex.assert_shape(order, (carriers, count))
    chex.assert_shape(network.allowed, (carriers, words))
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
    cycles = _cycles_by_span if network.separation is None else _cycles_by_pair
    return cycles(network, rows, allowed, order)


def _update_row(free: Array, last: Array) -> Array:
    """The row rule: the first of the `free` (W, B) starts at or after `last` (B,), or -1."""
    return bits.first_on(free & ~bits.below(last, len(free)))


def _cycles_by_span(
    network: Network, rows: Array, allowed: Array, order: Array
) -> tuple[Array, Array]:
    """The starts after each of two cycles when carrier i simply covers span[i] segments.

    What the other rows cover is the union of the rows already updated and of those still to
    come, so a row costs O(W) however many others there are.
    """
    words, span = rows.shape[1], lookup(network.span, order)

    def free(covered: Array, allowed: Array, span: Array) -> Array:
        return allowed & ~bits.spread(covered, span - 1, network.reach, up=False)

    def take(taken: Array, start: Array, span: Array) -> tuple[Array, Array]:
        return taken | bits.between(start, jnp.where(start < 0, 0, start + span), words), start

    def look_ahead(covered: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        neurons, span = row
        return covered | bits.spread(neurons, span - 1, network.reach, up=True), covered

    def first_cycle(taken: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        ahead, last, allowed, span = row
        return take(taken, _update_row(free(taken | ahead, allowed, span), last), span)

    def second_cycle(taken: Array, row: tuple[Array, ...]) -> tuple[Array, Array]:
        """A row that has its start keeps it."""
        start, allowed, span = row
        start = jnp.where(start < 0, bits.first_on(free(taken, allowed, span)), start)
        return take(taken, start, span)

    nothing = jnp.zeros_like(rows[0])
    _, ahead = lax.scan(look_ahead, nothing, (rows, span), reverse=True)
    taken, first = lax.scan(first_cycle, nothing, (ahead, bits.last_on(rows), allowed, span))
    return first, lax.scan(second_cycle, taken, (first, allowed, span))[1]


def _cycles_by_pair(
    network: Network, rows: Array, allowed: Array, order: Array
) -> tuple[Array, Array]:
    """The same for any C, where each of the other rows blocks through a mask of its own."""
    assert network.separation is not None
    separation, words = network.separation, rows.shape[1]
    turns = jnp.arange(len(rows), dtype=jnp.int32)

    def beyond(rows: Array, distance: Array, up: bool) -> Array:
        """The columns on one side of a neuron that is on, and less than `distance` from it."""
        moved = jnp.where(distance[:, None] > 1, bits.shift(rows, up=up), 0)
        return bits.spread(moved, distance - 2, network.reach, up=up)

    def update(rows: Array, turn: Array) -> tuple[Array, Array]:
        carrier = order[turn][None]
        down, up = lookup(separation, carrier, order), lookup(separation, order, carrier)
        level = jnp.where(((down > 0) & (up > 0))[:, None], rows, 0)
        blocked = fold(jnp.bitwise_or, level | beyond(rows, up, True) | beyond(rows, down, False))
        start = _update_row(allowed[turn] & ~blocked, bits.last_on(rows[turn]))
        row = bits.between(start, start + 1, words)
        return with_row(rows, row, turn), start

    _, starts = lax.scan(lambda rows, _: lax.scan(update, rows, turns), rows, length=2)
    return starts[0], starts[1]

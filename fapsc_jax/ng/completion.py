"""Completion: place the carriers that the network left out. The paper has no such step.

Each missing carrier is aimed at a random free segment. That fixes an order of all the carriers,
and they are moved as little as it takes to make room. If that order has a valid plan, this finds
it. Arrays are (N, B), for B individuals.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng.channels import TICK_BITS
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime import bits, draws
from fapsc_jax.runtime.indexing import (
    by_carrier,
    in_order,
    lookup,
    sorting_order,
)
from fapsc_jax.runtime.kernels import fold, native, running_sum, stored
from fapsc_jax.runtime.loops import get, put


class _Side(NamedTuple):
    """What a pass along the order remembers of the carriers that it has passed."""

    none: Array
    limit: Callable[[Array, Array], Array]  # (passed, turn): the nearest that this turn may start
    add: Callable[[Array, Array, Array], Array]  # (passed, turn, start)


@native
def complete(key: Array, network: Network, starts: Array) -> Array:
    """Fill in the -1s of clash-free `starts`. The result has no clash and no more -1s."""
    random = draws.words(key, starts.shape)
    aims = jnp.where(starts < 0, _free_segments(network, starts, random), starts)
    # Carriers that aim at one segment are taken in random order.
    order = sorting_order(aims * 32 + (random & 31).astype(jnp.int32))
    closed = by_carrier(_close_up(network, in_order(aims, order), order), order)
    missing = (starts < 0).sum(axis=0, keepdims=True)
    helps = (missing > 0) & ((closed < 0).sum(axis=0, keepdims=True) <= missing)
    return jnp.where(helps, closed, starts)


@native
def _free_segments(network: Network, starts: Array, random: Array) -> Array:
    """For each carrier, a random segment that no placed one covers; any, if they cover all."""
    segments, words = network.shape[1], network.allowed.shape[1]

    def uncover(free: Array, carrier: tuple[Array, Array]) -> tuple[Array, None]:
        start, extent = carrier[0][None], carrier[1][:, None]
        return free & ~bits.between(start, jnp.where(start < 0, 0, start + extent), words), None

    def uncover_edges(free: Array, carrier: tuple[Array, Array]) -> tuple[Array, None]:
        """The same where a carrier's extents differ only by the segment that holds its edge."""
        start, extent = jnp.where(carrier[0] < 0, -bits.NOWHERE, carrier[0]), carrier[1]
        end = start + extent.max()
        short, long = stored([bits.between(start, end - less, words) for less in (1, 0)])
        extent = extent[:, None, None]
        covered = jnp.where(extent == extent.max(), long[None], short[None])
        return jnp.where(extent > 0, free & ~covered, free), None

    band = bits.below(
        jnp.full((network.columns.shape[1], starts.shape[1]), segments, jnp.int32), words
    )
    free, _ = lax.scan(
        uncover_edges if network.channels else uncover, band, (starts, network.columns)
    )
    free = jnp.where(bits.count_on(free)[:, None] > 0, free, band)
    counts = bits.count_on(free)
    if len(free) > 1:
        free, counts = lookup(free, network.column), lookup(counts, network.column)
    return bits.nth_on(free, draws.below(random, counts))


@native
def _close_up(network: Network, aims: Array, order: Array) -> Array:
    """Starts near `aims` that keep this order; -1 for a carrier that lands where it may not.

    A pass down the band finds the latest start that leaves room for all above, and a pass up
    takes the start nearest the aim that lies between that and the carriers below.
    """
    segments, span = network.shape[1], lookup(network.span, order)
    side = (
        _by_channels if network.channels else _by_span if network.separation is None else _by_pairs
    )
    above, below = side(network, order, True), side(network, order, False)
    earliest = running_sum(span) - span if side is _by_span else 0 * span

    def down(passed: Array, turn: Array) -> tuple[Array, Array]:
        high = jnp.minimum(above.limit(passed, turn), segments - 1)
        allowed = lookup(network.last_start, get(order, turn), jnp.maximum(high, 0))
        latest = jnp.where(allowed >= get(earliest, turn), jnp.minimum(allowed, high), high)
        return above.add(passed, turn, latest), latest

    def up(passed: Array, turn: Array) -> tuple[Array, Array]:
        high = get(latest, turn)
        wanted = jnp.maximum(below.limit(passed, turn), jnp.minimum(get(aims, turn), high))
        allowed = lookup(network.next_start, get(order, turn), jnp.maximum(wanted, 0))
        fits = allowed <= high
        start = jnp.where(fits, allowed, wanted)
        return below.add(passed, turn, start), jnp.where(fits, start, -1)

    turns = jnp.arange(len(order), dtype=jnp.int32)
    _, latest = lax.scan(down, above.none, turns, reverse=True)
    return lax.scan(up, below.none, turns)[1]


def _by_span(network: Network, order: Array, above: bool) -> _Side:
    """Only the last carrier counts."""
    span, far = lookup(network.span, order), jnp.full_like(order[0], bits.NOWHERE)
    if above:
        return _Side(far, lambda last, turn: last - get(span, turn), lambda _, __, start: start)
    return _Side(-far, lambda end, _: end, lambda _, turn, start: start + get(span, turn))


def _by_channels(network: Network, order: Array, above: bool) -> _Side:
    """For each kind of carrier (K, B), the nearest edge of its rivals counts, in ticks."""
    channels = network.channels
    assert channels is not None
    low, high, kind = (
        lookup(table, order) for table in (channels.low, channels.high, channels.kind)
    )
    rivals = lookup(channels.rivals, order).swapaxes(1, 2)

    def limit(edges: Array, turn: Array) -> Array:
        edge = in_order(edges, get(kind, turn)[None])[0]
        return (
            edge - get(high, turn) >> TICK_BITS if above else -(get(low, turn) - edge >> TICK_BITS)
        )

    def add(edges: Array, turn: Array, start: Array) -> Array:
        start = jnp.maximum(start, -bits.NOWHERE)  # so that the ticks do not overflow
        edge = ((start << TICK_BITS) + get(low if above else high, turn))[None]
        return jnp.where(get(rivals, turn) & (edge < edges if above else edge > edges), edge, edges)

    far = jnp.full(rivals.shape[1:], bits.NOWHERE << TICK_BITS, jnp.int32)
    return _Side(far if above else -far, limit, add)


def _by_pairs(network: Network, order: Array, above: bool) -> _Side:
    """The start of every carrier (N, B) counts."""
    far = bits.NOWHERE if above else -bits.NOWHERE

    def limit(others: Array, turn: Array) -> Array:
        out = lookup(network.separation, get(order, turn)[None], order)
        back = lookup(network.separation, order, get(order, turn)[None])
        limits = jnp.where(out + back > 0, others - out if above else others + back, far)
        return fold(jnp.minimum if above else jnp.maximum, limits)

    return _Side(jnp.full_like(order, far), limit, put)

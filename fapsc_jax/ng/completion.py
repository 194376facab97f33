"""Completion: place the carriers that the network left out. The paper has no such step.

Each missing carrier is aimed at a random free segment. That fixes an order of all the carriers,
and they are moved as little as it takes to make room. If that order has a valid plan, this finds
it. Arrays are (N, B), for B individuals.
"""

import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.ng import bits, draws
from fapsc_jax.ng.network import Network
from fapsc_jax.runtime.indexing import (
    by_carrier,
    in_order,
    lookup,
    sorting_order,
    with_row,
)
from fapsc_jax.runtime.kernels import fold, native, running_sum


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
    # (N, 1) or (N, N): how far each carrier's cover extends for each of the others.
    extents = network.span[:, None] if network.separation is None else network.separation

    def uncover(free: Array, carrier: tuple[Array, Array]) -> tuple[Array, None]:
        start, extent = carrier[0][None], carrier[1][:, None]
        return free & ~bits.between(start, jnp.where(start < 0, 0, start + extent), words), None

    band = bits.below(jnp.full((extents.shape[1], starts.shape[1]), segments, jnp.int32), words)
    free, _ = lax.scan(uncover, band, (starts, extents))
    free = jnp.where(bits.count_on(free)[:, None] > 0, free, band)
    return bits.nth_on(free, draws.below(random, bits.count_on(free)))


@native
def _close_up(network: Network, aims: Array, order: Array) -> Array:
    """Starts near `aims` that keep this order; -1 for a carrier that lands where it may not.

    A pass down the band finds the latest start that leaves room for all above, and a pass up
    takes the start nearest the aim that lies between that and the carriers below.
    """
    segments, span = network.shape[1], lookup(network.span, order)
    by_span = network.separation is None
    earliest = running_sum(span) - span if by_span else 0 * span

    def limit(others: Array, carrier: Array, above: bool) -> Array:
        """The tightest limit that the `others` (N, B) on one side put on this carrier's start."""
        assert network.separation is not None
        out = lookup(network.separation, carrier[None], order)
        back = lookup(network.separation, order, carrier[None])
        if above:
            return fold(jnp.minimum, jnp.where(out + back > 0, others - out, bits.NOWHERE))
        return fold(jnp.maximum, jnp.where(out + back > 0, others + back, -bits.NOWHERE))

    def down(above: Array, turn: Array) -> tuple[Array, Array]:
        carrier = order[turn]
        high = above - span[turn] if by_span else limit(above, carrier, True)
        high = jnp.minimum(high, segments - 1)
        allowed = lookup(network.last_start, carrier, jnp.maximum(high, 0))
        latest = jnp.where(allowed >= earliest[turn], jnp.minimum(allowed, high), high)
        return latest if by_span else with_row(above, latest, turn), latest

    def up(below: Array, turn: Array) -> tuple[Array, Array]:
        carrier = order[turn]
        low = below if by_span else limit(below, carrier, False)
        wanted = jnp.maximum(low, jnp.minimum(aims[turn], latest[turn]))
        allowed = lookup(network.next_start, carrier, jnp.maximum(wanted, 0))
        fits = allowed <= latest[turn]
        start = jnp.where(fits, allowed, wanted)
        below = start + span[turn] if by_span else with_row(below, start, turn)
        return below, jnp.where(fits, start, -1)

    turns = jnp.arange(len(order), dtype=jnp.int32)
    far = jnp.full_like(order[0] if by_span else order, bits.NOWHERE)
    _, latest = lax.scan(down, far, turns, reverse=True)
    return lax.scan(up, -far, turns)[1]

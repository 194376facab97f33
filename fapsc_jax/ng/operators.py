"""The genetic operators of the paper's section 3.2. An individual is packed, (N, W) uint32."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

from fapsc_jax.ng import bits, draws
from fapsc_jax.ng.fitness import best_of, relative_costs
from fapsc_jax.ng.indexing import lookup

_FLIPS_A_ROUND = 32


def roulette(key: Array, scores: Array, count: int) -> Array:
    """Draw `count` individuals with chances inverse to their costs. Zero costs share the wheel."""
    costs = relative_costs(scores)
    share = jnp.where(costs == costs.min(), 1, costs.min() / costs)
    wheel = jnp.cumsum((share * 2 ** (30 - len(costs).bit_length())).astype(jnp.int32))
    spins = draws.below(draws.words(key, (count,)), wheel[-1])
    return jnp.searchsorted(wheel, spins, side="right", method="scan_unrolled").astype(jnp.int32)


def tournament(key: Array, scores: Array, count: int, size: int) -> Array:
    """Draw `count` individuals, each the best of `size` that are drawn at random."""
    entrants = draws.below(draws.words(key, (count, size)), len(scores))
    return jax.vmap(lambda group: group[best_of(lookup(scores, group))])(entrants)


def crossover(key: Array, couple: Array, rate: ArrayLike, segments: int) -> Array:
    """With chance `rate`, swap the tails of a `couple` (2, N, W) from a random bit of the N·M."""
    length = couple.shape[1] * segments
    chance, place = draws.words(key, (2,))
    cut = jnp.where(draws.uniform(chance) < rate, 1 + draws.below(place, length - 1), length)
    row, word = (lax.broadcasted_iota(jnp.int32, couple.shape, axis) for axis in (1, 2))
    head = bits.low_bits(cut - row * segments - word * bits.WORD)
    return couple & head | couple[::-1] & ~head


def survival_table(rate: float, length: int) -> np.ndarray:
    """The chance that none of 2^k bits flips, for each k that a string of `length` needs."""
    return ((1 - rate) ** 2.0 ** np.arange(length.bit_length())).astype(np.float32)


def mutation(key: Array, individual: Array, survival: ArrayLike, segments: int) -> Array:
    """Flip each bit with the chance that `survival_table` was given.

    The gaps between flips are geometric, so drawing those takes one number a flip, not one a bit.
    """
    length = len(individual) * segments

    def flip_some(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        round_, last, flips = state
        random = draws.words(key, (_FLIPS_A_ROUND,), round_ * _FLIPS_A_ROUND)
        places = last + jnp.cumsum(1 + _geometric(random, jnp.asarray(survival)), dtype=jnp.int32)
        row, column = lax.div(places, jnp.int32(segments)), lax.rem(places, jnp.int32(segments))
        bit = jnp.uint32(1) << (column & 31).astype(jnp.uint32)
        return round_ + 1, places[-1], flips.at[row, column >> 5].add(bit, mode="drop")

    start = jnp.int32(0), jnp.int32(-1), jnp.zeros_like(individual)
    return individual ^ lax.while_loop(lambda state: state[1] < length, flip_some, start)[2]


def _geometric(random: Array, survival: Array) -> Array:
    """Invert the distribution by bisection: products round alike on every device, unlike logs."""
    chance = draws.uniform(random)
    gap, survives = jnp.zeros(random.shape, jnp.int32), jnp.ones_like(chance)
    for k in reversed(range(len(survival))):
        longer = survives * survival[k] > chance
        gap = jnp.where(longer, gap + (1 << k), gap)
        survives = jnp.where(longer, survives * survival[k], survives)
    return gap

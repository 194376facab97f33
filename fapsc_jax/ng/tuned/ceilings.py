"""How a search that lowers a sum serves the objective `largest`: it avoids the high starts."""

import jax.numpy as jnp
from jax import Array

from fapsc_jax.ng.fitness import Costs
from fapsc_jax.runtime import draws
from fapsc_jax.runtime.indexing import lookup


def draw_ceilings(key: Array, costs: Costs, best: Array, count: int) -> Array:
    """(B,): the highest level that each child should use; any, if only the total counts.

    It is the level of the `best` (N,) plan, to lower the total, or a random way below.
    """
    levels = lookup(costs.level, jnp.arange(len(best), dtype=jnp.int32), jnp.maximum(best, 0))
    peak = jnp.where((best >= 0).all(), levels.max(), costs.level.max())
    depth, scale = draws.words(key, (2, count))
    ceilings = peak - draws.below(depth, 1 + ((peak + 3) >> (2 + draws.below(scale, 8))))
    return jnp.where(costs.by_largest, ceilings, costs.level.size)

"""Plans where lanes clash: solve one set of rivals at a time, around all the other carriers."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact.context import Context
from fapsc_jax.exact.heuristics.assignment import random_clique
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.refinement.passes import refine

_PASSES = 2


def solve_cliques(
    incumbent: Incumbent, context: Context, random: np.random.Generator
) -> Iterator[None]:
    """Each set is solved again only once the plan has changed. C must be one of real edges."""
    solved: set[tuple[bytes, bytes]] = set()
    while True:
        if (plan := incumbent.plan) is not None:
            free, part = random_clique(incumbent.instance, plan, random)
            if (task := (free.tobytes(), part.allowed.sum(axis=1).tobytes())) not in solved:
                solved.add(task)
                best, intervals = Incumbent(part), part.intervals()
                best.offer(plan[free])
                yield from refine(best, intervals, context, random, _PASSES)
                plan = plan.copy()
                plan[free] = np.array(best.plan)
                incumbent.offer(plan)
        context.count(20 * incumbent.instance.allowed.size + 10**7)
        yield

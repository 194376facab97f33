"""Better plans by solving a few carriers at a time exactly, around all the others.

C must be one of real edges. These searches prove nothing, and never end.
"""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact.context import Context
from fapsc_jax.exact.heuristics.assignment import random_clique
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import Instance
from fapsc_jax.exact.refinement.passes import refine

_PASSES = 2
_FREED = 11  # carriers


def solve_cliques(
    incumbent: Incumbent, context: Context, random: np.random.Generator
) -> Iterator[None]:
    """Where lanes clash: each set of rivals in turn, and again once the plan has changed."""
    solved: set[tuple[bytes, bytes]] = set()
    while True:
        if (plan := incumbent.plan) is not None:
            free, part = random_clique(incumbent.instance, plan, random)
            task = free.tobytes(), part.allowed.sum(axis=1).tobytes()
            if len(free) and task not in solved:
                solved.add(task)
                yield from _solve(incumbent, plan, free, part, context, random)
        context.count(20 * incumbent.instance.allowed.size + 10**7)
        yield


def solve_stretches(
    incumbent: Incumbent, context: Context, random: np.random.Generator
) -> Iterator[None]:
    """A few runs of neighbours in the band."""
    instance = incumbent.instance
    while True:
        if (plan := incumbent.plan) is not None:
            order, chosen = np.argsort(plan), np.zeros(len(plan), bool)
            while chosen.sum() < min(_FREED, len(plan)):
                length = random.integers(2, 6)
                first = random.integers(1 - length, len(plan))
                chosen[order[max(first, 0) : first + length]] = True
            free = np.flatnonzero(chosen)
            part = instance.part(free, np.flatnonzero(~chosen), plan)
            yield from _solve(incumbent, plan, free, part, context, random)
        context.count(10**6)
        yield


def _solve(
    incumbent: Incumbent,
    plan: np.ndarray,
    free: np.ndarray,
    part: Instance,
    context: Context,
    random: np.random.Generator,
) -> Iterator[None]:
    best = Incumbent(part)
    best.offer(plan[free])
    yield from refine(best, part.intervals(), context, random, _PASSES)
    plan = plan.copy()
    plan[free] = np.array(best.plan)
    incumbent.offer(plan)

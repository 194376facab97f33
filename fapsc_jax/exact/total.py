"""The objective `total`: solve each independent group of carriers by the means that suits it."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact import subsets
from fapsc_jax.exact.beam import greedy_plan
from fapsc_jax.exact.instance import add
from fapsc_jax.exact.standing import Standing
from fapsc_jax.exact.workshop import Workshop


def least_total(standing: Standing, workshop: Workshop, any_plan: bool = False) -> Iterator[None]:
    """Improve `standing` until it is proven or, with `any_plan`, has a plan. Pauses often."""
    if standing.proven:
        return
    instance, nobody = standing.instance, np.zeros(0, np.int64)
    groups = list(instance.groups())
    parts = [Standing(instance.part(group, nobody, nobody)) for group in groups]
    for group, part in zip(groups, parts, strict=True):
        part.offer(None if standing.plan is None else standing.plan[group])
        if subsets.is_small(part.instance):
            part.offer(subsets.best_plan(part.instance))
            part.proven = True
        else:
            part.offer(greedy_plan(part.instance))
    searches = {part: _prove(part, workshop) for part in parts}
    while True:
        standing.raise_bound(add([part.bound for part in parts]))
        if all(part.plan is not None for part in parts):
            plan = np.zeros(len(instance.allowed), np.int64)
            plan[np.concatenate(groups)] = np.concatenate([part.plan for part in parts])
            standing.offer(plan)
        hopeless = any(part.proven and part.plan is None for part in parts)
        standing.proven |= hopeless or all(part.proven for part in parts)
        if standing.proven or (any_plan and standing.plan is not None):
            return
        yield
        for part in [part for part in parts if part.plan is None] or parts:
            next(searches[part], None)


def _prove(part: Standing, workshop: Workshop) -> Iterator[None]:
    if not part.proven:
        engine = workshop.engine
        from fapsc_jax.exact.prover import prove

        yield from prove(part, engine, workshop.random)

"""The objective `total`: solve each independent group of carriers by the means that suits it."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact import subsets
from fapsc_jax.exact.context import Context
from fapsc_jax.exact.heuristics.beam import greedy_plan
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import add


def least_total(incumbent: Incumbent, context: Context, any_plan: bool = False) -> Iterator[None]:
    """Improve `incumbent` until it is proven or, with `any_plan`, has a plan. Pauses often."""
    if incumbent.proven:
        return
    instance, nobody = incumbent.instance, np.zeros(0, np.int64)
    groups = list(instance.groups())
    parts = [Incumbent(instance.part(group, nobody, nobody)) for group in groups]
    for group, part in zip(groups, parts, strict=True):
        part.offer(None if incumbent.plan is None else incumbent.plan[group])
        if subsets.is_small(part.instance):
            part.offer(subsets.best_plan(part.instance))
            part.proven = True
        else:
            part.offer(greedy_plan(part.instance))
    searches = {part: _prove(part, context) for part in parts}
    while True:
        incumbent.raise_bound(add([part.bound for part in parts]))
        if all(part.plan is not None for part in parts):
            plan = np.zeros(len(instance.allowed), np.int64)
            plan[np.concatenate(groups)] = np.concatenate([part.plan for part in parts])
            incumbent.offer(plan)
        hopeless = any(part.proven and part.plan is None for part in parts)
        incumbent.proven |= hopeless or all(part.proven for part in parts)
        if incumbent.proven or (any_plan and incumbent.plan is not None):
            return
        yield
        for part in [part for part in parts if part.plan is None] or parts:
            next(searches[part], None)


def _prove(part: Incumbent, context: Context) -> Iterator[None]:
    if not part.proven:
        engine = context.engine
        from fapsc_jax.exact.tree.branch_and_bound import prove

        yield from prove(part, engine, context.random)

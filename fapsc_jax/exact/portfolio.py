"""Share the work on one connected set of carriers between the two exact searches."""

import math
from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact.context import Context
from fapsc_jax.exact.heuristics.assignment import reassign
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import Instance, Intervals
from fapsc_jax.exact.refinement.classes import Classes, classes_of
from fapsc_jax.problem.edges import find_edges

_WIDE = 10  # segments
_FEW_CARRIERS = 40
_FEW_STARTS = 100_000

Search = Iterator[None]


def prove(incumbent: Incumbent, context: Context, random: np.random.Generator) -> Search:
    """Improve `incumbent` until it is proven, pausing after each piece of work."""
    yield from _exact_searches(incumbent, context, random)
    # Under a cap they can run out of memory or of bits, and then there is only local search.
    while not incumbent.proven:
        if incumbent.plan is not None and find_edges(incumbent.instance.separation):
            incumbent.offer(reassign(incumbent.instance, incumbent.plan, random, 2))
        context.count(10**7)
        yield


def _exact_searches(incumbent: Incumbent, context: Context, random: np.random.Generator) -> Search:
    instance = incumbent.instance
    intervals, tree = instance.intervals(), _tree(incumbent, context, random)
    if (intervals.separation() != instance.separation).any():
        capped = instance.max_moves is not None
        yield from _clashes(incumbent, intervals, context, random) if capped else tree
        return
    classes = classes_of(instance, intervals)
    refinement = _refinement(incumbent, intervals, classes, context, random)
    few = len(instance.allowed) <= _FEW_CARRIERS
    if instance.max_moves is not None:
        yield from refinement
    elif _is_like_a_list(instance, classes):
        lead = 3e8 if instance.allowed.size <= _FEW_STARTS else math.inf
        yield from _in_turn(incumbent, context, refinement, tree, lead)
    else:
        yield from _in_turn(incumbent, context, tree, refinement, 5e7 if few else math.inf)


def _is_like_a_list(instance: Instance, classes: Classes) -> bool:
    """Real edges, alike carriers, or wide ones with slack: all make ties that multiply a tree."""
    count, segments = instance.allowed.shape
    span = instance.lanes.span
    loose = np.median(span) >= _WIDE and span.sum() < 0.98 * segments
    return classes.intervals.ticks > 1 or len(classes.need) <= 0.8 * count or bool(loose)


def _in_turn(
    incumbent: Incumbent, context: Context, first: Search, second: Search, lead: float
) -> Search:
    """`first` alone for `lead` steps or until it gives up, and then equal shares."""
    spent = {first: -lead, second: 0.0}
    while spent and not incumbent.proven:
        search, before = min(spent, key=spent.__getitem__), context.steps
        if next(search, False) is False:
            del spent[search]
        else:
            spent[search] += context.steps - before + 1
        yield


def _tree(incumbent: Incumbent, context: Context, random: np.random.Generator) -> Search:
    engine = context.engine
    from fapsc_jax.exact.tree.branch_and_bound import branch_and_bound

    yield from branch_and_bound(incumbent, engine, random)


def _refinement(
    incumbent: Incumbent,
    intervals: Intervals,
    classes: Classes,
    context: Context,
    random: np.random.Generator,
) -> Search:
    with context.meter.compiling():
        from fapsc_jax.exact.refinement.passes import Refinement

    yield from Refinement(incumbent, intervals, classes, context, random).run()


def _clashes(
    incumbent: Incumbent, intervals: Intervals, context: Context, random: np.random.Generator
) -> Search:
    with context.meter.compiling():
        from fapsc_jax.exact.refinement.clashes import branch_on_clashes

    yield from branch_on_clashes(incumbent, intervals, context, random)

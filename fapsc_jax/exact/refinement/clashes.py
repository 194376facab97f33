"""A cap on moves where C says more than the lanes do, as between linear and circular polarisation.

Solve the lanes alone. If two carriers of that plan clash, split on a run of starts around one of
them: either it starts elsewhere, or all the others keep clear of the whole run.
"""

import heapq
import itertools
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from fapsc_jax.exact.context import Context
from fapsc_jax.exact.heuristics.assignment import reassign
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.instance import Instance, Intervals
from fapsc_jax.exact.refinement.passes import refine
from fapsc_jax.problem.edges import find_edges
from fapsc_jax.problem.lanes import clashing
from fapsc_jax.problem.model import Cost


class _Run(NamedTuple):
    """A carrier starts `inside` these segments, or outside them."""

    carrier: int
    first: int
    last: int
    inside: bool


_Node = tuple[_Run, ...]


def branch_on_clashes(
    incumbent: Incumbent, intervals: Intervals, context: Context, random: np.random.Generator
) -> Iterator[None]:
    """Best first, with a dive for a plan from the first node and then ever more seldom."""
    instance, ticket = incumbent.instance, itertools.count()
    has_edges = find_edges(instance.separation) is not None

    def solved(node: _Node) -> Generator[None, None, Incumbent]:
        relaxed = instance._replace(
            allowed=_allowed(instance, node), separation=intervals.separation()
        )
        lanes = Incumbent(relaxed, incumbent.total)
        if not lanes.proven:
            for _ in refine(lanes, intervals, context, random):
                if not node:
                    incumbent.raise_bound(lanes.bound)
                yield
        if lanes.plan is not None and not _runs_to_split(instance, lanes.plan):
            incumbent.offer(lanes.plan)
        return lanes

    def dive(node: _Node, plan: np.ndarray | None) -> Iterator[None]:
        while plan is not None and (runs := _runs_to_split(instance, plan)):
            node += _compatible(instance, plan, runs)
            plan = (yield from solved(node)).plan
        for _ in range(8 * (has_edges and incumbent.plan is not None)):
            assert incumbent.plan is not None
            incumbent.offer(reassign(instance, incumbent.plan, random, 2))
            yield

    waiting: list[tuple[Cost, int, _Node]] = [(incumbent.bound, 0, ())]
    undecided: list[Cost] = []  # the bounds of nodes that no pass could settle
    for number in itertools.count(1):
        bounds = [top[0] for top in waiting[:1]] + undecided
        incumbent.proven |= not bounds
        if bounds:
            incumbent.raise_bound(min(bounds))
        if incumbent.proven or not waiting:
            return
        bound, _, node = heapq.heappop(waiting)
        lanes = yield from solved(node)
        bound = max(bound, lanes.bound)
        if lanes.plan is not None and (runs := _runs_to_split(instance, lanes.plan)):
            for inside in (False, True):
                child = (*node, runs[0]._replace(inside=inside))
                heapq.heappush(waiting, (bound, -next(ticket), child))
            if number.bit_count() == 1:
                yield from dive(node, lanes.plan)
        elif not lanes.proven:
            undecided.append(bound)
        yield


def _allowed(instance: Instance, node: _Node) -> np.ndarray:
    allowed, separation = instance.allowed.copy(), instance.separation
    starts = np.arange(allowed.shape[1])
    for i, first, last, inside in node:
        allowed[i] &= ((first <= starts) & (starts <= last)) == inside
        if inside:
            low, high = last - separation[:, i, None], first + separation[i, :, None]
            allowed &= (starts <= low) | (high <= starts)
    return allowed


def _runs_to_split(instance: Instance, plan: np.ndarray) -> list[_Run]:
    """For each pair that clashes, a run around one carrier that clashes all along with the other's
    start. A carrier that stays has a run of one, which keeps the other away altogether."""
    stays, runs = plan == instance.today, []
    for pair in np.argwhere(np.triu(clashing(instance.separation, plan), 1)).tolist():
        i, p = sorted(pair, key=lambda carrier: not stays[carrier])
        below = (plan[i] - plan[p] + instance.separation[i, p] - 1) // 2 * ~stays[i]
        above = (plan[p] - plan[i] + instance.separation[p, i] - 1) // 2 * ~stays[i]
        runs.append(_Run(i, plan[i] - below, plan[i] + above, True))
    return runs


def _compatible(instance: Instance, plan: np.ndarray, runs: list[_Run]) -> _Node:
    """Hold in place as many of the runs' carriers as do not clash with each other."""
    clashes = clashing(instance.separation, plan)
    held: list[int] = []
    for run in runs:
        if not clashes[run.carrier, held].any():
            held.append(run.carrier)
    return tuple(_Run(i, plan[i], plan[i], True) for i in set(held))

"""The method `auto`: one run for each objective, and when to stop it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fapsc_jax.exact.beam import greedy_plan
from fapsc_jax.exact.instance import Instance, instance_of
from fapsc_jax.exact.standing import Standing
from fapsc_jax.exact.thresholds import Thresholds
from fapsc_jax.exact.total import Workshop, least_total
from fapsc_jax.problem.model import Cost, cost_tables
from fapsc_jax.problem.search import Meter, Request, Snapshot

_HEAD_START = 10**9  # steps for the largest alone, before the total has its turns
_NO_PLAN = "the search has ruled out every way to place all the carriers"


class _State(NamedTuple):
    plan: np.ndarray | None
    cost: Cost | None  # of that plan, as the bound counts it
    bound: Cost | None
    proven: bool
    may_stop: bool = True  # at a small gap


def search(request: Request, meter: Meter) -> Iterator[Snapshot]:
    """Runs follow one another, and share the time limit equally."""
    settings, count = request.settings, len(request.runs)
    instance, tables = instance_of(request.problem), cost_tables(request.problem)
    start = None if settings.start is None else np.array(settings.start, np.int64)
    budget = math.inf if settings.work is None else settings.work * 10**6
    plans: list[np.ndarray | None] = [start] * count
    histories: list[tuple[tuple[int, Cost], ...]] = [()] * count
    bound, proven = None, False

    def snapshot(done: float, reason: str | None = None) -> Snapshot:
        return Snapshot(tuple(plans), tuple(histories), done, bound, proven, reason)

    for k, run in enumerate(request.runs):
        workshop = Workshop(settings, meter, np.random.default_rng([request.seed, run]))
        reason = None
        for state in _run(request.objective, instance, tables.largest, start, workshop):
            if state.plan is not None:
                plans[k] = state.plan
                peak = tables.largest[np.arange(len(state.plan)), state.plan].max().item()
                cost = state.cost if request.objective == "total" else peak
                if not histories[k] or cost < histories[k][-1][1]:
                    histories[k] += ((workshop.steps // 10**6, cost),)
            if not proven:
                # For largest-then-total a bound speaks of its own run's plan, and of no better.
                own = request.objective == "largest-then-total"
                bound = state.bound if own or bound is None else max(bound, state.bound)
                proven = state.proven
            if state.proven:
                reason = _NO_PLAN if state.plan is None else None
            elif (
                settings.gap
                and state.may_stop
                and state.cost
                and state.cost - state.bound <= settings.gap * state.cost
            ):
                reason = "gap reached"
            elif workshop.steps >= budget:
                reason = "work budget spent"
            elif k + 1 < count and meter.elapsed() > meter.limit * (k + 1) / count:
                reason = "time limit reached"
            yield snapshot((k + min(workshop.steps / budget, 1)) / count, reason)
            if reason:
                break
        if reason == _NO_PLAN:
            return


def _run(
    objective: str,
    instance: Instance,
    largest: np.ndarray,
    start: np.ndarray | None,
    workshop: Workshop,
) -> Iterator[_State]:
    """States, the last of them proven."""
    if objective == "total":
        standing = Standing(instance)
        standing.offer(start)
        for _ in _and_once_more(least_total(standing, workshop)):
            yield _State(standing.plan, standing.total, standing.bound, standing.proven)
        return
    peaks = Thresholds(instance, largest)
    peaks.offer(start)
    peaks.offer(greedy_plan(instance))
    if objective == "largest":
        for _ in _and_once_more(peaks.search(workshop)):
            yield _State(peaks.plan, peaks.peak, peaks.bound, peaks.proven)
    else:
        yield from _largest_then_total(peaks, workshop)


def _largest_then_total(peaks: Thresholds, workshop: Workshop) -> Iterator[_State]:
    """If the least peak resists proof, take turns, so that the total is good whenever we stop."""
    peak_search, peak = peaks.search(workshop), None
    while peaks.plan is None:
        yield _State(None, None, None, peaks.proven)
        if peaks.proven:
            return
        next(peak_search, None)
    while True:
        if peak != peaks.peak:
            peak, standing = peaks.peak, Standing(peaks.under(peaks.level))
            standing.offer(peaks.plan)
            total_search, lead = least_total(standing, workshop), 0
        proven = peaks.proven and standing.proven
        yield _State(standing.plan, standing.total, standing.bound, proven, peaks.proven)
        if proven:
            return
        before = workshop.steps
        if not peaks.proven and (standing.proven or before < _HEAD_START or lead > 0):
            next(peak_search, None)
            lead -= workshop.steps - before if before >= _HEAD_START else 0
        else:
            next(total_search, None)
            peaks.offer(standing.plan)
            lead += workshop.steps - before


def _and_once_more(pauses: Iterator[None]) -> Iterator[None]:
    yield from pauses
    yield

"""Find the best plan for a study, never worse than a valid plan of today's."""

import math
import time
from dataclasses import replace

import numpy as np

from fapsc_jax.planning.assessment import Comparison, Score, assess
from fapsc_jax.planning.conflicts import explain
from fapsc_jax.planning.defaults import check_step
from fapsc_jax.planning.front import Front
from fapsc_jax.planning.model import Study
from fapsc_jax.planning.outcome import FrontPoint, Method, Outcome
from fapsc_jax.planning.raster import Raster
from fapsc_jax.planning.search import Search, Watcher
from fapsc_jax.planning.settle import settle
from fapsc_jax.planning.stages import run_stages

_AUTO = Method()
_FREE_SHARE = 0.25  # of the time, for the plan itself, when a front follows
_EXPLAINING = 1.0, 10.0  # seconds, at least and at most


def find_plan(
    study: Study,
    step: int,
    objective: str,
    time_limit: float,
    progress: Watcher = None,
    method: Method = _AUTO,
    front: bool = False,
) -> Outcome:
    """Search for `time_limit` seconds, and then tidy up. Ctrl-C gives the best plan so far."""
    check_step(study, step)
    entry = time.perf_counter()
    deadline = entry + time_limit
    today = assess(study, study.today)
    best = None if today.violations else today

    tried: list[Search] = []
    for aligned in (False, True):
        # Alignment moves nearly every carrier, so it is the last resort of a very full band.
        raster = Raster(study, step, aligned=aligned)
        if tried and (raster.offsets == tried[0].raster.offsets).all():
            break
        until = entry + _FREE_SHARE * time_limit if front else deadline
        search = Search(raster, None if best is None else best.centres, method, until, progress)
        run_stages(search, objective)
        tried.append(search)
        if search.starts is not None:
            found = _checked(search, trade=method.name == "auto" and objective != "largest")
            best = min(best or found, found, key=lambda score: _rank(score, today, objective))
        if best is not None or search.interrupted:
            break

    interrupted, reason = search.interrupted, search.reason
    points: tuple[FrontPoint, ...] = ()
    if best is not None:
        status = "optimal" if search.status == "optimal" else "feasible"
        if front:
            curve = Front(search.raster, best, search.bound, method.seed)
            interrupted = interrupted or curve.search(entry, deadline, progress)
            points = curve.points()
            best = points[-1].score
    elif all(attempt.status == "infeasible" for attempt in tried):
        left = float(np.clip(deadline - time.perf_counter(), *_EXPLAINING))
        status, reason = "infeasible", _why_not(study, step, today, time.perf_counter() + left)
    else:
        status = "unknown"
        reason = next(attempt.reason for attempt in tried if attempt.status != "infeasible")
    bound = search.bound
    if best is not None and bound is not None:  # rounding must not lift it past the plan
        bound = min(bound, best.largest if objective == "largest" else best.cost)
    return Outcome(
        status=status,
        comparison=None if best is None else Comparison(study, today, best),
        objective=objective,
        step=step,
        reason=reason,
        lower_bound=bound,
        seconds=time.perf_counter() - entry,
        trace=tuple(search.trace),
        interrupted=interrupted,
        method=method.name,
        front=points,
    )


def _checked(search: Search, trade: bool) -> Score:
    assert search.starts is not None
    raster, starts = search.raster, search.starts
    if not search.interrupted:
        starts = settle(raster, starts, search.allowed, trade)
    return raster.score(starts)


def _rank(score: Score, today: Score, objective: str) -> tuple[float, ...]:
    costs = {"total": [score.cost], "largest": [score.largest]}
    tied = (float(f"{cost:.9g}") for cost in costs.get(objective, [score.largest, score.cost]))
    return (*tied, int((score.centres != today.centres).sum()))


def _why_not(study: Study, step: int, today: Score, deadline: float) -> str:
    """If the cap on moves is all that is in the way, how many are needed."""
    if study.max_moves is None:
        return explain(study, step, deadline)
    free = replace(study, max_moves=None)
    result = Search(Raster(free, step), None, _AUTO, deadline).fewest_moves()
    assert result
    if result.status == "infeasible":
        return explain(free, step, deadline)
    needed = max(math.ceil(result.lower_bound or 0), study.max_moves + 1)
    moves = "1 move" if needed == 1 else f"{needed} moves"
    return (
        f"today's frequencies break a rule ({today.violations[0]}); keeping them all takes "
        f"at least {moves}, and --max-moves is {study.max_moves}"
    )

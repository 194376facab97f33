"""Find the best plan for a study, never worse than a valid plan of today's."""

import time

from fapsc_jax.planning.assessment import Comparison, Score, assess
from fapsc_jax.planning.conflicts import explain
from fapsc_jax.planning.defaults import check_step
from fapsc_jax.planning.model import Study
from fapsc_jax.planning.outcome import Method, Outcome
from fapsc_jax.planning.raster import Raster
from fapsc_jax.planning.settle import settle
from fapsc_jax.planning.stages import Stages, Watcher

_AUTO = Method()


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
    anchored, aligned = Raster(study, step), Raster(study, step, aligned=True)

    tried: list[Stages] = []
    for raster in (anchored, aligned):
        # Alignment moves nearly every carrier, so it is the last resort of a very full band.
        if tried and (best is not None or (aligned.offsets == anchored.offsets).all()):
            break
        search = Stages(raster, None if best is None else best.centres, progress)
        search.run(objective, deadline, method)
        tried.append(search)
        if search.starts is not None:
            found = assess(study, settle(anchored, search.at_starts(raster.centres)))
            if found.violations:
                raise RuntimeError(f"the planner made an invalid plan: {found.violations[0]}")
            best = min(best or found, found, key=lambda score: _rank(score, today, objective))
        if search.interrupted:
            break

    stopped = "interrupted" if search.interrupted else "time limit reached"
    if best is not None:
        status, reason = ("optimal", None) if search.status == "optimal" else ("feasible", stopped)
    elif all(attempt.status == "infeasible" for attempt in tried):
        status, reason = "infeasible", explain(study, step, max(deadline, time.perf_counter() + 1))
    else:
        status, reason = "unknown", stopped
    return Outcome(
        status=status,
        comparison=None if best is None else Comparison(study, today, best),
        objective=objective,
        step=step,
        reason=reason,
        lower_bound=search.bound,
        seconds=time.perf_counter() - entry,
        trace=tuple(search.trace),
        interrupted=search.interrupted,
        method=method.name,
    )


def _rank(score: Score, today: Score, objective: str) -> tuple[float, ...]:
    costs = {"total": [score.total], "largest": [score.largest]}
    tied = (float(f"{cost:.9g}") for cost in costs.get(objective, [score.largest, score.total]))
    return (*tied, int((score.centres != today.centres).sum()))

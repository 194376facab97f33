"""Find the best plan for a study, never worse than a valid plan of today's."""

import time
from dataclasses import dataclass

from fapsc_jax.planning.assessment import Comparison, Score, assess
from fapsc_jax.planning.conflicts import explain
from fapsc_jax.planning.defaults import check_step
from fapsc_jax.planning.model import Study
from fapsc_jax.planning.raster import ALIGNED, CLOSE, WHOLE, Raster
from fapsc_jax.planning.settle import settle
from fapsc_jax.planning.stages import Stages, Watcher
from fapsc_jax.problem.result import Progress


@dataclass(frozen=True)
class Outcome:
    """`optimal` and `infeasible` are proven for segments of `step` hertz. Costs are linear I/C."""

    status: str
    comparison: Comparison | None
    objective: str
    step: int
    reason: str | None
    lower_bound: float | None
    seconds: float
    trace: tuple[Progress, ...]
    interrupted: bool


def find_plan(
    study: Study, step: int, objective: str, time_limit: float, progress: Watcher = None
) -> Outcome:
    """Search for `time_limit` seconds at most. Ctrl-C gives the best plan so far."""
    check_step(study, step)
    entry = time.perf_counter()
    deadline = entry + time_limit
    today = assess(study, study.today)
    best = None if today.violations else today
    whole, close = Raster(study, step, WHOLE), Raster(study, step, CLOSE)
    # Whole segments solve fastest, but may part neighbours that are far enough apart today.
    homes = (study.today - whole.centres[:, 0]) // step
    parts_neighbours = (whole.crowded(homes) & ~close.crowded(homes)).any()

    tried: list[Stages] = []
    for raster in _distinct([whole, close, Raster(study, step, ALIGNED)]):
        if best is not None and tried and not (raster is close and parts_neighbours):
            break
        search = Stages(raster, None if best is None else best.centres, progress)
        halved = raster is whole and parts_neighbours
        search.run(objective, (entry + deadline) / 2 if halved else deadline)
        tried.append(search)
        if search.starts is not None:
            found = assess(study, settle(close, search.at_starts(raster.centres)))
            if found.violations:
                raise RuntimeError(f"the planner made an invalid plan: {found.violations[0]}")
            best = min(best or found, found, key=lambda score: _rank(score, today, objective))
        if search.interrupted:
            break

    stopped = "interrupted" if search.interrupted else "time limit reached"
    if best is not None:
        status, reason = ("optimal", None) if search.status == "optimal" else ("feasible", stopped)
    elif all(attempt.status == "infeasible" for attempt in tried):
        status, reason = "infeasible", explain(study, step, deadline)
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
    )


def _distinct(rasters: list[Raster]) -> list[Raster]:
    """Where every edge falls between segments, the packings are one and the same."""
    unique: dict[bytes, Raster] = {}
    for raster in rasters:
        unique.setdefault(raster.offsets.tobytes() + raster.separation.tobytes(), raster)
    return list(unique.values())


def _rank(score: Score, today: Score, objective: str) -> tuple[float, ...]:
    costs = {"total": [score.total], "largest": [score.largest]}
    tied = (float(f"{cost:.9g}") for cost in costs.get(objective, [score.largest, score.total]))
    return (*tied, int((score.centres != today.centres).sum()))

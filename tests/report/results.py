from fapsc_jax import Progress, Result, Run, check
from fapsc_jax.problem.result import Seconds


def result_for(problem, starts):
    """A result that holds this plan, made without a search."""
    verdict = check(problem, starts)
    assert verdict.valid
    run = Run(tuple(starts), verdict.total, verdict.largest)
    return Result(
        status="feasible",
        starts=run.starts,
        total=run.total,
        largest=run.largest,
        lower_bound=0,
        gap=1.0,
        runs=(run,),
        seconds=Seconds(0.1, 0.2),
        method="auto",
        objective="total",
        trace=(Progress(0.1, 0.5, None, 0), Progress(0.2, 1.0, run.total, 0)),
    )

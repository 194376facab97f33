"""Cut what is left of a campaign into batches, and run one."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fapsc_jax.baselines.settings import run_bytes
from fapsc_jax.campaign.study import Cell, Study, Variant
from fapsc_jax.problem.errors import InputError
from fapsc_jax.problem.model import Cost, Problem
from fapsc_jax.problem.result import Progress, Result, Run
from fapsc_jax.problem.search import History, Meter, Request
from fapsc_jax.solver.driver import drive
from fapsc_jax.solver.methods import searcher, starting_plan

# A CPU device takes its runs one at a time, so a larger batch would only lose more in a crash.
_MOST_RUNS = {"cpu": 32}
_MOST_RUNS_ELSEWHERE = 1024

Report = Callable[[float], None]  # takes the share of the work that is done


class Record(NamedTuple):
    """One finished run. All but `seconds` and `times` follow from its key."""

    row: int
    status: str
    total: Cost | None
    largest: Cost | None
    lower_bound: Cost | None
    starts: Sequence[int] | None
    history: History
    seconds: float  # its share of the batch's search time
    times: Sequence[float]  # the part of that which it took to each improvement


class Batch(NamedTuple):
    cell: Cell
    rows: range


class Hardware(NamedTuple):
    platform: str
    devices: int  # of one process
    processes: int


def runs_a_device(problem: Problem, variant: Variant, memory_mb: float) -> int:
    """How many runs fit in the budget. One run must."""
    if variant.method == "auto":  # which has no batches, and bounds its own memory
        return 1
    settings = variant.settings
    needed = run_bytes(problem, settings.population if variant.method == "ng" else settings.block)
    if needed > memory_mb * 1e6:
        raise InputError(
            f"one run of {variant.label} on {problem.name} may need {needed / 1e6:,.2f} MB; "
            f"raise memory_mb from {memory_mb:g}"
        )
    return int(memory_mb * 1e6 // needed)


def plan_batches(
    study: Study, finished: Iterable[range], memory_mb: float, hardware: Hardware
) -> Iterator[Batch]:
    """Batches for the rows that are not finished, whatever batches those came in."""
    left = np.ones(study.row_count + 1, np.int8)
    for rows in finished:
        left[rows.start : rows.stop] = 0
    widest = _MOST_RUNS.get(hardware.platform, _MOST_RUNS_ELSEWHERE)
    for cell in study.cells():
        variant = cell.variant
        size = hardware.devices * min(runs_a_device(cell.problem, variant, memory_mb), widest)
        if variant.method == "auto" or variant.time_limit < math.inf:
            size = 1  # so that each run has the whole of its limit
        edges = np.diff(left[cell.rows.start : cell.rows.stop], prepend=0, append=0)
        for begin, end in (np.flatnonzero(edges) + cell.first_row).reshape(-1, 2).tolist():
            step = min(size, -(-(end - begin) // hardware.processes))
            for first in range(begin, end, step):
                yield Batch(cell, range(first, min(first + step, end)))


def run_batch(batch: Batch, seed: int, report: Report) -> list[Record]:
    """Solve the batch's runs together. The driver checks every plan."""
    (cell, rows), variant = batch, batch.cell.variant
    runs = range(rows.start - cell.first_row, rows.stop - cell.first_row)
    meter, clock = Meter(variant.time_limit), [(0.0, 0.0)]

    def watch(now: Progress) -> None:
        # A row should not suffer for being the first of its shape, so compiling is free.
        meter.limit = variant.time_limit + meter.compile_seconds()
        clock.append((now.seconds, now.seconds - meter.compile_seconds()))
        report(now.done)

    start = starting_plan(cell.problem, variant.settings)
    request = Request(cell.problem, cell.objective, seed, runs, variant.settings, start=start)
    result = drive(variant.method, searcher(variant.method), request, meter, watch)
    seconds, records = result.seconds.search / len(runs), []
    for row, run in zip(rows, result.runs, strict=True):
        times = (
            _traced(result, clock) if variant.method == "auto" else _paced(variant, run, seconds)
        )
        records.append(
            Record(
                row,
                "unknown" if result.status == "feasible" and run.starts is None else result.status,
                run.total,
                run.largest,
                result.lower_bound,
                run.starts,
                run.history,
                round(seconds, 6),
                [round(time, 6) for time in times],
            )
        )
    return records


def _paced(variant: Variant, run: Run, seconds: float) -> list[float]:
    """The time to each improvement of a run whose steps take equally long."""
    settings = variant.settings
    steps = settings.generations if variant.method == "ng" else settings.networks
    return [seconds * (step + 1) / (steps + 1) for step, _ in run.history]


def _traced(result: Result, clock: list[tuple[float, float]]) -> list[float]:
    """The same for a run that was alone, from its trace. `clock` pairs wall and search time."""
    trace = [(point.seconds, point.best) for point in result.trace if point.best is not None]
    moments = [
        next((moment for moment, best in trace if best <= cost), math.inf)
        for _, cost in result.runs[0].history
    ]
    return np.interp(moments, *np.transpose(clock)).tolist()

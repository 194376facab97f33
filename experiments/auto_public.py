"""The default method against published answers from J. E. Beasley's OR-Library.

    python -m experiments.auto_public FOLDER

FOLDER holds wt40.txt and wtopt40.txt (Crauwels, Potts and Van Wassenhove), sch10.txt (Biskup and
Feldmann) with its bounds as sch10_upper_bounds.txt, and assign100.txt. A job is a carrier, and its
start time a segment.
"""

import argparse
import statistics
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fapsc_jax import Problem, solve
from fapsc_jax.cli.runtime import configure_jax

Cases = Iterator[tuple[Problem, int]]

SECONDS = 5


def _numbers(path: Path) -> np.ndarray:
    return np.array(path.read_text().split(), int)


def wt40(folder: Path) -> Cases:
    """Weighted tardiness."""
    problems = _numbers(folder / "wt40.txt").reshape(-1, 3, 40, 1)
    for (length, weight, due), best in zip(problems, _numbers(folder / "wtopt40.txt"), strict=True):
        late = np.arange(length.sum()) + length - due
        yield Problem(length[:, 0], start_costs=weight * late.clip(0)), best


def sch10(folder: Path) -> Cases:
    """Earliness and tardiness about a common due date. The answers are upper bounds."""
    problems = _numbers(folder / "sch10.txt")[1:].reshape(-1, 31)[:, 1:].reshape(-1, 10, 3)
    bounds = _numbers(folder / "sch10_upper_bounds.txt").reshape(-1, 4)
    for jobs, row in zip(problems, bounds, strict=True):
        length, early_weight, late_weight = jobs.T[:, :, None]
        for fifths, best in enumerate(row, 1):
            due = fifths * length.sum() // 5
            late = np.arange(due + length.sum()) + length - due
            costs = np.where(late > 0, late_weight * late, -early_weight * late)
            yield Problem(length[:, 0], start_costs=costs), best


def assign100(folder: Path) -> Cases:
    count, *costs = _numbers(folder / "assign100.txt")
    yield Problem([1] * count, start_costs=np.reshape(costs, (count, count))), 305


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    configure_jax()
    print("| set | problems | answer met | proven | median s | slowest s |\n" + "|---" * 6 + "|")
    for cases in (wt40, sch10, assign100):
        met, proven, seconds = 0, 0, []
        for problem, best in cases(folder):
            result = solve(problem, time_limit=SECONDS)
            if result.seconds.compile > 0.1:  # so that the time is a warm one
                result = solve(problem, time_limit=SECONDS)
            met += result.total is not None and result.total <= best
            proven += result.status == "optimal"
            seconds.append(sum(result.seconds))
        times = f"{statistics.median(seconds):.2f} | {max(seconds):.2f}"
        print(f"| {cases.__name__} | {len(seconds)} | {met} | {proven} | {times} |", flush=True)


if __name__ == "__main__":
    main()

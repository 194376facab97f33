"""The independent checker. It reads the problem as given and shares no table with the solvers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from fapsc_jax.problem.errors import shown
from fapsc_jax.problem.model import Cost, Problem

_MOST_CLASHES = 100


@dataclass(frozen=True)
class Verdict:
    """The constraints that a plan breaks or, if it breaks none, its exact costs."""

    violations: tuple[str, ...]
    total: Cost | None = None
    largest: Cost | None = None

    @property
    def valid(self) -> bool:
        return not self.violations


def check(problem: Problem, starts: Sequence[int] | np.ndarray) -> Verdict:
    """Check and score a plan. Messages count carriers from 1 and starts from 0."""
    plan = np.asarray(starts).tolist() if hasattr(starts, "ndim") else list(starts)
    if len(plan) != problem.carriers:
        return Verdict((f"the plan has {len(plan)} starts for {problem.carriers} carriers",))
    if violations := _outside_band(problem, plan):
        return Verdict(tuple(violations))

    at = np.array(plan, dtype=np.int64)
    owners = np.arange(problem.carriers)
    if problem.interference is not None:
        matrix, owners = problem.interference, np.repeat(owners, problem.lengths)
        first_rows = np.cumsum(problem.lengths) - problem.lengths
        columns = at[owners] + np.arange(len(owners)) - first_rows[owners]
    else:
        assert problem.start_costs is not None
        matrix, columns = problem.start_costs, at
    cells = np.arange(len(owners)), columns
    violations = [
        f"forbidden: carrier {i + 1} may not start at {at[i]}"
        for i in sorted(set(owners[np.ma.getmaskarray(matrix)[cells]].tolist()))
    ] + _clashes(problem, at)
    if problem.max_moves is not None and (moves := (at != problem.today).sum()) > problem.max_moves:
        violations.append(f"moves: {moves} carriers move, and at most {problem.max_moves} may")
    if violations:
        return Verdict(tuple(violations))
    costs = matrix.data[cells].tolist()
    return Verdict((), sum(costs) if matrix.dtype.kind == "i" else math.fsum(costs), max(costs))


def _outside_band(problem: Problem, plan: list[int]) -> list[str]:
    violations = []
    for i, (start, length) in enumerate(zip(plan, problem.lengths.tolist(), strict=True)):
        if isinstance(start, bool) or not isinstance(start, Integral):
            violations.append(f"unplaced: carrier {i + 1} has no whole start ({shown(start)})")
        elif not 0 <= int(start) <= problem.segments - length:
            violations.append(
                f"band: carrier {i + 1}, of length {length}, leaves the {problem.segments} "
                f"segments when it starts at {shown(start)}"
            )
    return violations


def _clashes(problem: Problem, at: np.ndarray) -> list[str]:
    above = at[None, :] - at[:, None]
    clash = (above < problem.separation) & (-above < problem.separation.T)
    violations = []
    for pair in np.argwhere(np.triu(clash, 1))[:_MOST_CLASHES].tolist():
        i, p = sorted(pair, key=lambda carrier: at[carrier])
        violations.append(
            f"separation: carrier {p + 1} starts {above[i, p]} above carrier {i + 1}, "
            f"and needs {problem.separation[i, p]}"
        )
    return violations

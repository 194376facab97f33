"""Solve one raster in stages: a coarse draft, the objective, and fewer moves among equal plans."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from fapsc_jax.planning.model import exclusive
from fapsc_jax.planning.outcome import Method
from fapsc_jax.planning.raster import Raster
from fapsc_jax.problem.lanes import cliques, connected
from fapsc_jax.problem.result import Interrupted, Progress, Result
from fapsc_jax.solver.solve import solve

# A move must save this share of the total, 0.00004 dB, or else it counts as a tie.
WORTH_A_MOVE = 1e-5

_LEEWAY = 4  # how far the total may be from its scale before the costs are scaled again
_MOST_SCALINGS = 5
_DRAFT_SEGMENTS = 24  # in a carrier of mean width

Watcher = Callable[[Progress], None] | None
_Real = Callable[[float, bool], float]  # turns a cost or, if true, a bound back into I/C


class Stages:
    """The search on one raster. `status`, `reason`, `bound` and `trace` are as in a `Result`, in
    I/C. `allowed` (N, M) holds the starts that keep what the stages have won."""

    def __init__(
        self, raster: Raster, known: np.ndarray | None, method: Method, progress: Watcher
    ) -> None:
        self.raster, self._method, self._progress = raster, method, progress
        self.starts = None if known is None else raster.starts_of(known)
        self.status = "unknown"
        self.reason: str | None = None
        self.interrupted = False
        self.bound: float | None = None
        self.trace: list[Progress] = []
        self.allowed = raster.allowed
        self._entry = self._deadline = time.perf_counter()

    def run(self, objective: str, deadline: float) -> None:
        """Search until a proof or `deadline`, on `time.perf_counter`."""
        self._deadline = deadline
        if self._method.name != "auto":
            costs = self.raster.costs if objective == "total" else self.raster.ratios
            self._solve(costs, objective, deadline, lambda cost, _: cost)
            return
        if objective == "total":
            self._least_total(deadline)
            return
        self._least_largest(self._share(2 / 3))
        if self.starts is None or self.interrupted:
            return
        status, reason = self.status, self.reason
        if objective == "largest":
            self.fewest_moves(deadline)
        else:
            self._least_total(deadline)
        if status != "optimal":
            self.status, self.reason = "feasible", reason
            if objective != "largest":
                self.bound = None  # it holds only among plans with this worst C/I

    def fewest_moves(self, deadline: float, real: _Real | None = None) -> Result | None:
        return self._solve(self.raster.moves.astype(int), "total", deadline, real)

    def at_starts(self, table: np.ndarray) -> np.ndarray:
        """The (N,) entries of an (N, M) table that the best plan so far uses."""
        return table[np.arange(len(table)), self.starts]

    def _share(self, share: float) -> float:
        now = time.perf_counter()
        return now + share * (self._deadline - now)

    def _draft(self, costs: np.ndarray, objective: str, share: float, **stop: Any) -> None:
        """A good first plan soon, from moves of several segments."""
        fine = self.raster
        factor = max(int(fine.study.bandwidths.mean() / fine.step / _DRAFT_SEGMENTS), 1)
        coarse, columns = fine.coarser(factor)
        rows = np.arange(len(columns))[:, None]
        allowed = self.allowed[rows, columns] & (fine.centres[rows, columns] == coarse.centres)
        draft = Stages(coarse, None, self._method, self._progress)
        draft.allowed, draft.trace = allowed, self.trace
        draft._entry, draft._deadline = self._entry, self._deadline
        if self.starts is not None:
            draft.starts = coarse.starts_of(self.at_starts(fine.centres), allowed)
        draft._solve(costs[rows, columns], objective, self._share(share), _cost_only, **stop)
        self.interrupted = draft.interrupted
        if draft.starts is not None:
            measure = np.sum if objective == "total" else np.max
            before = np.inf if self.starts is None else measure(self.at_starts(costs))
            if measure(costs[rows[:, 0], starts := draft.at_starts(columns)]) < before:
                self.starts = starts

    def _least_largest(self, deadline: float) -> None:
        ratios = np.where(self.allowed, self.raster.ratios, 0)
        # Nine digits, so that rounding splits no tie.
        fraction, exponent = np.frexp(ratios)
        levels = np.ldexp(np.round(fraction, 9), exponent)
        if self.allowed.size > 50_000:
            self._draft(levels, "largest", 0.35, gap=0.02)
        self._solve(levels, "largest", deadline, lambda cost, _: cost)
        if self.starts is not None:
            self.allowed = self.allowed & (levels <= self.at_starts(levels).max())

    def _least_total(self, deadline: float) -> None:
        """A move's price follows the total in hand, so ratios of any range keep their precision."""
        raster, cap = self.raster, self.raster.study.max_moves
        costs = np.where(self.allowed, raster.costs, 0)
        most_moves = len(costs) if cap is None else min(cap, len(costs))
        self.trace.clear()
        # Those that may not move cost at least this much, which under a tight cap is scale enough.
        today = np.sort(np.where(raster.moves, 0, costs).sum(axis=1))
        scale = float(today[: len(costs) - most_moves].sum())
        if scale * _LEEWAY <= today.sum():
            if _has_plain_lanes(raster):
                self._draft(costs, "total", 0.25, gap=0.6)
            else:  # the search for such lists is slow on a fine raster
                self._draft(costs, "total", 0.6, gap=0.02)
            scale = float(today.sum() or costs.max()) or 1.0
            scale = scale if self.starts is None else float(self.at_starts(costs).sum())
        for _ in range(_MOST_SCALINGS):
            if not scale:  # only moves are left to save
                self.allowed = self.allowed & (costs == 0)
                self.fewest_moves(deadline, lambda *_: 0.0)
                return
            price = scale * WORTH_A_MOVE
            priced = costs + price * raster.moves
            most = _LEEWAY * scale if self.starts is None else self.at_starts(priced).sum()

            def real(cost: float, is_bound: bool, moves: float = price * most_moves) -> float:
                return max(cost - moves, 0) if is_bound or cost <= moves else cost

            # Within less than a move's price, no plan that is as good has fewer moves.
            self._solve(priced, "total", deadline, real, tie=min(0.9 * price / most, 1e-4))
            if self.starts is None or self.status != "optimal":
                return
            total = float(self.at_starts(costs).sum())
            if scale / _LEEWAY <= total <= _LEEWAY * scale:
                return
            scale = total

    def _solve(
        self,
        costs: np.ndarray,
        objective: str,
        deadline: float,
        real: _Real | None = None,
        tie: float = 0.0,
        **stop: Any,
    ) -> Result | None:
        """Without `real` the costs are not I/C. A gap of `tie` counts as none."""
        if self.interrupted:
            return None
        problem = self.raster.problem(costs, self.allowed)
        name, settings, runs, seed = self._method
        if name == "auto":
            start = None if self.starts is None else self.starts.tolist()
            gap = max(settings.get("gap", 0), tie)
            settings = {**settings, "start": start, "gap": gap, **stop}
        began, watcher = time.perf_counter(), self._progress

        def translated(now: Progress) -> Progress:
            seconds = began + now.seconds - self._entry
            done = seconds / max(self._deadline - self._entry, seconds, 1e-9)
            return Progress(
                seconds,
                done if name == "auto" else now.done,
                real(now.best, False) if real and now.best is not None else None,
                real(now.lower_bound, True) if real and now.lower_bound is not None else None,
            )

        try:
            result = solve(
                problem,
                name,
                objective,
                seed=seed,
                runs=runs,
                time_limit=max(deadline - began, 0),
                progress=watcher and (lambda now: watcher(translated(now))),
                **settings,
            )
        except Interrupted as interruption:
            result, self.interrupted = interruption.result, True
        self.status, self.reason = result.status, result.reason
        if tie and result.gap is not None and result.gap <= tie:
            self.status, self.reason = "optimal", None
        if result.starts is not None:
            self.starts = np.array(result.starts)
        if real:
            self.trace += map(translated, result.trace)
            self.bound = None if result.lower_bound is None else real(result.lower_bound, True)
        return result


def _cost_only(cost: float, is_bound: bool) -> float:
    """A draft's bound holds for its coarse moves alone."""
    return 0.0 if is_bound else cost


def _has_plain_lanes(raster: Raster) -> bool:
    """Not so if linear and circular polarisations are mixed, or some are not known."""
    rivals = exclusive(raster.study.movable, raster.study.sharing)
    return cliques(rivals).max() + 1 == len(list(connected(rivals)))

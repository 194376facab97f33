"""Solve one raster: turn real ratios into whole costs, and break ties towards fewer moves."""

import time
from collections.abc import Callable

import numpy as np

from fapsc_jax.exact.heuristics.reinsertion import reinsertions
from fapsc_jax.planning.outcome import Method
from fapsc_jax.planning.raster import Raster
from fapsc_jax.problem.result import Interrupted, Progress
from fapsc_jax.solver.solve import solve

# A move must save this share of the total, 0.00004 dB, or else it counts as a tie.
_WORTH_A_MOVE = 1e-5
_COARSEST = 100  # how far the total may fall below its scale before the costs are scaled again
_MOST_SCALINGS = 5
_DRAFT_SHARE = 0.3  # of the time, at most

Watcher = Callable[[Progress], None] | None


class Stages:
    """The search on one raster. `status`, `bound` and `trace` are as in a `Result`, in I/C."""

    def __init__(self, raster: Raster, known: np.ndarray | None, progress: Watcher) -> None:
        self.raster, self._progress = raster, progress
        self.starts = None if known is None else raster.starts_of(known)
        self.status = "unknown"
        self.interrupted = False
        self.bound: float | None = None
        self.trace: list[Progress] = []
        self._allowed = raster.allowed
        self._entry = self._deadline = time.perf_counter()

    def run(self, objective: str, deadline: float, method: Method) -> None:
        """Search until a proof or `deadline`, on `time.perf_counter`."""
        proven, self._deadline, self._method = True, deadline, method
        if method.name != "auto":
            self._solve(self.raster.costs, objective, deadline, lambda cost, _: cost)
            return
        if objective != "total":
            self._least_largest((time.perf_counter() + 2 * deadline) / 3)
            if self.starts is None or self.interrupted:
                return
            proven = self.status == "optimal"
        if objective == "largest":
            self._solve(self.raster.moves.astype(int), "total", deadline)
        else:
            self._least_total(deadline)
        if self.starts is not None and not (proven and self.status == "optimal"):
            self.status = "feasible"
        if not proven and objective != "largest":
            self.bound = None  # it holds only among plans with this worst C/I

    def at_starts(self, table: np.ndarray) -> np.ndarray:
        """The (N,) entries of an (N, M) table that the best plan so far uses."""
        return table[np.arange(len(table)), self.starts]

    def _draft(self, ratios: np.ndarray, objective: str, deadline: float) -> None:
        """A good first plan, whose total is also the scale that the solver's costs need."""
        # A high power lets the largest ratio lead the sum.
        costs = (ratios / (ratios.max() or 1)) ** (1 if objective == "total" else 4)
        costs += costs[costs > 0].min(initial=1) * _WORTH_A_MOVE * self.raster.moves
        costs[~self._allowed] = np.inf
        until = deadline - (deadline - time.perf_counter()) * (1 - _DRAFT_SHARE)
        try:
            self._note(objective)
            random = np.random.default_rng(0)
            for starts in reinsertions(costs, self.raster.separation, self.starts, random):
                if starts is not None:
                    self.starts = starts
                    self._note(objective)
                if time.perf_counter() >= until:
                    break
        except KeyboardInterrupt:
            self.interrupted = True

    def _note(self, objective: str) -> None:
        """Record and show the plan in hand."""
        if self.starts is not None:
            ratios = self.at_starts(self.raster.ratios)
            cost = float(ratios.sum() if objective == "total" else ratios.max())
            self.trace.append(self._moment(time.perf_counter(), cost, None))
            if self._progress:
                self._progress(self.trace[-1])

    def _moment(self, clock: float, best: float | None, bound: float | None) -> Progress:
        seconds = clock - self._entry
        return Progress(
            seconds, seconds / max(self._deadline - self._entry, seconds, 1e-9), best, bound
        )

    def _least_largest(self, deadline: float) -> None:
        """Only the order of the ratios matters here, so ranks stand in for them exactly."""
        ratios = np.where(self._allowed, self.raster.ratios, 0)
        self._draft(ratios, "largest", deadline)
        levels = np.unique(ratios)
        levels = levels[np.diff(levels, prepend=-1) > 1e-9 * levels]  # rounding splits no tie
        ranks = np.searchsorted(levels, ratios, side="right") - 1

        def level(rank: float, _: bool) -> float:
            return float(levels[min(int(rank), len(levels) - 1)])

        self._solve(ranks, "largest", deadline, level)
        if self.starts is not None:
            self._allowed = self._allowed & (ranks <= self.at_starts(ranks).max())

    def _least_total(self, deadline: float) -> None:
        """Costs are scaled to the total in hand, so ratios of any range keep their precision."""
        ratios = np.where(self._allowed, self.raster.ratios, 0)
        count = len(ratios)
        self.trace.clear()
        self._draft(ratios, "total", deadline)
        scale = float(np.where(self.raster.moves, 0, ratios).sum()) or float(ratios.max()) or 1.0
        for _ in range(_MOST_SCALINGS):
            if self.starts is not None and not (scale := float(self.at_starts(ratios).sum())):
                # Only moves are left to save, and small costs are much the quicker to prove.
                self._allowed = self._allowed & (ratios == 0)
                self._solve(self.raster.moves.astype(int), "total", deadline, lambda *_: 0.0)
                return
            # Rounding adds under 1 a carrier, so a move priced at N decides every true tie.
            unit = scale * _WORTH_A_MOVE / count
            costs = np.ceil(np.minimum(ratios, 2 * scale) / unit - 1e-6).astype(np.int64)

            def real(cost: float, is_bound: bool, unit: float = unit) -> float:
                interference = max(cost - count * (count + 1), 0)  # moves and rounding add no more
                return unit * (interference if is_bound or not interference else cost)

            self._solve(costs + count * self.raster.moves, "total", deadline, real)
            if self.starts is None or self.status != "optimal":
                return
            total = self.at_starts(ratios).sum()
            if total == 0 or scale / _COARSEST <= total <= 2 * scale:
                return

    def _solve(
        self,
        costs: np.ndarray,
        objective: str,
        deadline: float,
        real: Callable[[float, bool], float] | None = None,
    ) -> None:
        """`real` turns a cost or a bound back into I/C; without it the costs are not I/C."""
        if self.interrupted:
            return
        problem = self.raster.problem(costs, self._allowed)
        began = time.perf_counter()

        def translated(now: Progress) -> Progress:
            best = real(now.best, False) if real and now.best is not None else None
            bound = real(now.lower_bound, True) if real and now.lower_bound is not None else None
            return self._moment(began + now.seconds, best, bound)

        watcher = self._progress
        name, settings, runs, seed = self._method
        if name == "auto" and self.starts is not None:
            settings = {**settings, "start": self.starts.tolist()}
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
        except Interrupted as stop:
            result, self.interrupted = stop.result, True
        self.status = result.status
        if result.starts is not None:
            self.starts = np.array(result.starts)
        if real:
            self.trace += map(translated, result.trace)
            self.bound = None if result.lower_bound is None else real(result.lower_bound, True)

"""Make a plan's moves no longer than they need be. No carrier's C/I falls."""

import time

import numpy as np

from fapsc_jax.planning.interference import contributions
from fapsc_jax.planning.model import exclusive
from fapsc_jax.planning.raster import Raster
from fapsc_jax.problem.lanes import covered

_PASSES = 5
_MOST_SECONDS = 0.7  # as it runs after the time limit; only lists of hundreds need as long
_PARTNERS = 20  # that are tried for one carrier in one pass


def settle(raster: Raster, centres: np.ndarray) -> np.ndarray:
    """Draw each moved carrier towards today's centre, alone or by trading places with another."""
    plan, deadline = _Plan(raster, centres), time.perf_counter() + _MOST_SECONDS
    for _ in range(_PASSES):
        before = plan.centres.copy()
        for i in np.flatnonzero(plan.centres != plan.today).tolist():
            if time.perf_counter() > deadline:
                return plan.centres
            plan.trade(i)
            plan.draw_in(i)
        if (plan.centres == before).all():
            break
    return plan.centres


class _Plan:
    def __init__(self, raster: Raster, centres: np.ndarray) -> None:
        study = raster.study
        self.raster, self.centres = raster, centres.copy()
        self.today, self.widths = study.today, study.bandwidths
        self.rivals = exclusive(study.movable, study.sharing)
        ratios = contributions(study, centres).sum(axis=1, keepdims=True)
        self.no_worse = raster.allowed & (raster.ratios <= ratios * (1 + 1e-9))  # (N, M)

    def draw_in(self, i: int) -> None:
        places = self.raster.centres[i]
        distances = np.abs(places - self.today[i])
        nearer = self.no_worse[i] & (distances < abs(self.centres[i] - self.today[i]))
        if len(free := np.flatnonzero(nearer & self._free(i, self.centres))):
            self.centres[i] = places[free[distances[free].argmin()]]

    def trade(self, i: int) -> None:
        """Like carriers are interchangeable to the solver, which lets them cross for no gain."""
        raster, centres, today = self.raster, self.centres, self.today
        others = np.flatnonzero((centres != today) & self.rivals[i] & (centres[i] != today[i]))
        own, theirs = self._nearest(i, centres[others]), self._nearest(others, centres[i])
        # Squares prefer two middling moves to a short and a long one.
        saved = (centres[i] - today[i]) ** 2.0 + (centres - today)[others] ** 2.0
        saved -= (raster.centres[i, own] - today[i]) ** 2.0
        saved -= (raster.centres[others, theirs] - today[others]) ** 2.0
        saved *= self.no_worse[i, own] & self.no_worse[others, theirs]
        for k in np.argsort(-saved)[: min(np.count_nonzero(saved > 0), _PARTNERS)]:
            p, trial = others[k], centres.copy()
            trial[[i, p]] = raster.centres[i, own[k]], raster.centres[p, theirs[k]]
            if self._free(i, trial)[own[k]] and self._free(p, trial)[theirs[k]]:
                self.centres = trial
                return

    def _nearest(self, carriers: int | np.ndarray, centres: np.ndarray) -> np.ndarray:
        """The starts that put these carriers nearest to these centres."""
        starts = np.rint((centres - self.raster.centres[carriers, 0]) / self.raster.step)
        return starts.clip(0, self.raster.segments - 1).astype(int)

    def _free(self, i: int, centres: np.ndarray) -> np.ndarray:
        """(M,) bool: where carrier i keeps clear of the others at `centres`."""
        places, others = self.raster.centres[i], centres[self.rivals[i]]
        needed = (self.widths[i] + self.widths[self.rivals[i]]) // 2 + self.raster.study.guard
        first = places.searchsorted(others - needed, side="right")
        return ~covered(first, places.searchsorted(others + needed), len(places))

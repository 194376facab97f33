"""Make a plan's moves no longer than they need be."""

import numpy as np

from fapsc_jax.planning.interference import contributions
from fapsc_jax.planning.model import exclusive
from fapsc_jax.planning.raster import Raster, covered

_PASSES = 5


def settle(raster: Raster, centres: np.ndarray) -> np.ndarray:
    """Take each carrier to the free place nearest today's where its C/I is no worse."""
    study, centres = raster.study, centres.copy()
    today, widths = study.today, study.bandwidths
    rivals = exclusive(study.movable, study.sharing)
    ratios = contributions(study, centres).sum(axis=1)
    for _ in range(_PASSES):
        before = centres.copy()
        for i in np.flatnonzero(centres != today):
            distances = np.abs(raster.centres[i] - today[i])
            better = distances < abs(centres[i] - today[i])
            better &= raster.allowed[i] & (raster.ratios[i] <= ratios[i] * (1 + 1e-9))
            others, needed = centres[rivals[i]], (widths[i] + widths[rivals[i]]) // 2 + study.guard
            first = raster.centres[i].searchsorted(others - needed, side="right")
            taken = covered(first, raster.centres[i].searchsorted(others + needed), raster.segments)
            if len(free := np.flatnonzero(better & ~taken)):
                j = free[distances[free].argmin()]
                centres[i], ratios[i] = raster.centres[i, j], raster.ratios[i, j]
        if (centres == before).all():
            break
    return centres

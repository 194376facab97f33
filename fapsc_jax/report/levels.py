"""The colours of C/I, and the map of what each carrier would get at each centre frequency."""

import math

import numpy as np

from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.physics.interference import sweep
from fapsc_jax.planning.raster import fits
from fapsc_jax.report import colours

_SAMPLES = 1200
_MOST_ROWS = 600  # of a longer list, evenly spread carriers stand for the rest
_DEEPEST_SCALE = 30  # dB from the worst C/I to the pale end of the colours
_SHADES = 64
_CLEAR, _BARRED = _SHADES, _SHADES + 1

PALETTE = np.vstack([colours.heat(_SHADES), *map(colours.rgb, ["#ffffff", colours.BARRED])])

_FILLS = ["#" + shade.tobytes().hex() for shade in PALETTE[:_SHADES]] + [colours.CLEAR]


class LevelMap:
    """From `low` to `high` hertz, with a row for each carrier, by polarisation and then centre."""

    title = "C/I at each centre frequency"

    def __init__(self, comparison: Comparison, low: int, high: int) -> None:
        study = comparison.study
        polarisations = np.array([carrier.polarisation for carrier in study.movable])
        self.order = np.lexsort((study.today, polarisations))
        places = low + (2 * np.arange(_SAMPLES) + 1) * (high - low) // (2 * _SAMPLES)
        rows = self.order[:: -(-len(self.order) // _MOST_ROWS)]
        ratios = sweep(study, np.tile(places, (len(study.movable), 1)))[rows]
        allowed = np.isfinite(ratios)
        for row, carrier in zip(allowed, (study.movable[i] for i in rows), strict=True):
            row &= fits(study, carrier, places)
            if carrier.max_shift is not None:
                row &= np.abs(places - carrier.centre) <= carrier.max_shift

        levels = _finite_levels(ratios[:, ::7])
        used = _finite_levels(np.append(comparison.before.ratios, comparison.after.ratios))
        low_end, best = np.percentile(levels, [2, 97]) if len(levels) else (0, 0)
        self.worst = math.floor(used.min(initial=low_end))  # dB, at the red end of the colours
        self.palest = math.ceil(np.clip(best, self.worst + 10, self.worst + _DEEPEST_SCALE))
        self.pixels = np.where(allowed, self._shades(ratios), _BARRED).astype(np.uint8)  # PALETTE

    def fills(self, ratios: np.ndarray) -> list[str]:
        """The colour of a carrier with each linear I/C."""
        return [_FILLS[shade] for shade in self._shades(ratios).tolist()]

    def _shades(self, ratios: np.ndarray) -> np.ndarray:
        heat = (self.palest - _decibels(ratios)) / (self.palest - self.worst)
        return np.where(ratios > 0, np.rint(heat.clip(0, 1) * (_SHADES - 1)), _CLEAR).astype(int)


def _decibels(ratios: np.ndarray) -> np.ndarray:
    return -10 * np.log10(ratios.clip(1e-300, 1e300))


def _finite_levels(ratios: np.ndarray) -> np.ndarray:
    return _decibels(ratios[np.isfinite(ratios) & (ratios > 0)])

"""The band and the segment width, where the planner gives none."""

import math

import numpy as np

from fapsc_jax.planning.model import Carrier, Stretch, Study, mhz
from fapsc_jax.problem import limits
from fapsc_jax.problem.errors import InputError

_GAP_BETWEEN_BANDS = 1_000_000_000
_ROUND_STEPS = sorted({int(digits * 10**power) for digits in (1, 2.5, 5) for power in range(1, 10)})
_SEGMENTS_A_CARRIER = 10
_FEW_SEGMENTS = 200
_QUICK_STARTS = 150_000  # carriers × segments that the solver handles with ease
_QUICK_SEGMENTS = 2_500


def default_band(fixed: tuple[Carrier, ...], movable: tuple[Carrier, ...]) -> Stretch:
    """What the two lists span today, without fixed carriers that are in some other band."""
    bands: list[Stretch] = []
    for span in sorted(carrier.today for carrier in (*fixed, *movable)):
        if bands and span.low - bands[-1].high <= _GAP_BETWEEN_BANDS:
            bands[-1] = Stretch(bands[-1].low, max(bands[-1].high, span.high))
        else:
            bands.append(span)
    used = [band for band in bands if any(band.low < c.centre < band.high for c in movable)]
    if len(used) > 1:
        raise InputError(
            f"the movable carriers lie in separate bands ({used[0]} and {used[1]}); "
            "plan each band from its own list, or give --band"
        )
    return used[0]


def default_step(study: Study, method: str = "auto") -> int:
    """A round step of about a tenth of a typical carrier, as far as the solver stays quick.

    A step that divides every carrier's edges wastes no room, so it is preferred.
    """
    count, width = len(study.movable), study.band.high - study.band.low + study.guard
    most = max(min(_QUICK_STARTS // count, _QUICK_SEGMENTS), 6 * count)
    finest = width / min(most, limits.MAX_STARTS // count - 1)
    steps = [step for step in _ROUND_STEPS if step >= finest] or [math.ceil(finest)]
    edges = [edge - study.band.low for carrier in study.movable for edge in carrier.today[:2]]
    if (common := math.gcd(*edges, study.guard)) >= finest:
        steps = [step for step in steps if common % step == 0] or [common]
    wanted = min(float(np.median(study.bandwidths)) / _SEGMENTS_A_CARRIER, width / _FEW_SEGMENTS)
    return max((step for step in steps if step <= wanted), default=steps[0])


def check_step(study: Study, step: int) -> None:
    """Refuse a step that cuts the band into more segments than a problem may have."""
    segments = -(-(study.band.high - study.band.low + study.guard) // step)
    try:
        limits.check_size(len(study.movable), segments, len(study.movable))
    except InputError as error:
        raise InputError(f"segments of {mhz(step)} MHz are too narrow: {error}") from None

"""Free frequencies: where one carrier can wait, clear of the others and within every rule."""

from dataclasses import replace

import numpy as np

from fapsc_jax.planning.interference import sweep
from fapsc_jax.planning.model import Stretch, Study, exclusive
from fapsc_jax.planning.raster import fits


class Parking:
    """Places are found to the hertz, whatever segments the plan was made on."""

    def __init__(self, study: Study) -> None:
        self.study, self.widths = study, study.bandwidths
        self.rivals = exclusive(study.movable, study.sharing)
        # The carrier's C/I, or its right to be there, turns where its edge meets one of these.
        stretches = [*(c.today for c in study.fixed), *study.blocked, *study.transponders]
        self._edges = np.unique([edge for stretch in stretches for edge in stretch[:2]])

    def too_close(self, i: int, centre: int, centres: np.ndarray) -> np.ndarray:
        """(N,) bool: the carriers at `centres` that are in the way of carrier i at `centre`."""
        needed = (self.widths + self.widths[i]) // 2 + self.study.guard
        return self.rivals[i] & (np.abs(centres - centre) < needed)

    def gaps(self, i: int, others: np.ndarray, centres: np.ndarray) -> np.ndarray:
        """(2, G) the first and last centre of each gap for i, among `others` at `centres`."""
        study, carrier, rival = self.study, self.study.movable[i], self.rivals[i, others]
        own, half = carrier.range or Stretch(), carrier.bandwidth // 2
        low, high = max(study.band.low, own.low) + half, min(study.band.high, own.high) - half
        if (shift := carrier.max_shift) is not None:
            low, high = max(low, carrier.centre - shift), min(high, carrier.centre + shift)
        taken, needed = centres[rival], self.widths[others[rival]] // 2 + (half + study.guard)
        ends = np.empty((2, len(taken) + 1), dtype=np.int64)
        ends[0, 0], ends[0, 1:] = low, np.maximum(taken + needed, low)
        ends[1, 0], ends[1, 1:] = high, np.minimum(taken - needed, high)
        ends.sort()
        return ends[:, ends[0] <= ends[1]]

    def places(self, i: int, gaps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The centres in these gaps that keep the rules and may be best, and the I/C of each."""
        study, carrier = self.study, self.study.movable[i]
        half = carrier.bandwidth // 2
        turns = np.sort(np.append(self._edges - half, self._edges + half))
        turns = np.append(turns, (turns[1:] + turns[:-1]) // 2)  # a shaped spectrum dips between
        gap = gaps[1].searchsorted(turns).clip(max=gaps.shape[1] - 1)
        centres = np.union1d(gaps, turns[(gaps[0, gap] <= turns) & (turns <= gaps[1, gap])])
        alone = replace(study, movable=(carrier,), coupling=study.coupling[i : i + 1])
        ratios = sweep(alone, centres[None])[0]
        allowed = np.isfinite(ratios) & fits(study, carrier, centres)
        if carrier.min_ci is not None:
            allowed &= ratios <= 10 ** (-carrier.min_ci / 10) * (1 + 1e-9)
        return centres[allowed], ratios[allowed]

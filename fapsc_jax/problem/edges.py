"""Find the carriers' real edges in a separation matrix.

A carrier that keeps its offset within a segment needs one segment more above it for some
neighbours than for others. Such a C looks pair-dependent, but says only that intervals on a finer
scale may not overlap, and methods that see this need no table of pairs.
"""

from typing import NamedTuple

import numpy as np


class Edges(NamedTuple):
    """From start j, carrier i covers the ticks from j·ticks + low[i] up to j·ticks + high[i].

    Two carriers clash exactly when they are rivals and cover a common tick.
    """

    rivals: np.ndarray  # (N, N) bool, symmetric, and false on the diagonal
    low: np.ndarray  # (N,) from 0 to ticks − 1
    high: np.ndarray  # (N,) above `low`
    ticks: int  # in a segment; 1 for the default C, whose `high` is the lengths


def find_edges(separation: np.ndarray) -> Edges | None:
    """Edges that say just what C says, or None if C depends on the pair in some other way."""
    rivals = separation + separation.T > 0
    far = np.iinfo(np.int64).max
    span = np.where(rivals.any(axis=1), np.where(rivals, separation, far).min(axis=1), 1)
    excess = np.where(rivals, separation - span[:, None], 0)
    if excess.max() > 1:
        return None
    # A carrier reaches into the segment after its span, over the low edges of some rivals. One
    # that is narrower than a segment reaches over its own.
    over = (excess > 0) | np.diag(span == 0)
    low = _depths(over, rivals & ~over)
    if low is None:
        return None
    ticks = int(low.max()) + 1
    return Edges(rivals, low, span * ticks + np.where(over, low + 1, 0).max(axis=1), ticks)


def _depths(over: np.ndarray, clear: np.ndarray) -> np.ndarray | None:
    """The least ranks that put, in each row, every column of `over` below all those of `clear`."""
    depth = np.full(len(over), -1)
    waiting = over.sum(axis=1)  # in each row, the columns of `over` that have no rank yet
    holds = clear[waiting > 0].sum(axis=0)  # for each column, the rows that still hold it back
    for rank in range(len(over)):
        if not (ready := (depth < 0) & (holds == 0)).any():
            break
        depth[ready] = rank
        left = waiting - over[:, ready].sum(axis=1)
        holds -= clear[(waiting > 0) & (left == 0)].sum(axis=0)
        waiting = left
    return None if (depth < 0).any() else depth

"""Sharing a set of starts among carriers that are alike."""

import numpy as np


def share_out(today: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """A start for each carrier, in the order of `today`. Those that can stay do so, the first of
    any with one start, and the others take what is left from the bottom up."""
    free, shared = sorted(starts.tolist()), np.full(len(today), -1)
    for i, start in enumerate(today.tolist()):
        if start in free:
            shared[i] = start
            free.remove(start)
    shared[shared < 0] = free
    return shared

"""Local search on the host: move one carrier, or swap two, and shift those between them."""

import numpy as np

from fapsc_jax.exact.instance import Instance

_MOST_PAIRS = 2 * 10**7  # looked at, over all passes


def polished(instance: Instance, plan: np.ndarray | None) -> np.ndarray | None:
    """A valid plan that is no worse, to within rounding."""
    if plan is None or instance.tangled:
        return plan
    plan, span = plan.copy(), instance.lanes.span
    costs = instance.costs.astype(float)
    # A forbidden start costs more than any move can save. The last column stands for off the band.
    barred = 2.0 * len(plan)
    costs = np.where(instance.allowed, costs / (costs.max() or 1), barred)
    costs = np.pad(costs, ((0, 0), (0, 1)), constant_values=barred)
    for number in np.unique(instance.lanes.lane):
        members = np.flatnonzero(instance.lanes.lane == number)
        for _ in range(_MOST_PAIRS // len(plan) ** 2):
            members = members[np.argsort(plan[members])]
            plan[members], moved = _improve(costs, members, plan[members], span[members])
            if not moved:
                break
    return plan


def _improve(
    costs: np.ndarray, members: np.ndarray, start: np.ndarray, span: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Make the best moves that keep out of each other's way. The carriers are in band order."""
    count, end = len(members), start + span
    low, high = np.triu_indices(count, 1)

    def change(k: np.ndarray, to: np.ndarray) -> np.ndarray:
        return costs[members[k], to.clip(-1, costs.shape[1] - 1)] - costs[members[k], start[k]]

    # Each move as the new start of its lowest carrier, the shift of those between, and the new
    # start of its highest: the lowest goes to the top, the highest to the bottom, or both.
    top, bottom = end[high] - span[low], start[low]
    first = np.concatenate([top, bottom + span[high], top])
    shift = np.concatenate([-span[low], span[high], span[high] - span[low]])
    last = np.concatenate([start[high] - span[low], bottom, bottom])
    low, high, longest = np.tile(low, 3), np.tile(high, 3), span.max()
    shifted = change(np.arange(count), start + np.arange(-longest, longest + 1)[:, None])
    running = np.cumsum(shifted, axis=1)
    between = running[shift + longest, high - 1] - running[shift + longest, low]
    gain = change(low, first) + between + change(high, last)

    start, touched = start.copy(), np.zeros(count, bool)
    good = np.flatnonzero(gain < -1e-9)
    for k in good[np.argsort(gain[good], kind="stable")[: 4 * count]]:
        if not touched[low[k] : high[k] + 1].any():
            touched[low[k] : high[k] + 1] = True
            start[low[k] : high[k]] += shift[k]
            start[low[k]], start[high[k]] = first[k], last[k]
    return start, bool(touched.any())

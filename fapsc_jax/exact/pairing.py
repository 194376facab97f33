"""A tighter graph, whose vertices also remember the carrier that ends there.

Its paths never repeat a carrier at once, and never have two neighbours whose swap would be
cheaper. Where a swap costs the same, only one order is kept, by a fixed ranking of the carriers.
Of the optimal plans, the one with the fewest pairs out of rank obeys both rules, so it survives.
This is the arc-time-indexed model of single-machine scheduling. It needs C to say no more than
the lanes do.
"""

import numpy as np

from fapsc_jax.exact.band import IDLE, Band
from fapsc_jax.exact.instance import Instance


def pair_count(band: Band) -> int:
    """The arcs that `paired_band` must look at; it keeps about half."""
    entering, leaving = (
        np.bincount(end, minlength=len(band.spot)) for end in (band.head, band.tail)
    )
    return int(entering @ leaving)


def paired_band(instance: Instance, band: Band) -> Band:
    """From a plain band, or one that has lost only arcs that no wanted plan has."""
    sink = len(band.spot) - 1
    inner = np.flatnonzero(band.head < sink)
    inner = inner[np.argsort(band.head[inner], kind="stable")]
    # Vertex 0 stays, then comes one vertex for the end of each inner arc, then the sink.
    spot = np.concatenate([[0], band.head[inner], [sink]])
    ending = np.full(len(band.head), len(spot) - 1)
    ending[inner] = np.arange(1, len(spot) - 1)

    first, beyond = (np.searchsorted(band.tail, spot[:-1], side) for side in ("left", "right"))
    tail = np.repeat(np.arange(len(first)), beyond - first)
    later = np.arange(len(tail)) + np.repeat(beyond - np.cumsum(beyond - first), beyond - first)
    keep, follows = np.ones(len(tail), bool), tail > 0
    keep[follows] = ~_dominated(instance, band, inner[tail[follows] - 1], later[follows])
    later = later[keep]
    return Band(band.carrier[later], tail[keep], ending[later], spot, band.segment)


def _dominated(
    instance: Instance, band: Band, earlier: np.ndarray, later: np.ndarray
) -> np.ndarray:
    """Whether arc `later` need never follow arc `earlier`."""
    lane, span = instance.lanes
    count, segments = instance.allowed.shape
    # An idle segment swaps like a carrier of length 1 that costs nothing anywhere.
    margin = ((0, 1), (0, int(span.max()) + 1))
    costs, allowed = np.pad(instance.costs, margin), np.pad(instance.allowed, margin)
    allowed[IDLE], span = True, np.append(span, 1)

    starts, carriers = band.starts(), band.carrier % (count + 1)
    centre = np.bincount(carriers, starts, count + 1) / np.bincount(carriers, None, count + 1).clip(
        1
    )
    centre[IDLE] = segments
    rank = np.argsort(np.argsort(centre, kind="stable"))

    a, b, low, high = band.carrier[earlier], band.carrier[later], starts[earlier], starts[later]
    moved = np.minimum(low + span[b], costs.shape[1] - 1)
    # Arcs that meet in the graph may be in different lanes, or have unusable segments between.
    lane_of_spot = np.zeros(len(band.spot), np.int64)
    real = band.carrier != IDLE
    np.maximum.at(lane_of_spot, band.tail[real], lane[band.carrier[real]])
    lane_of_spot = np.maximum.accumulate(lane_of_spot)
    touching = (high == low + span[a]) & (
        lane_of_spot[band.tail[earlier]] == lane_of_spot[band.tail[later]]
    )
    saving = (costs[a, low] - costs[a, moved]) + (costs[b, high] - costs[b, low])
    better = (saving > 0) | (saving == 0) & (rank[b] < rank[a])
    return (a == b) & (a != IDLE) | touching & allowed[b, low] & allowed[a, moved] & better

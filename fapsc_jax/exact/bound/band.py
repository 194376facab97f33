"""The plain graph of an instance, on the host: a vertex for each position."""

from typing import NamedTuple

import numpy as np

from fapsc_jax.exact.instance import Instance

IDLE = -1


class Band(NamedTuple):
    """Arcs sorted by tail, with vertices in the order of their positions. The last is the sink."""

    carrier: np.ndarray  # by arc; IDLE for one that skips a segment
    tail: np.ndarray  # by arc
    head: np.ndarray  # by arc
    position: np.ndarray  # by vertex
    segment: np.ndarray  # by position

    def only(self, keep: np.ndarray) -> "Band":
        return self._replace(carrier=self.carrier[keep], tail=self.tail[keep], head=self.head[keep])

    def starts(self) -> np.ndarray:
        """By arc, the segment on which it starts."""
        return self.segment[self.position[self.tail]]


def plain_band(instance: Instance) -> Band:
    lane, span = instance.lanes
    width = instance.allowed.shape[1] + int(span.max())
    carriers, tails, segments, origin = [], [], [], 0
    for number in np.unique(lane):
        members = np.flatnonzero(lane == number)
        start, member = np.nonzero(instance.allowed[members].T)
        carrier = members[member]
        opens, closes = (np.bincount(at, minlength=width) for at in (start, start + span[carrier]))
        # Segments that no carrier can cover are left out. If the rest just fit, none is idle.
        usable = np.cumsum(opens - closes) > 0
        tail, count = np.cumsum(usable)[start] - 1, int(usable.sum())
        if count > span[members].sum():
            places = np.searchsorted(tail, np.arange(count), side="right")
            carrier, tail = np.insert(carrier, places, IDLE), np.insert(tail, places, range(count))
        carriers.append(carrier)
        tails.append(tail + origin)
        segments.append(np.flatnonzero(usable))
        origin += count
    carrier, tail = np.concatenate(carriers), np.concatenate(tails)
    head = tail + np.append(span, 1)[carrier]
    return Band(carrier, tail, head, np.arange(origin + 1), np.concatenate(segments))

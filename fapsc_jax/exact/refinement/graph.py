"""The graph whose paths are the relaxed plans, and how it shrinks and grows. All on the host."""

from typing import NamedTuple

import numpy as np


class Arcs(NamedTuple):
    """What each arc of the first graph does. Later graphs refer to these by number."""

    kind: np.ndarray  # the place of its price; relaxation.py lists the kinds
    start: np.ndarray  # the segment on which it places a carrier
    cost: np.ndarray  # int64
    end: np.ndarray  # the tick at which its carrier ends; −1 if it has none
    after: np.ndarray  # it is needed only after a carrier that ends past this tick


class Graph(NamedTuple):
    """Arcs by rising tail, each to a higher vertex. Paths run from 0 to the last vertex."""

    tail: np.ndarray
    head: np.ndarray
    arc: np.ndarray  # its place in `Arcs`
    vertices: int

    @property
    def size(self) -> int:
        return len(self.tail)

    def degrees(self) -> np.ndarray:
        return np.bincount(self.tail, minlength=self.vertices)


def subgraph(graph: Graph, keep: np.ndarray, idle: np.ndarray) -> Graph | None:
    """The arcs in `keep`, less the vertices that only an `idle` arc leaves. Both are masks.

    None if no arc leaves the first vertex.
    """
    kept = np.flatnonzero(keep)
    tail, head = graph.tail[kept], graph.head[kept]
    if not len(tail) or tail[0] > 0:
        return None
    degrees = np.bincount(tail, minlength=graph.vertices)
    passing = idle[kept] & (degrees[tail] == 1) & (tail > 0)
    onward = np.arange(graph.vertices, dtype=np.int32)
    onward[pending := tail[passing]] = head[passing]
    while len(pending):  # pointer jumping
        before = onward[pending]
        onward[pending] = after = onward[before]
        pending = pending[after != before]
    tail, head, kept = tail[~passing], onward[head[~passing]], kept[~passing]
    used = np.zeros(graph.vertices, bool)
    used[tail] = used[head] = used[-1] = True
    number = np.cumsum(used, dtype=np.int32) - 1
    return Graph(number[tail], number[head], graph.arc[kept], int(number[-1]) + 1)


def with_counter(graph: Graph, counts: np.ndarray, low: np.ndarray, high: np.ndarray) -> Graph:
    """Split each vertex v by how many arcs of the mask `counts` a path has taken, from low[v]
    to high[v]. The first and the last vertex must have one such number each."""
    copies, degrees = (high - low + 1).clip(0), graph.degrees()
    origin = np.cumsum(copies) - copies - low  # the new vertex for a count of 0
    old = np.repeat(np.arange(graph.vertices), copies)
    leaving = degrees[old]
    tail = np.repeat(np.arange(len(old), dtype=np.int32), leaving)
    first = (np.cumsum(degrees) - degrees)[old] - (np.cumsum(leaving) - leaving)
    source = np.arange(len(tail)) + np.repeat(first, leaving)
    head = graph.head[source]
    count = tail - np.repeat(origin[old], leaving) + counts[source]
    kept = np.flatnonzero((low[head] <= count) & (count <= high[head]))
    head = (origin[head[kept]] + count[kept]).astype(np.int32)
    return Graph(tail[kept], head, graph.arc[source[kept]], len(old))

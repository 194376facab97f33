"""The arrays that pass between the host and the kernels.

Every shape is a capacity: n carrier slots, v vertices and a arcs. The true sizes are values, so
problems of nearby sizes share compiled code. The last carrier slot stands for idle segments.
"""

from typing import Any, NamedTuple

Array = Any  # of NumPy on the host, of JAX in a kernel; int64 unless a comment says otherwise

FAR = 2**61  # the length of a path that does not exist; real ones stay within ± 3/8 of it


class Capacity(NamedTuple):
    """n, v and a, each a power of two."""

    slots: int
    vertices: int
    arcs: int


class Arcs(NamedTuple):
    """A list of arcs, by falling tail. arcs.py has the form of a row."""

    rows: Array  # (a, 2)
    count: Array  # ()


class Graph(NamedTuple):
    """The band as a graph. An arc places a carrier or skips a segment, and a plan is a path from
    vertex 0 to the sink that has each carrier once.

    The lanes' usable segments, one lane after another, are called spots. Costs and prices are
    multiples of n. That leaves the low bits of a length free to name the first arc on its path,
    so one minimum gives both the distance and the way.
    """

    arcs: Arcs
    sink: Array  # ()
    first: Array  # (v,) int32, the first row of each vertex's arcs
    spot: Array  # (v,) int32, of each vertex; never falling
    segment: Array  # (v,) int32, of each spot
    span: Array  # (n,) in spots
    need: Array  # (n,) 1 for a carrier, 0 for padding and for idle segments
    ceiling: Array  # () prices stay within ± this, so that no sum overflows
    separation: Array | None  # (n, n) int32; None where the lanes say all that C says

    @property
    def capacity(self) -> Capacity:
        return Capacity(len(self.span), len(self.spot), len(self.arcs.rows))


class Node(NamedTuple):
    """The plans in which each carrier starts within its window of spots."""

    low: Array  # (n,)
    high: Array  # (n,)
    multipliers: Array  # (n,) float
    bound: Array  # () no plan of the node costs less
    cause: Array  # () the carrier whose window was split to make it; the idle slot if none was


class Task(NamedTuple):
    """One call's worth of depth-first search."""

    node: Node
    cutoff: Array  # () plans that cost more than this are not wanted
    budget: Array  # () steps after which the open nodes are handed back
    stride: Array  # () float, the rise in the bound that a node's first step aims for
    diving: Array  # () bool: place carriers outright, to reach a plan soon
    weight: Array  # (n,) float, the preference for branching on each carrier


class Survey(NamedTuple):
    """Each carrier's surviving arcs, and how the node's paths shared them out. All (n,)."""

    low: Array
    high: Array
    mass: Array  # the weight of all the paths' visits to the carrier
    median: Array  # the spot at which the visits pass half their weight
    below: Array  # the weight below the median
    at: Array  # the weight on it


class Outcome(NamedTuple):
    """What a task leaves. Every wanted plan of its node lies in an open node."""

    open: Node  # stacked, deepest last
    count: Array  # () of open nodes
    found: Array  # () bool: `spots` is a plan, and the cheapest of the last open node
    spots: Array  # (n,)
    steps: Array  # () of work; a step is about one look at one arc
    nodes: Array  # ()
    stride: Array  # () float, as learnt
    gains: Array  # (n, 2) float: how far splits of each carrier raised the bound, and how many

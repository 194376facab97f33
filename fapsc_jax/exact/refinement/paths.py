"""One graph on the device: its shortest path under any prices, and what that says of each arc."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import jax
import numpy as np

from fapsc_jax.exact.bound.types import FAR
from fapsc_jax.exact.context import Context
from fapsc_jax.exact.refinement import sweeps
from fapsc_jax.exact.refinement.graph import Graph, subgraph, with_counter
from fapsc_jax.exact.refinement.relaxation import Relaxation
from fapsc_jax.runtime.compiling import compile_for
from fapsc_jax.runtime.devices import host_device
from fapsc_jax.runtime.hooks import own_stream

_LEAST_CAPACITY = 2**15
_CALL_STEPS = 50_000  # what the host's part of a sweep is worth
_HOST_STEPS = 20  # for each arc of a graph that the host builds

_kernels: dict[tuple[Any, int], Callable[..., Any]] = {}


class Path(NamedTuple):
    """A shortest path."""

    bound: int  # no plan in the graph costs less
    shortfall: np.ndarray  # as `Relaxation.shortfall`
    rows: np.ndarray  # the graph's rows for the arcs that are not idle


class Paths:
    """Prices are int64, one for each multiplier of the relaxation."""

    def __init__(self, relaxation: Relaxation, graph: Graph, context: Context) -> None:
        self.relaxation, self.graph, self._context = relaxation, graph, context
        arcs = relaxation.band[0]
        self.kind, self._cost = arcs.kind[graph.arc], arcs.cost[graph.arc]
        self._capacity = _LEAST_CAPACITY
        while self._capacity < max(graph.size, graph.vertices):
            self._capacity *= 4
        self._columns = sweeps.Columns(
            *map(self._upload, (graph.tail, graph.head, self.kind, self._cost))
        )
        degrees = graph.degrees()
        self._first = self._upload((np.cumsum(degrees) - degrees).astype(np.int32))
        self._togo = self._upload(np.append(np.full(graph.vertices - 1, FAR), 0))
        context.count(_HOST_STEPS * graph.size)

    def shortest(self, prices: np.ndarray) -> Path:
        path = self._backward(self.relaxation.by_kind(prices), 1)
        return Path(
            int(path.length) + self._constant(prices),
            self.relaxation.shortfall(path.uses),
            path.rows[: min(int(path.count), len(path.rows) - 1)],
        )

    def pruned(self, prices: np.ndarray, cutoff: int, most: int) -> tuple[Graph | None, int]:
        """The arcs of the plans within `cutoff`, or the best `most` of them. Also gives a cost
        below which the new graph has lost no plan."""
        graph, constant = self.graph, self._constant(prices)
        by_kind = self.relaxation.by_kind(prices)
        sofar, end, togo = self._distances(by_kind, 1, cutoff - constant)
        bounds = sofar[graph.tail] + togo[graph.head] + (self._cost - by_kind[self.kind])
        keep = (bounds <= cutoff - constant) & (end[graph.tail] > self._limits[1])
        if np.count_nonzero(keep) > most:
            cutoff = int(np.partition(bounds[keep], most)[most]) + constant - 1
            keep &= bounds <= cutoff - constant
        self._context.count(_HOST_STEPS * graph.size)
        return subgraph(graph, keep, self.kind == self.relaxation.idle), cutoff + 1

    def counting(self, group: np.ndarray) -> tuple[int, Callable[[], Graph | None]]:
        """The graph of only those paths that meet the need of a `group` of multipliers, a mask,
        taken together: about how many arcs it has, and a function that builds it."""
        need, graph = int(self.relaxation.need[group].sum()), self.graph
        counts = self.relaxation.by_kind(group.astype(np.int64))
        fewest, _, fewest_left = self._distances(-counts, 0, need)
        most, _, most_left = self._distances(counts, 0, -need)
        low, high = np.maximum(fewest, need + most_left), np.minimum(-most, need - fewest_left)

        def build() -> Graph | None:
            if low[-1] > high[-1]:
                return None
            counted = with_counter(graph, counts[self.kind], low, high)
            return counted if counted.size else None

        return int((high - low + 1).clip(0) @ graph.degrees()), build

    def _constant(self, prices: np.ndarray) -> int:
        return self.relaxation.constant + int(prices @ self.relaxation.need)

    @cached_property
    def _limits(self) -> tuple[np.ndarray, np.ndarray]:
        arcs = self.relaxation.band[0]
        return arcs.end[self.graph.arc], arcs.after[self.graph.arc]

    def _backward(self, by_kind: np.ndarray, weight: int) -> sweeps.Path:
        sizes = np.array([self.graph.size, self.graph.vertices - 1, self.relaxation.idle, weight])
        self._togo, path = self._call(
            sweeps.backward, self._togo, self._columns, self._first, _padded(by_kind), sizes
        )
        return sweeps.Path(*map(np.asarray, path))

    def _distances(self, by_kind: np.ndarray, weight: int, limit: int) -> tuple[np.ndarray, ...]:
        """By vertex: the distance from the first, the highest end on the way, and the distance to
        the last. Only paths no longer than `limit` count for the first two."""
        self._backward(by_kind, weight)
        vertices = self.graph.vertices
        blank = np.full((vertices, 2), (FAR, 1))
        blank[0, 0] = 0
        reached = self._call(
            sweeps.forward,
            self._upload(blank),
            self._columns,
            *map(self._upload, self._limits),
            self._togo,
            _padded(by_kind),
            np.array([self.graph.size, limit, weight]),
        )
        sofar, end = np.asarray(reached)[:vertices].T
        return sofar, -end, np.asarray(self._togo)[:vertices].copy()

    def _call(self, jitted: Any, *args: Any) -> Any:
        self._context.count(self.graph.size + _CALL_STEPS)
        with jax.enable_x64(), own_stream():
            if (key := (jitted, self._capacity)) not in _kernels:
                _kernels[key] = compile_for(self._context.meter, jitted, *args)
            return _kernels[key](*args)

    def _upload(self, values: np.ndarray) -> jax.Array:
        """The CPU device shares an aligned array, whose padding then takes no memory."""
        shape = self._capacity, *values.shape[1:]
        raw = np.empty(np.prod(shape) * values.itemsize + 64, np.uint8)
        skip = -raw.ctypes.data % 64
        padded = raw[skip : skip - 64].view(values.dtype).reshape(shape)
        padded[: len(values)] = values
        with jax.enable_x64():
            return jax.device_put(padded, host_device(), may_alias=True)


def _padded(by_kind: np.ndarray) -> np.ndarray:
    prices = np.zeros(sweeps.KINDS, np.int64)
    prices[: len(by_kind)] = by_kind
    return prices

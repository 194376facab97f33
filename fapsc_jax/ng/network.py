"""The constraints of a problem in the form that the network and the completion step read."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import jax
import numpy as np

from fapsc_jax.ng import bits
from fapsc_jax.problem.model import Problem, cost_tables

Table: TypeAlias = Any  # built as a NumPy array on the host, and read as a JAX array


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Network:
    """The neighbourhood of every neuron, precomputed from C.

    The neighbours of neuron (i, j) in row p are the columns strictly between j − C[p, i] and
    j + C[i, p]. That mask only slides with j, so its two ends stand for it. Usually each row of C
    holds one value, `span[i]`; then `separation` is None and one mask serves a whole row.
    """

    allowed: Table  # (N, W) uint32, the starts that each carrier may take
    next_start: Table  # (N, M) int32, the first of those at or above j, or NOWHERE
    last_start: Table  # (N, M) int32, the last of those at or below j, or -NOWHERE
    span: Table  # (N,) int32, the largest separation that each carrier needs above it
    separation: Table | None  # (N, N) int32
    reach: int = field(metadata={"static": True})  # at least span.max() - 1

    @property
    def shape(self) -> tuple[int, int]:
        """(N, M)."""
        carriers, segments = self.next_start.shape
        return carriers, segments


def build_network(problem: Problem) -> Network:
    """The problem's network, as host arrays."""
    allowed, separation = cost_tables(problem).allowed, problem.separation.astype(np.int32)
    span = np.maximum(separation.max(axis=1), 1)
    by_row = ((separation == span[:, None]) | np.eye(problem.carriers, dtype=bool)).all()
    columns = np.arange(problem.segments, dtype=np.int32)
    padded = np.pad(allowed, ((0, 0), (0, -problem.segments % bits.WORD)))
    downwards = np.where(allowed, columns, bits.NOWHERE)[:, ::-1]
    return Network(
        allowed=np.packbits(padded, axis=1, bitorder="little").view("<u4"),
        next_start=np.minimum.accumulate(downwards, axis=1)[:, ::-1].copy(),
        last_start=np.maximum.accumulate(np.where(allowed, columns, -bits.NOWHERE), axis=1),
        span=span,
        separation=None if by_row else separation,
        # Rounded up, so that problems of one size share their compiled code.
        reach=2 ** max(int(span.max() - 1).bit_length(), 3) - 1,
    )

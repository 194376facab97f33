"""The problem, and the two N×M cost tables that every solver works from."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fapsc_jax.problem import limits
from fapsc_jax.problem.errors import InputError, whole_number
from fapsc_jax.problem.matrices import as_costs, as_lengths, as_separation, as_today, shape_of

Cost = int | float

OBJECTIVES = ("total", "largest", "largest-then-total")


class Problem:
    """N carriers to place in a band of M segments. It is checked here and never changes.

    Give `interference` (ΣL × M) or `start_costs` (N × M). `None`, infinity or a masked entry
    forbids a position. Carriers i and p clash when `-C[p, i] < start[p] - start[i] < C[i, p]`,
    where C is `separation`; by default `C[i, p]` is `lengths[i] + guard`.

    `today` holds each carrier's present start, or −1 if it has none. A plan may then give at most
    `max_moves` carriers another start.

    The matrices are kept as read-only masked arrays: int64 if every cost is whole, else float64.
    """

    def __init__(
        self,
        lengths: Any,
        interference: Any = None,
        *,
        start_costs: Any = None,
        separation: Any = None,
        guard: int = 0,
        name: str = "",
        today: Any = None,
        max_moves: int | None = None,
    ) -> None:
        self.name = name
        self.lengths = as_lengths(lengths)
        self.carriers = len(self.lengths)
        if (interference is None) == (start_costs is None):
            raise InputError("a problem needs either interference or start_costs, and not both")
        if start_costs is None:
            kind, matrix, rows = "interference", interference, int(self.lengths.sum())
            need = f"the lengths add up to {rows}, and each segment of a carrier needs a row"
        else:
            kind, matrix, rows = "start_costs", start_costs, self.carriers
            need = f"there are {rows} lengths, and each carrier needs a row"
        found, self.segments = shape_of(kind, matrix)
        limits.check_size(self.carriers, self.segments, found)
        if found != rows:
            raise InputError(f"{kind} has {found} rows, but {need}")
        self._matrix = as_costs(kind, matrix)
        self.interference = self._matrix if start_costs is None else None
        self.start_costs = None if start_costs is None else self._matrix

        guard = whole_number("guard", guard, 0, limits.MAX_SEGMENTS)
        if separation is None:
            separation = np.repeat(self.lengths[:, None] + guard, self.carriers, axis=1)
        elif guard:
            raise InputError("give guard or separation, not both: separation includes any guard")
        self.separation = as_separation(separation, self.carriers, self.segments)
        self.today = None if today is None else as_today(today, self.carriers, self.segments)
        if max_moves is not None:
            if today is None:
                raise InputError("max_moves needs today, the start that each carrier has now")
            max_moves = whole_number("max_moves", max_moves, 0, 10**9)
        self.max_moves = max_moves
        for array in (
            self.lengths,
            self.separation,
            self._matrix,
            np.ma.getmaskarray(self._matrix),
        ):
            array.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Problem {self.name or 'unnamed'}: {self.carriers}×{self.segments}>"

    def start_matrix(self, starts: Sequence[int]) -> np.ndarray:
        """The paper's F̃, (N, M) bool: true where a carrier starts."""
        return self._as_starts(starts)[:, None] == np.arange(self.segments)

    def assignment_matrix(self, starts: Sequence[int]) -> np.ndarray:
        """The paper's F, (ΣL, M) bool: true where a carrier's segment lies."""
        pairs = zip(self._as_starts(starts), self.lengths, strict=True)
        columns = np.concatenate([np.arange(start, start + length) for start, length in pairs])
        return columns[:, None] == np.arange(self.segments)

    def _as_starts(self, starts: Sequence[int]) -> np.ndarray:
        if len(starts) != self.carriers:
            raise InputError(f"the plan has {len(starts)} starts for {self.carriers} carriers")
        return np.array(
            [
                whole_number(f"the start of carrier {i + 1}", start, 0, self.segments - length)
                for i, (start, length) in enumerate(zip(starts, self.lengths, strict=True))
            ]
        )

    @cached_property
    def _tables(self) -> Tables:
        return _reduce(self._matrix, self.lengths, self.interference is not None)


class Tables(NamedTuple):
    """The cost of carrier i starting at j, each (N, M), and 0 where that start is not allowed.

    Whole costs are int64; `total` holds Python ints where a plan's total could overflow that.
    """

    allowed: np.ndarray
    total: np.ndarray
    largest: np.ndarray


def cost_tables(problem: Problem) -> Tables:
    """The problem's tables, computed once."""
    return problem._tables


def fingerprint(problem: Problem) -> str:
    """A SHA-256 of everything that defines the problem, the same on every machine."""
    matrix = problem._matrix
    head = f"{problem.interference is None} {matrix.dtype.kind} {matrix.shape}"
    digest = hashlib.sha256(head.encode())
    for array in (problem.lengths, problem.separation, matrix.data, matrix.mask):
        digest.update(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).tobytes())
    if problem.today is not None:
        digest.update(f"{problem.today.tolist()} {problem.max_moves}".encode())
    return digest.hexdigest()


def _reduce(matrix: np.ma.MaskedArray, lengths: np.ndarray, by_segment: bool) -> Tables:
    values, forbidden = matrix.data, np.ma.getmaskarray(matrix)
    segments = values.shape[1]
    overflows = values.dtype.kind == "i" and int(values.max()) * len(values) >= 2**63
    allowed = np.arange(segments) <= segments - lengths[:, None]
    total = np.zeros(allowed.shape, object if overflows else values.dtype)
    largest = np.zeros(allowed.shape, values.dtype)
    row = 0
    for i, length in enumerate(lengths.tolist()):
        width = max(segments - length + 1, 0)
        for k in range(length if by_segment else 1):
            part = values[row, k : k + width]
            total[i, :width] += part.astype(total.dtype)
            np.maximum(largest[i, :width], part, out=largest[i, :width])
            allowed[i, :width] &= ~forbidden[row, k : k + width]
            row += 1
    total[~allowed] = 0
    largest[~allowed] = 0
    for table in (allowed, total, largest):
        table.flags.writeable = False
    return Tables(allowed, total, largest)

"""Turn what a caller passes as lengths, costs or separations into checked arrays."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any

import numpy as np

from fapsc_jax.problem import limits
from fapsc_jax.problem.errors import InputError, shown, whole_number

_PLAIN = {int, float, type(None)}


def is_list(value: Any) -> bool:
    """Whether `value` is a list, a tuple or an array of any library with at least one axis."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def as_lengths(lengths: Any) -> np.ndarray:
    """Carrier lengths as (N,) int64."""
    if not is_list(lengths) or len(lengths) == 0:
        raise InputError("lengths must be a list with one length for each carrier")
    limits.check_size(len(lengths), 0, 0)
    items = np.asarray(lengths).tolist() if hasattr(lengths, "ndim") else lengths
    items = [int(x) if isinstance(x, float) and x.is_integer() else x for x in items]
    return np.array(
        [
            whole_number(f"the length of carrier {i + 1}", x, 1, limits.MAX_SEGMENTS)
            for i, x in enumerate(items)
        ],
        dtype=np.int64,
    )


def as_today(starts: Any, carriers: int, segments: int) -> np.ndarray:
    """Today's starts as read-only (N,) int64, with −1 for a carrier that has none."""
    if not is_list(starts) or len(starts) != carriers:
        raise InputError(f"today must be a list with a start for each of the {carriers} carriers")
    items = np.asarray(starts).tolist() if hasattr(starts, "ndim") else starts
    today = np.array(
        [
            whole_number(f"today's start of carrier {i + 1}", x, -1, segments - 1)
            for i, x in enumerate(items)
        ]
    )
    today.flags.writeable = False
    return today


def shape_of(name: str, matrix: Any) -> tuple[int, int]:
    """The shape of a matrix, without converting it."""
    if getattr(matrix, "ndim", None) == 2 and 0 not in matrix.shape:
        return matrix.shape
    if not is_list(matrix) or len(matrix) == 0 or getattr(matrix, "ndim", 1) != 1:
        raise InputError(f"{name} must be a matrix: a list of rows, each a list of numbers")
    for r, row in enumerate(matrix):
        if not is_list(row) or len(row) == 0:
            raise InputError(f"{name} row {r + 1} must be a list of numbers, not {shown(row)}")
        if len(row) != len(matrix[0]):
            raise InputError(
                f"{name} row {r + 1} has {len(row)} entries, but row 1 has {len(matrix[0])}"
            )
    return len(matrix), len(matrix[0])


@np.errstate(invalid="ignore")  # comparisons with NaN, which is refused below
def as_costs(name: str, matrix: Any) -> np.ma.MaskedArray:
    """Costs as int64 where all are whole, else float64; forbidden entries are masked zeros."""
    if hasattr(matrix, "ndim") and np.asarray(matrix).dtype.kind in "iuf":
        forbidden = np.ma.getmaskarray(matrix)
        exact = np.where(forbidden, 0, np.asarray(matrix))
    else:
        exact = _as_objects(name, matrix)
        forbidden = np.equal(exact, np.array(None))
        exact[forbidden] = 0
    if exact.dtype.kind != "f" and (huge := exact > limits.MAX_INTEGER_COST).any():
        whole = np.zeros_like(huge)
        whole[huge] = [isinstance(x, Integral) for x in exact[huge]]
        _refuse(name, whole, exact, "is past the limit of 2^63 - 1 for whole numbers")
    _refuse(name, exact < 0, exact, "is negative")
    real = exact.astype(np.float64)
    _refuse(name, np.isnan(real), exact, "is not a number (null or inf forbids an entry)")
    forbidden = forbidden | np.isinf(real)
    real[forbidden] = 0
    _refuse(name, real > limits.MAX_REAL_COST, exact, "is past the limit of 1e300")
    if exact.dtype.kind in "iu":
        return np.ma.array(exact.astype(np.int64), mask=forbidden)
    if (real != np.floor(real)).any():
        return np.ma.array(real, mask=forbidden)
    if real.max() < 2**53:
        return np.ma.array(real.astype(np.int64), mask=forbidden)
    if exact.dtype.kind == "O":  # large whole numbers, which the float copy has rounded
        exact[forbidden] = 0
        if exact.max() <= limits.MAX_INTEGER_COST:
            return np.ma.array(exact.astype(np.int64), mask=forbidden)
    return np.ma.array(real, mask=forbidden)


def as_separation(matrix: Any, carriers: int, segments: int) -> np.ndarray:
    """The directed separation matrix as (N, N) int64. The diagonal is ignored and set to 0."""
    shape = shape_of("separation", matrix)
    if shape != (carriers, carriers):
        raise InputError(
            f"separation is {shape[0]}×{shape[1]}; {carriers} carriers need {carriers}×{carriers}"
        )
    costs = as_costs("separation", matrix)
    bad = costs.mask | (costs.data != np.floor(costs.data))
    np.fill_diagonal(bad, False)
    _refuse(
        "separation", bad, np.where(costs.mask, np.array(None), costs.data), "is not a whole number"
    )
    # No two starts are M apart, so any larger separation means the same as M.
    separation = np.minimum(costs.data, segments).astype(np.int64)
    np.fill_diagonal(separation, 0)
    return separation


def _as_objects(name: str, matrix: Any) -> np.ndarray:
    objects = np.empty(shape_of(name, matrix), dtype=object)
    for r, row in enumerate(matrix if isinstance(matrix, list | tuple) else matrix.tolist()):
        items = row.tolist() if hasattr(row, "tolist") else row
        if not _PLAIN.issuperset(map(type, items)):
            for c, x in enumerate(items):
                if x is not None and (isinstance(x, bool) or not isinstance(x, Real)):
                    raise InputError(
                        f"{name} row {r + 1}, column {c + 1}: {shown(x)} is not a number"
                    )
        objects[r] = items
    return objects


def _refuse(name: str, bad: np.ndarray, values: np.ndarray, why: str) -> None:
    if bad.any():
        r, c = np.unravel_index(bad.argmax(), bad.shape)
        raise InputError(f"{name} row {r + 1}, column {c + 1}: {shown(values[r, c])} {why}")

"""Turn a matrix's cells into numbers: whole rows at once where they are plain, else one by one."""

import math
import re

import numpy as np

from fapsc_jax.io.grid import Grid, Row, plain
from fapsc_jax.io.labels import Layout
from fapsc_jax.io.messages import about
from fapsc_jax.problem.errors import InputError, shown

_WORDS = {"*": math.nan, "null": math.nan} | {
    sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")
}
_PLAIN_ROW = re.compile(r"[-+0-9.eE |*Iinf]*")
_EXACT_IN_FLOAT = 2**53


def read_entries(grid: Grid, layout: Layout, *, db: bool) -> np.ndarray:
    """(rows, columns) with NaN for `*`. It holds objects if a float would round an entry."""
    matrix = np.empty((len(layout.rows), len(layout.columns)))
    for r, row in enumerate(layout.rows):
        if len(row.cells) > layout.columns.stop:
            raise InputError(
                f"{row.place(len(row.cells) - 1)}: other rows end at column {layout.columns.stop}"
            )
        values = _plain_row(grid, row, layout.columns)
        if values is None or (not db and (values < 0).any()):
            exact = [_entry(grid, row, column, db) for column in layout.columns]
            if any(isinstance(x, int) for x in exact):
                matrix = matrix.astype(object, copy=False)
            matrix[r] = exact
        else:
            matrix[r] = values
    return matrix


def _plain_row(grid: Grid, row: Row, columns: range) -> np.ndarray | None:
    text = "|".join(row.cells[columns.start :]).replace("∞", "inf")
    if "," in text or "." in text:
        if grid.decimal_mark is None or (grid.decimal_mark == "," and "." in text):
            return None
        text = text.replace(grid.decimal_mark, ".")
    if not _PLAIN_ROW.fullmatch(text):
        return None
    try:
        values = np.array(text.replace("*", "nan").split("|"), dtype=np.float64)
    except ValueError:
        return None
    # Each written infinity has one "f"; any other value this large was rounded or overflowed.
    rounded = (np.abs(values) >= _EXACT_IN_FLOAT).sum() > text.count("f")
    return None if rounded or len(values) != len(columns) else values


def _entry(grid: Grid, row: Row, column: int, db: bool) -> int | float:
    cell = row.cell(column)
    with about(row.place(column)):
        if not cell:
            raise InputError("the cell is empty; write a number, or * to forbid it")
        if (value := _WORDS.get(plain(cell).lower())) is None:
            number, unit = grid.quantity(cell)
            if unit and not (db and unit.lower() == "db"):
                hint = "; give --db or --ci" if unit.lower() == "db" else ""
                raise InputError(f"{shown(cell)} is not a plain number{hint}")
            if math.isinf(value := float(number)):
                raise InputError(f"{shown(cell)} is too large")
            if value >= _EXACT_IN_FLOAT and number.as_tuple().exponent == 0:
                return int(number)
        if value < 0 and not db:
            raise InputError(f"{shown(cell)} is negative; if the entries are in dB, give --db")
    return value

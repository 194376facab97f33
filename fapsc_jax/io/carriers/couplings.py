"""Read a carrier-by-carrier table of C/I in dB."""

from pathlib import Path

import numpy as np

from fapsc_jax.files import limits
from fapsc_jax.files.messages import about, warn
from fapsc_jax.files.text import read_bytes
from fapsc_jax.io.carriers.lists import as_listed
from fapsc_jax.io.tables.entries import read_entries
from fapsc_jax.io.tables.grid import Grid, Reading, read_grid
from fapsc_jax.io.tables.layout import Layout, find_layout, without_footer
from fapsc_jax.planning.model import Carrier
from fapsc_jax.problem.errors import InputError, shown

Carriers = tuple[Carrier, ...]


def load_coupling(path: Path, reading: Reading, fixed: Carriers, movable: Carriers) -> np.ndarray:
    """`Study.coupling`. `*` forbids an overlap, and `inf` says that it does no harm."""
    with about(path):
        grid = read_grid(path, read_bytes(path, limits.MAX_MATRIX_BYTES), reading)
        layout = _by_names(grid, fixed, movable) or find_layout(grid, len(movable))
        levels = read_entries(grid, layout, db=True).astype(np.float64)
        rows, columns = layout.row_labels, layout.column_labels
        as_given = _known(rows, movable) + _known(columns, fixed)
        if _known(rows, fixed) + _known(columns, movable) > as_given:
            levels, rows, columns = levels.T, columns, rows
        levels = levels[_order(rows, levels.shape[0], movable, "movable")]
        levels = levels[:, _order(columns, levels.shape[1], fixed, "fixed")]
        if not (rows and columns):
            warn(path, "without names, rows are movable and columns fixed carriers, in list order")
        if (np.abs(levels[np.isfinite(levels)]) > 1000).any():
            raise InputError("has a C/I past 1,000 dB; the table must be in dB")
    return np.where(np.isnan(levels), np.inf, 10 ** (-levels / 10))


def _known(labels: list[str], carriers: Carriers) -> int:
    return len(set(as_listed(labels, carriers)) & {carrier.name for carrier in carriers})


def _by_names(grid: Grid, fixed: Carriers, movable: Carriers) -> Layout | None:
    """Names may be numbers, so a row that holds all of one list's names is the header."""
    for r, header in enumerate(grid.rows[:20]):
        for across, down in ((fixed, movable), (movable, fixed)):
            if _known(header.cells[1:], across) == len(across) and grid.rows[r + 1 :]:
                rows = without_footer(grid, grid.rows[r + 1 :])
                labels = [row.cell(0) for row in rows]
                if _known(labels, down):
                    return Layout(rows, range(1, header.width), labels, header.cells[1:])
    return None


def _order(labels: list[str], count: int, carriers: Carriers, side: str) -> list[int]:
    """Where each carrier stands in the table, which may hold others too."""
    names = as_listed(labels, carriers)
    if not names:
        if count != len(carriers):
            raise InputError(f"has figures for {count} {side} carriers, not {len(carriers)}")
        return list(range(count))
    for carrier in carriers:
        if carrier.name not in names:
            raise InputError(
                f"the {side} carrier {shown(carrier.name)} is missing from {shown(names)}"
            )
        if names.count(carrier.name) > 1:
            raise InputError(f"the {side} carrier {shown(carrier.name)} is given twice")
    return [names.index(carrier.name) for carrier in carriers]

"""A carrier table's cells as values, with units from the cell, the heading or the figures."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import cache
from itertools import pairwise
from statistics import median

from fapsc_jax.files import limits
from fapsc_jax.files.messages import about, warn
from fapsc_jax.io.carriers.headers import find_header
from fapsc_jax.io.carriers.units import FREQUENCY_UNITS, frequency_scale, to_hertz
from fapsc_jax.io.tables.grid import Grid, plain
from fapsc_jax.io.tables.layout import without_footer
from fapsc_jax.io.tables.rows import Row
from fapsc_jax.problem.errors import InputError, shown
from fapsc_jax.problem.limits import MAX_CARRIERS

Plausible = Callable[[list[float]], bool]  # says whether a column could hold these hertz


def in_satellite_bands(hertz: list[float]) -> bool:
    """L band to Q band. That spans less than a factor of 1,000, so one unit at most can fit."""
    return min(hertz) >= 0.9e9 and max(hertz) <= 52e9


def fits_between(centres: list[int]) -> Plausible:
    """A typical carrier is neither many times wider than the gaps nor lost in them."""
    distinct = sorted(set(centres))
    gaps = [high - low for low, high in pairwise(distinct)]
    return lambda hertz: bool(gaps) and 0.02 <= median(hertz) / median(gaps) <= 5


class Columns:
    """The rows under a header. Columns go by the kinds that `headers.py` recognises."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.header = find_header(self.grid.rows)
        body = [row for row in self.header.body if row.cells != self.header.row.cells]
        if not body:
            raise InputError(f"has no carriers under the header in row {self.header.row.number}")
        self.rows = without_footer(self.grid, body)
        limits.check_count("carriers", len(self.rows), MAX_CARRIERS)
        # More cells than headings most often means an unquoted comma, which shifts the rest.
        width = self.header.row.width
        for row in self.rows:
            if row.width > width:
                raise InputError(f"{row.place(row.width - 1)}: this column has no heading")

    def has(self, kind: str) -> bool:
        """Whether there is such a column, with anything in it."""
        return any(self.text(row, kind) for row in self.rows)

    def text(self, row: Row, kind: str) -> str:
        column = self.header.columns.get(kind)
        return row.cell(column.position) if column else ""

    def cell(self, row: Row, kind: str) -> AbstractContextManager[None]:
        """Name this cell in any error raised inside."""
        column = self.header.columns[kind]
        return about(f"{row.place(column.position)} ({plain(column.heading)})")

    def quantity(self, row: Row, kind: str) -> tuple[Decimal, str]:
        """The number, and the cell's own unit or else the heading's."""
        number, unit = self.grid.quantity(self.text(row, kind))
        return number, unit or self.header.columns[kind].unit

    def hertz(self, kind: str, plausible: Plausible, rows: list[Row]) -> dict[int, int]:
        """The column's frequencies in these rows, by row number."""
        quantities = []
        for row in rows:
            with self.cell(row, kind):
                quantities.append(self.quantity(row, kind))

        @cache
        def inferred() -> str:
            bare = [float(number) for number, unit in quantities if not unit]
            heading = plain(self.header.columns[kind].heading)
            for unit, scale in FREQUENCY_UNITS.items():
                if plausible([number * scale for number in bare]):
                    warn(self.grid.path, f"{shown(heading)} has no unit; its figures imply {unit}")
                    return unit
            raise InputError(f"the unit is missing; put it in the heading, as '{heading} (MHz)'")

        values = {}
        for row, (number, unit) in zip(rows, quantities, strict=True):
            with self.cell(row, kind):
                if (scale := frequency_scale(unit or inferred())) is None:
                    raise InputError(
                        f"{shown(unit)} is no unit here; use Hz to GHz, or sps to Msps"
                    )
                values[row.number] = to_hertz(number, scale)
        return values

    def filled(self, kind: str) -> list[Row]:
        return [row for row in self.rows if self.text(row, kind)]

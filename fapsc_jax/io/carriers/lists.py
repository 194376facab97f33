"""Read a list of carriers from a text table or a workbook."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from fapsc_jax.files import limits
from fapsc_jax.files.messages import about, warn
from fapsc_jax.files.text import read_bytes
from fapsc_jax.io.carriers import units
from fapsc_jax.io.carriers.columns import Columns, fits_between, in_satellite_bands
from fapsc_jax.io.carriers.repeats import merge_repeats, warn_of_overlaps
from fapsc_jax.io.tables.grid import Grid, Reading, loosely, plain, read_grid
from fapsc_jax.io.tables.rows import BREAK, Row
from fapsc_jax.io.tables.sheets import unescaped
from fapsc_jax.planning.model import MAX_HERTZ, Carrier, Stretch, listed, mhz
from fapsc_jax.problem.errors import InputError, one_of, shown

_YES = ("yes", "y", "true", "1", "1.0", "x", "pinned", "pin", "fixed", "locked", "✓")
_NO = ("", "no", "n", "false", "0", "0.0", "-")
_LONGEST_NAME = 200


class CarrierList(NamedTuple):
    carriers: tuple[Carrier, ...]
    assumed_roll_off: bool  # whether any bandwidth rests on the default roll-off


def load_carriers(path: Path, reading: Reading, roll_off: float) -> CarrierList:
    """The list's carriers, each once. `roll_off` is for symbol rates that come without one."""
    with about(path):
        grid = read_grid(path, read_bytes(path, limits.MAX_TABLE_BYTES), reading)
    return _carriers(grid, roll_off)


def carriers_from_records(
    name: str, records: Iterable[Mapping[str, Any]], roll_off: float, reading: Reading | None = None
) -> CarrierList:
    """As `load_carriers`, from dicts of heading -> value. Messages call the list `name`."""
    with about(name):
        records = list(records)
        headings = list(dict.fromkeys(key for record in records for key in record))
        rows = [headings, *([record.get(key) for key in headings] for record in records)]
        lines = [BREAK.join("" if x is None or x != x else str(x) for x in row) for row in rows]
        grid = Grid(Path(name), lines, reading or Reading(decimal="point"))
    return _carriers(grid, roll_off)


def _carriers(grid: Grid, roll_off: float) -> CarrierList:
    with about(path := grid.path):
        table = Columns(grid)
        if table.header.unused:
            warn(path, f"columns not used: {listed(list(map(shown, table.header.unused)))}")
        # A plan that we wrote can be the next study's list, at its new frequencies.
        kind = "new" if "new" in table.header.columns else "centre"
        if kind == "new" and "centre" in table.header.columns:
            warn(path, f"{shown(table.header.columns[kind].heading)} was read as today's centre")
        centres = table.hertz(kind, in_satellite_bands, table.rows)
        widths = bandwidths(table, list(centres.values()), roll_off)
        ranges = _ranges(table)
        shifts = table.hertz("max shift", lambda _: False, table.filled("max shift"))
        uplinks = table.hertz("uplink", in_satellite_bands, table.filled("uplink"))
        rates = table.hertz(
            "symbol rate", fits_between(list(centres.values())), table.filled("symbol rate")
        )
        has_power = table.has("power")
        carriers = []
        for row, polarisation in zip(table.rows, polarisations(table), strict=True):
            centre, width = centres[row.number], widths[row.number]
            if width >= 2 * centre:
                raise InputError(
                    f"row {row.number}: a bandwidth of {mhz(width)} MHz does not fit around a "
                    f"centre of {mhz(centre)} MHz; check the units"
                )
            carrier = Carrier(
                name=name_in(table, row),
                centre=centre,
                bandwidth=width,
                polarisation=polarisation,
                power=_power(table, row, width) if has_power else None,
                pinned=_pinned(table, row),
                range=ranges.get(row.number),
                min_ci=_min_ci(table, row),
                rows=(row.number,),
                max_shift=shifts.get(row.number),
                symbol_rate=rates.get(row.number),
                roll_off=float(_roll_off(table, row)) if table.text(row, "roll-off") else None,
                dish=_dish(table, row, "dish"),
                uplink_power=units.to_dbw(*table.quantity(row, "uplink power"), width)
                if table.text(row, "uplink power")
                else None,
                uplink_dish=_dish(table, row, "uplink dish"),
                uplink=uplinks.get(row.number),
            )
            carriers.append(carrier)
    merged = merge_repeats(path, carriers)
    warn_of_overlaps(path, merged)
    assumed = len(table.filled("bandwidth")) < len(table.rows) and not table.has("roll-off")
    return CarrierList(merged, assumed)


def tidy_name(text: str) -> str:
    """On one line, and free of the control characters that would steer a terminal."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", unescaped(text)).split())


def as_listed(names: list[str], carriers: tuple[Carrier, ...]) -> list[str]:
    """Each name as the list spells it, if it differs only loosely from one carrier's."""
    spellings = defaultdict(list)
    for carrier in carriers:
        spellings[loosely(carrier.name)].append(carrier.name)
    found = [(name, spellings[loosely(name)]) for name in map(tidy_name, names)]
    return [same[0] if len(same) == 1 else name for name, same in found]


def carrier_named(name: str, names: list[str]) -> str:
    """`name`, which must be among `names`. An error suggests the nearest few."""
    return one_of("movable carrier", name, get_close_matches(name, names, n=5, cutoff=0))


def name_in(table: Columns, row: Row) -> str:
    if len(name := tidy_name(table.text(row, "name"))) > _LONGEST_NAME:
        with table.cell(row, "name"):
            raise InputError(f"a name may have {_LONGEST_NAME} characters at most")
    return name


def polarisations(table: Columns) -> list[str]:
    """For each row; all empty if the table gives none."""
    if not table.has("polarisation"):
        return [""] * len(table.rows)
    letters = []
    for row in table.rows:
        with table.cell(row, "polarisation"):
            if not (text := table.text(row, "polarisation")):
                raise InputError("the cell is empty; write H, V, L, R or 'both'")
            letters.append(units.polarisation(text))
    return letters


def bandwidths(table: Columns, centres: list[int], roll_off: float) -> dict[int, int]:
    """By row number: the bandwidth where there is one, else symbol rate × (1 + roll-off)."""
    columns, plausible = table.header.columns, fits_between(centres)
    if "bandwidth" not in columns and "symbol rate" not in columns:
        raise InputError(
            f"row {table.header.row.number} needs a heading such as 'bandwidth (MHz)' "
            "or 'symbol rate (Msps)'"
        )
    given = table.filled("bandwidth") if "symbol rate" in columns else table.rows
    widths = table.hertz("bandwidth", plausible, given)
    rest = [row for row in table.rows if row.number not in widths]
    rates, has_roll_off = table.hertz("symbol rate", plausible, rest), table.has("roll-off")
    for row in rest:
        excess = _roll_off(table, row) if has_roll_off else Decimal(str(roll_off))
        widths[row.number] = math.ceil(rates[row.number] * (1 + excess))
    return {number: width + width % 2 for number, width in widths.items()}


def _roll_off(table: Columns, row: Row) -> Decimal:
    with table.cell(row, "roll-off"):
        number, unit = table.quantity(row, "roll-off")
        # A sheet keeps a cell that shows 20% as 0.2, and no real filter has 1% or less.
        is_percent = number >= 2 or "%" in plain(table.text(row, "roll-off"))
        share = number / 100 if is_percent else number
        if not 0 <= share <= 1 or unit not in ("", "%", "percent", "pct"):
            raise InputError("a roll-off runs from 0 to 1, such as 0.2 or 20%")
        return share


def _power(table: Columns, row: Row, bandwidth: int) -> float:
    with table.cell(row, "power"):
        number, unit = table.quantity(row, "power")
        heading = plain(table.header.columns["power"].heading)
        if not unit and heading.lower() == "eirp":
            warn(table.grid.path, f"{shown(heading)} has no unit, and was read as dBW")
            unit = "dBW"
        if not unit:
            raise InputError(f"the unit is missing; put it in the heading, as '{heading} (dBW)'")
        return units.to_dbw(number, unit, bandwidth)


def _pinned(table: Columns, row: Row) -> bool:
    if (word := plain(table.text(row, "pinned")).lower()) not in _YES + _NO:
        with table.cell(row, "pinned"):
            raise InputError(f"{shown(word)} is neither yes nor no")
    return word in _YES


def _min_ci(table: Columns, row: Row) -> float | None:
    if not table.text(row, "least C/I"):
        return None
    with table.cell(row, "least C/I"):
        number, unit = table.quantity(row, "least C/I")
        if unit.lower() not in ("", "db"):
            raise InputError(f"a C/I is in dB, not {shown(unit)}")
        return units.decibels(float(number))


def _ranges(table: Columns) -> dict[int, Stretch]:
    lows, highs = (
        table.hertz(kind, in_satellite_bands, table.filled(kind)) for kind in ("lowest", "highest")
    )
    ranges = {n: Stretch(lows.get(n, 0), highs.get(n, MAX_HERTZ)) for n in sorted(lows | highs)}
    for number, stretch in ranges.items():
        if stretch.low >= stretch.high:
            raise InputError(f"row {number}: the range {stretch} must go from low to high")
    return ranges


def _dish(table: Columns, row: Row, kind: str) -> float | None:
    if not table.text(row, kind):
        return None
    with table.cell(row, kind):
        number, unit = table.quantity(row, kind)
        if unit not in ("m", "cm"):
            raise InputError("a dish is in m or cm")
        return float(number / 100 if unit == "cm" else number)

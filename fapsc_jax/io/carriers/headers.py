"""Recognise the columns of a carrier table, and their units, however the headings are spelt."""

import re
from typing import NamedTuple

from fapsc_jax.io.carriers.units import frequency_scale, is_power_unit
from fapsc_jax.io.tables.grid import plain, split_number
from fapsc_jax.io.tables.rows import Row
from fapsc_jax.problem.errors import InputError, shown

_FREQ = "(frequency|freq|f)"
_CENTRE = f"((cent(re|er)|central|carrier|mid|rf){_FREQ}?|{_FREQ}(cent(re|er))?|fc|cf|f0)"
_LEAST, _MOST = "(min(imum)?|least|lowest)", "(max(imum)?|highest)"

# Patterns for a heading without its unit, spaces and signs. An earlier one beats a later one.
_HEADINGS = {
    "name": [
        "(carrier)?name",
        "carrier(id)?|label",
        "id|channel|service|link",
        "(carrier)?(no|number)",
    ],
    "new": [f"(new|planned|proposed)({_CENTRE})?|{_CENTRE}(new|after)"],
    "centre": [
        f"(old|current|today)?{_CENTRE}",
        f"(downlink|down|dl|rx){_CENTRE}|downlink|{_CENTRE}(downlink|down|dl)",
        f"(uplink|up|ul|tx){_CENTRE}|uplink|{_CENTRE}(uplink|up|ul)",
    ],
    "bandwidth": ["alloc(ated)?(bandwidth|bw)", "(occupied|occ|carrier)?(bandwidth|bw|width)|obw"],
    "symbol rate": ["sym(bol)?rate|sr|rs|baud(rate)?"],
    "roll-off": ["rolloff(factor)?|ro|rof|alpha|α"],
    "power": ["(carrier|downlink|dl)?(power|pwr|eirp|level)(density)?|psd"],
    "polarisation": [
        "pol|polar|polari[sz]ation|polarity",
        "(downlink|down|dl|rx)(pol|polari[sz]ation)",
        "(uplink|up|ul|tx)(pol|polari[sz]ation)",
    ],
    "max shift": [f"{_MOST}(shift|move)"],
    "dish": ["(rx|receive|downlink|dl)?(dish|antenna)(size|diameter)?"],
    "uplink dish": ["(tx|transmit|uplink|ul)(dish|antenna)(size|diameter)?"],
    "uplink power": ["(tx|transmit|uplink|ul)(power|pwr)"],
    "pinned": ["pin(ned)?|locked|fixed|frozen"],
    "lowest": [f"{_LEAST}{_FREQ}?|{_FREQ}{_LEAST}|range(min|low|from|start)|lowerlimit"],
    "highest": [f"{_MOST}{_FREQ}?|{_FREQ}{_MOST}|range(max|high|to|end)|upperlimit"],
    "least C/I": [f"({_LEAST}|required|req|target)ci|ci({_LEAST}|required|req|target)"],
}
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\W*")
_UNIT_AT_END = re.compile(
    r"(.*?)(?:[\W_]+in)?[\W_]*(db[wm]?(?:/|_|_per_)\d*[kmg]?hz|[kmg]?(?:hz|sps|s/s|baud|bd)"
    r"|[kmg]?sym(?:b|bols?)?(?:/s|_s|ps)?|db[wm]?|(?<![a-z])(?:[km]?w|c?m)|%|percent|pct)"
)
_SEARCHED_ROWS = 50
_SEARCHED_COLUMNS = 100


class Column(NamedTuple):
    position: int
    heading: str
    unit: str  # empty if the heading has none


class Header(NamedTuple):
    row: Row
    columns: dict[str, Column]  # by the keys of _HEADINGS
    unused: list[str]
    body: list[Row]


def find_header(rows: list[Row]) -> Header:
    """The row above the numbers that names most columns, a frequency among them."""
    best: tuple[int, int] | None = None
    for r, row in enumerate(rows[:_SEARCHED_ROWS]):
        kinds = _kinds(row)
        if kinds & {"centre", "new"} and (best is None or len(kinds) > best[0]):
            best = len(kinds), r
    if best is None:
        raise InputError(
            "no row has a heading for the centre frequency, such as 'frequency (MHz)'; "
            f"row {rows[0].number} has {shown(', '.join(rows[0].cells))}"
        )
    row, body = rows[best[1]], rows[best[1] + 1 :]
    units = body.pop(0) if body and _is_units_row(body[0]) else Row(0, "")

    found_at = [(found, c) for c, cell in enumerate(row.cells) if (found := _recognise(cell))]
    columns: dict[str, Column] = {}
    ranks: dict[str, int] = {}
    for (kind, rank, unit), c in sorted(found_at, key=lambda item: item[0][1]):
        if ranks.setdefault(kind, rank) == rank and kind in columns:
            raise InputError(
                f"row {row.number}, columns {columns[kind].position + 1} and {c + 1} "
                f"both give the {kind}; remove or rename one"
            )
        columns.setdefault(kind, Column(c, row.cell(c), unit or _bare(units.cell(c))))
    for (kind, rank, unit), c in found_at:
        if (kind, rank) == ("centre", 2) and ranks[kind] < 2:
            columns["uplink"] = Column(c, row.cell(c), unit or _bare(units.cell(c)))
    used = {column.position for column in columns.values()}
    unused = [row.cell(c) for c in range(row.width) if c not in used and row.cell(c)]
    return Header(row, columns, unused, body)


def is_carrier_list(rows: list[Row]) -> bool:
    """Whether a header near the top has both a centre frequency and a width."""
    kinds = map(_kinds, rows[:5])
    return any("centre" in found and found & {"bandwidth", "symbol rate"} for found in kinds)


def _kinds(row: Row) -> set[str]:
    return {found[0] for cell in row.cells[:_SEARCHED_COLUMNS] if (found := _recognise(cell))}


def _recognise(cell: str) -> tuple[str, int, str] | None:
    """The kind of column, the rank of the pattern that matched, and the unit."""
    text = plain(cell[:100]).lower()
    if text[:1].isdigit():
        return None
    readings = [(text, "")]
    readings += [(m[1], m[2]) for form in (_BRACKETED, _UNIT_AT_END) if (m := form.fullmatch(text))]
    for words, unit in readings:
        letters = re.sub(r"[\W_]", "", words)
        for kind, patterns in _HEADINGS.items():
            for rank, pattern in enumerate(patterns):
                if re.fullmatch(pattern, letters):
                    unit = unit or "%" * ("%" in text)
                    return kind, rank, re.sub(r"_per_|_", "/", _bare(unit))
    return None


def _bare(unit: str) -> str:
    return plain(unit).strip("()[]- ").removeprefix("in ")


def _is_units_row(row: Row) -> bool:
    units = [_bare(cell) for cell in row.cells]
    if any(map(split_number, units)):
        return False
    return not any(units) or any(frequency_scale(unit) or is_power_unit(unit) for unit in units)

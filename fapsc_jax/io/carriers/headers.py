"""Find a carrier table's header, and decide which column gives what."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fapsc_jax.io.carriers.headings import LINKS, read_heading
from fapsc_jax.io.carriers.stacks import MOST_COLUMNS, Stack, header_rows, read_stacks
from fapsc_jax.io.carriers.stated import is_named, remedy
from fapsc_jax.io.carriers.units import is_unit
from fapsc_jax.io.tables.grid import Stated
from fapsc_jax.io.tables.rows import Merge, Row
from fapsc_jax.problem.errors import InputError, shown

FREQUENCIES = ("centre", "new", "start", "stop", "lowest", "highest")
WIDTHS = ("bandwidth", "symbol rate", "emission", "transponder width")

_DECISIVE = (*WIDTHS, "polarisation", "power", "pinned", "roll-off", "least C/I", "max shift")
_NO_FIGURE = re.compile(r"[^\d#]*|\d{1,3}/\d{1,3}|\d+([-/.])\d\d?\1\d+( .*)?|\d\d?:\d\d.*")
_SEARCHED_ROWS = 50
_STATED = -1  # the rank of a column that --column names


class NoHeaderError(InputError):
    """The file may be something other than a list."""


class Column(NamedTuple):
    position: int
    heading: str
    unit: str  # empty if the heading has none
    rank: int = 0
    links: tuple[str, ...] = ()  # both, in their order, over cells such as "V/H"

    @property
    def link(self) -> str:
        return "down" if "down" in self.links else "".join(self.links)

    @property
    def is_stated(self) -> bool:
        return self.rank == _STATED


class Header(NamedTuple):
    rows: list[Row]
    columns: dict[str, Column]  # by the values of `stated.MEANINGS`
    unused: list[Column]


def find_header(rows: list[Row], merges: Sequence[Merge], stated: Stated) -> Header:
    """The rows near the top that name most columns, a frequency among them."""
    found = [x for x in _candidates(rows, merges, stated) if x[1].keys() & set(FREQUENCIES)]
    if not found:
        row = max(rows[:_SEARCHED_ROWS], key=lambda row: sum(map(bool, row.cells)))
        headings = [read_heading(x) for x in row.cells[:MOST_COLUMNS] if not x[:1].isdigit()]
        is_list = any(
            x.unit.endswith("Hz") or x.among(("rate", "polarisation")) for x in headings[1:]
        )
        raise (InputError if is_list else NoHeaderError)(
            "no row has a heading for the centre frequency, such as 'frequency (MHz)'; name its "
            f"column with {remedy('centre')}. Row {row.number} has "
            + ", ".join(map(shown, row.cells[:12]))
        )
    span, kinds, stacks = max(found, key=lambda x: (len(x[1]), len(x[0])))
    columns = _choose(kinds, rows[span.stop : span.stop + _SEARCHED_ROWS], rows[span.start].number)
    used = {column.position for column in (*columns.values(), *kinds["ignore"])}
    unused = [Column(c, s.text, s.heading.unit) for c, s in enumerate(stacks) if c not in used]
    return Header(rows[span.start : span.stop], columns, [c for c in unused if c.heading])


def list_merit(rows: list[Row], stated: Stated = ()) -> int:
    """2 if some header has a frequency and a width, 1 if a frequency alone, else 0."""
    return max(
        (
            1 + bool(kinds.keys() & set(WIDTHS) or kinds.keys() >= {"start", "stop"})
            for _, kinds, _ in _candidates(rows, (), stated)
            if kinds.keys() & {"centre", "new", "start"}
        ),
        default=0,
    )


Kinds = defaultdict[str, list[Column]]


def _candidates(
    rows: list[Row], merges: Sequence[Merge], stated: Stated
) -> Iterable[tuple[range, Kinds, list[Stack]]]:
    for r, row in enumerate(rows[:_SEARCHED_ROWS]):
        cells = row.cells[:MOST_COLUMNS]
        is_stated = any(is_named(cell, heading) for _, heading in stated for cell in cells)
        if is_stated or any(read_heading(cell).kind for cell in cells):
            span = header_rows(rows, r)
            stacks = read_stacks(rows[span.start : span.stop], merges)
            yield span, _kinds(stacks, stated), stacks


def _kinds(stacks: list[Stack], stated: Stated) -> Kinds:
    """Every column that could give each kind."""
    kinds: Kinds = defaultdict(list)
    for c, (texts, heading) in enumerate(stacks):
        text, links = " ".join(texts), heading.among(LINKS)
        named = [kind for kind, name in stated if any(is_named(x, name) for x in (text, *texts))]
        for kind in named:
            unit = heading.unit if is_unit(heading.unit) else ""
            kinds[kind].append(Column(c, text, unit, _STATED, links))
        if heading.kind and not named:
            kind, rank = heading.kind
            if heading.among(("new",)):
                kind, rank = ("new", rank) if kind == "centre" else (kind, rank + 10)
            if links == ("up",) and kind in ("power", "dish"):
                if heading.among(("eirp",)):  # that is neither link's `power`
                    continue
                kind = f"uplink {kind}"
            kinds[kind].append(Column(c, text, heading.unit, rank, links))
    return kinds


def _choose(kinds: Kinds, body: list[Row], number: int) -> dict[str, Column]:
    """One column of each kind, and all of one link: the downlink, if the list gives it."""
    for kind in (*FREQUENCIES, *WIDTHS):
        kinds[kind] = _with_figures(
            kinds[kind], body, is_needed=kind == "centre" and not kinds["start"]
        )
    placing = [column for kind in ("centre", "new", "start") for column in kinds[kind]]
    first = min(placing, key=lambda c: (not c.is_stated, c.link == "up", not c.link), default=None)
    own, other = ("up", "down") if first and first.link == "up" else ("down", "up")
    if own == "down":
        kinds["uplink"] += [c._replace(links=()) for c in kinds["centre"] if c.link == "up"]
    if sum(not column.link for column in kinds["polarisation"]) > 1:
        kinds["polarisation"] = [_linked(column, placing) for column in kinds["polarisation"]]

    def order(column: Column) -> tuple[bool, bool, bool, int]:
        return not column.is_stated, column.link == other, not column.link, column.rank

    chosen = {}
    for kind, columns in kinds.items():
        if kind in (*FREQUENCIES, "polarisation", "range"):
            columns = [column for column in columns if column.is_stated or column.link != other]
        if columns and kind != "ignore":
            best, *rest = sorted(columns, key=order)
            if rest and order(rest[0]) == order(best) and kind in (*FREQUENCIES, *_DECISIVE):
                raise InputError(
                    f"row {number}, columns {best.position + 1} and {rest[0].position + 1} both "
                    f"give the {kind}; rename one, or choose with {remedy(kind, best.heading)}"
                )
            chosen[kind] = best
    return chosen


def _with_figures(columns: list[Column], body: list[Row], is_needed: bool) -> list[Column]:
    """Not "Downlink" over names of beams, "Start" over dates, or "RS" over 188/204."""

    def has_figures(column: Column) -> bool:
        cells = [cell for row in body if (cell := row.cell(column.position))]
        return column.is_stated or not cells or not all(map(_NO_FIGURE.fullmatch, cells))

    return list(filter(has_figures, columns)) or columns * is_needed


def _linked(column: Column, frequencies: list[Column]) -> Column:
    """Of two columns headed "Pol", each goes with the frequency on its left."""
    left = [other for other in frequencies if other.position < column.position]
    return column._replace(links=column.links or max(left, default=column).links)

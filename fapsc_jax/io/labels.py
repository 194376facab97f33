"""Find where a matrix's numbers start among titles and labels, and what its labels say."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from fapsc_jax.io.grid import Grid, Row, plain, split_number
from fapsc_jax.io.messages import warn
from fapsc_jax.problem.errors import InputError, shown

# Failed formulas and missing values are entries, if bad ones: they must not pass for labels.
_WORD_ENTRY = re.compile(r"\*|[-+]?(inf|infinity|∞|nan)|null|none|n/?a|#[a-z/0]+[!?]|#n/a|-")
_CORNER = re.compile(
    r"|#|carriers?|names?|labels?|rows?|id|index|seg(ment)?s?|unnamed: 0|.*[/\\].*"
)
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)[-_./:#\[( ]*(?:seg(?:ment)? ?|s)?(\d{1,6})[\])]?", re.IGNORECASE)


class Layout(NamedTuple):
    """`rows` hold numbers in `columns`. Labels are empty lists where the file has none."""

    rows: list[Row]
    columns: range
    row_labels: list[str]
    column_labels: list[str]


def find_layout(grid: Grid, expected_rows: int | None) -> Layout:
    """`expected_rows`, if known, settles whether a first row of numbers is a header."""
    rows = without_footer(grid, grid.rows)
    widths = Counter(len(row.cells) for row in rows if any(map(_is_entry, row.cells[-2:])))
    width = max(widths, key=lambda cells: (widths[cells], cells), default=0)
    top = next((r for r, row in enumerate(rows) if _holds_entries(row, width)), None)
    if top is None:
        raise InputError("holds no rows of numbers")
    header, rows = rows[top - 1] if top else None, rows[top:]
    margin = min(next(c for c, x in enumerate(row.cells) if x.strip()) for row in rows)
    if len(rows) > 1 and _is_numeric_header(grid, rows, margin, width, expected_rows):
        header, rows = rows[0], rows[1:]
    if header and len(header.cells) == width - 1 and header.cell(margin):
        header = Row(header.number, ["", *header.cells])  # no cell above the row labels
    if header and len(header.cells) != width:
        header = None
    first = margin
    while first < min(margin + 2, width - 1) and _is_label_column(rows, header, first):
        first += 1
    if first == margin and _counts_up([row.cell(first) for row in rows], 5):
        warn(grid.path, f"column {first + 1} counts up, but was read as entries: it has no heading")
    return Layout(
        rows,
        range(first, width),
        [row.cell(margin) for row in rows] if first > margin else [],
        [header.cell(c) for c in range(first, width)] if header else [],
    )


def without_footer(grid: Grid, rows: list[Row]) -> list[Row]:
    """Leave out, with a warning, a row of totals and lines of prose under a table."""
    end = len(rows)
    while end > 1:
        filled = [cell.strip() for cell in rows[end - 1].cells if cell.strip()]
        is_prose = len(filled) == 1 and " " in filled[0] and not split_number(filled[0])
        if not is_prose and not _TOTAL.fullmatch(filled[0]):
            break
        end -= 1
        warn(grid.path, f"row {rows[end].number} ({shown(filled[0])}) was left out")
    return rows[:end]


def lengths_from_labels(grid: Grid, layout: Layout) -> list[int] | None:
    """Rows `A, B, B`, or `A, B, (blank)`, or `A.1, B.1, B.2` are carriers of length 1 and 2."""
    if not layout.row_labels or not layout.row_labels[0]:
        return None
    labels: list[str] = []
    for label in layout.row_labels:
        labels.append(label or labels[-1])
    if len(set(labels)) == len(labels) > 1:
        if lengths := _numbered_segments(labels):
            return lengths
        warn(grid.path, "no row label repeats, so every length is 1; if wrong, give --lengths")
    lengths, seen = [], set()
    for label, run in itertools.groupby(labels):
        if label in seen:
            row = layout.rows[sum(lengths)].number
            raise InputError(f"row {row}: {shown(label)} is apart from that carrier's other rows")
        seen.add(label)
        lengths.append(len(list(run)))
    return lengths


def _numbered_segments(labels: list[str]) -> list[int] | None:
    parts = [found for label in labels if (found := _NUMBERED.fullmatch(label[:200]))]
    runs = [[part[2] for part in run] for _, run in itertools.groupby(parts, lambda part: part[1])]
    if len(parts) == len(labels) and len(runs) > 1 and all(_counts_up(run, 1) for run in runs):
        return [len(run) for run in runs]
    return None


def _is_entry(cell: str) -> bool:
    if parts := split_number(cell):
        return parts[2].lower() in ("", "db")
    return bool(_WORD_ENTRY.fullmatch(plain(cell).lower()))


def _holds_entries(row: Row, width: int) -> bool:
    filled = [cell for cell in row.cells if cell.strip()][:50]
    if _is_entry(filled[0]):
        return sum(map(_is_entry, filled)) * 2 >= len(filled)
    is_note = len(filled) <= 2 and len(row.cells) < width
    return not is_note and sum(map(_is_entry, filled)) * 2 >= max(len(filled) - 1, 1)


def _counts_up(cells: list[str], least: int) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …, and at least `least` of them."""
    numbers = [cell.strip().removesuffix(".0").lstrip("0") or "0" for cell in cells]
    runs = ([str(k + first) for k in range(len(cells))] for first in (0, 1))
    return len(cells) >= least and numbers in runs


def _is_scale(grid: Grid, cells: list[str]) -> bool:
    """Whether these are three or more numbers that rise in equal steps."""
    try:
        numbers = [grid.quantity(cell)[0] for cell in cells]
    except InputError:
        return False
    steps = {high - low for low, high in itertools.pairwise(numbers)}
    return len(cells) >= 3 and len(steps) == 1 and min(steps) > 0


def _is_numeric_header(
    grid: Grid, rows: list[Row], margin: int, width: int, expected_rows: int | None
) -> bool:
    """Segment numbers or frequencies above the columns look like a row of entries."""
    first, corner = rows[0], plain(rows[0].cell(margin)).lower()
    if expected_rows == len(rows):
        return False
    if _CORNER.fullmatch(corner):
        return True
    if _counts_up(first.cells[margin:], 2):
        is_header = expected_rows == len(rows) - 1 or len(first.cells) == width - 1
    else:
        is_header = not _is_entry(corner) and _is_scale(grid, first.cells[margin + 1 :])
    if is_header:
        warn(grid.path, f"row {first.number} counts up, so it was read as column labels")
    return is_header


def _is_label_column(rows: list[Row], header: Row | None, column: int) -> bool:
    filled = [cell for row in rows[:200] if (cell := row.cell(column))]
    if sum(map(_is_entry, filled)) * 2 < len(filled):
        return True
    if header is None:
        return False
    own, last = (plain(header.cell(c)).lower() for c in (column, -1))
    return bool(_CORNER.fullmatch(own)) or (_is_entry(last) and not _is_entry(own))

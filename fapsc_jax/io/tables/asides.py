"""Rows and columns that stand beside a table's figures: totals, averages, lengths and notes."""

import re
from collections import Counter
from collections.abc import Container

from fapsc_jax.files.messages import warn
from fapsc_jax.io.tables.grid import Grid, split_number
from fapsc_jax.io.tables.rows import Row
from fapsc_jax.io.tables.words import means
from fapsc_jax.problem.errors import shown


def without_footer(grid: Grid, rows: list[Row], names: Container[str] = ()) -> list[Row]:
    """Leave out, with a warning, summary rows and prose under a table. `names` are carriers'."""
    end = len(rows)
    while end > 1:
        filled = list(filter(None, rows[end - 1].cells)) or [""]
        is_prose = len(filled) == 1 and " " in filled[0] and not split_number(filled[0])
        is_summary = _says(filled[0], "total", "summary") or (
            _says(filled[0], "summary-or-name") and _lies_among(rows[end - 1], rows[: end - 1])
        )
        if filled[0] in names or not (is_prose or is_summary):
            break
        end -= 1
        warn(grid.path, f"row {rows[end].number} ({shown(filled[0])}) was left out")
    return rows[:end]


def side_columns(headings: list[str]) -> list[bool]:
    """Whether each is no segment's: by its word, or as the odd one among s1, s2, s3."""
    forms = [re.sub(r"\d[\d.,]*", "0", heading) for heading in headings]
    [(usual, count)] = Counter(forms).most_common(1)
    is_series = "0" in usual and count > 1 and 2 * count >= len(forms)
    return [
        "0" not in form
        and bool(form)
        and (is_series or _says(form, "total", "summary", "summary-or-name", "note", "length"))
        for form in forms
    ]


def _lies_among(row: Row, above: list[Row]) -> bool:
    """A mean or a maximum is within each column's range. A carrier named Max seldom is."""

    def figures(rows: list[Row], column: int) -> list[float]:
        cells = (x.cell(column).replace(",", ".") for x in rows)
        return [float(cell) for cell in cells if re.fullmatch(r"-?\d+(\.\d+)?", cell)]

    pairs = ((figures([row], c), figures(above, c)) for c in range(min(row.width, 20)))
    return all(min(rest) <= own[0] <= max(rest) for own, rest in pairs if own and rest)


def _says(text: str, *meanings: str) -> bool:
    """Also as `Row total` or `Mean (dB)`."""
    if text.isascii() and not any(map(str.isalpha, text)):
        return False
    return means(re.sub(r"(?i)^(row|col(umn)?)[ _]|\(.*\)", "", text), *meanings)

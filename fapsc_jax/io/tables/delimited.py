"""Split text into cells, whichever of tabs, semicolons, bars, commas or spaces it uses."""

import csv
import io
import re

from fapsc_jax.files import limits
from fapsc_jax.io.tables.aligned import split_aligned
from fapsc_jax.io.tables.rows import BREAK, Cells, Row, numbered
from fapsc_jax.problem.errors import InputError

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# A bare "#" or "#1" can be a column's or a carrier's name, so a comment needs the space.
_COMMENT = re.compile(r"\n(?:```|##|[#%] (?![,;|]))[^\n]*")
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_NUMBERS = re.compile(r"[\d*∞f] +[-+]?[\d*∞i]")
_SPACED_WORDS = re.compile(r"\d.* [-+]?\d")
_PARTING_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_SPACED_DECIMAL_COMMAS = re.compile(r"[^,]*\d,\d+(?: +[^\s,]+(?:,\d+)?)+ *")


def split_cells(text: str, has_words: bool) -> Cells:
    """`has_words` says that a cell may hold several, so that not every space parts two cells."""
    limits.check_count("rows", text.count("\n"), limits.MAX_ROWS)
    whole, text = text, _COMMENT.sub("\n", "\n" + text)[1:]
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text, has_words)
    if not has_words:
        return Cells(numbered(_split(text, delimiter)), delimiter)
    lines = whole.split("\n")
    remarks = {n: line for n, line in enumerate(lines, 1) if _COMMENT.match("\n" + line)}
    if delimiter == " ":
        limits.check_count("cells", len(text.split()), limits.MAX_CELLS)
        # The last comment above the figures may be their header, and so lines up with them.
        bare = [
            re.sub("^[#%]+", lambda mark: " " * len(mark[0]), x) if n in remarks else x
            for n, x in enumerate(lines, 1)
        ]
        texts, is_aligned = split_aligned(bare, remarks.keys())
        rows = numbered(texts)
        comments = [row for row in rows if row.number in remarks]
        return Cells(
            [row for row in rows if row.number not in remarks], " " * (not is_aligned), comments
        )
    comments = [
        Row(n, x.lstrip("#% ").replace('"', "").replace(delimiter, BREAK))
        for n, x in remarks.items()
    ]
    return Cells(numbered(_split(text, delimiter)), delimiter, comments)


def _split(text: str, delimiter: str) -> list[str]:
    """The text of every `Row`, empty ones too so that they can be counted."""
    if delimiter == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    limits.check_count("cells", text.count(delimiter), limits.MAX_CELLS)
    if '"' not in text:
        return text.replace(delimiter, BREAK).split("\n")
    rows: list[str] = []
    # Spaces after a closing quote are harmless, but a strict reader would stop at them.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n)', '"', text)
    try:
        for row in csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            rows.append(BREAK.join(row))
    except (csv.Error, ValueError) as error:
        raise InputError(f"row {len(rows) + 1}: {error}; is a quotation mark missing?") from None
    return rows


def _delimiter(text: str, has_words: bool) -> str:
    """The first that most rows hold. Commas come late because they may be decimal marks."""
    lines = [line[:2000] for line in text.split("\n", 200)[:200] if line.strip()]
    lines = [_QUOTED.sub("0", line) for line in lines]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|│,"}
    spaced = _SPACED_WORDS if has_words else _SPACED_NUMBERS
    counts[" "] = sum(bool(spaced.search(line)) for line in lines)
    if sum(bool(_SPACED_DECIMAL_COMMAS.fullmatch(line)) for line in lines) * 2 > len(lines):
        counts[","] = 0
    if has_words and counts[" "] and not any(map(_PARTING_COMMA.search, lines)):
        counts[","] = 0  # each is a decimal mark
    most = max(counts.values())
    return next((mark for mark, count in counts.items() if count * 2 > most), ",")

"""Split text into cells, whichever of tabs, semicolons, bars, commas or spaces it uses."""

import csv
import io
import re

from fapsc_jax.files import limits
from fapsc_jax.io.tables.rows import BREAK
from fapsc_jax.problem.errors import InputError

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# A bare "#" or "#1" can be a column's or a carrier's name, so a comment needs the space.
_COMMENT = re.compile(r"\n(?:```|##|[#%] (?![,;|]))[^\n]*")
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_NUMBERS = re.compile(r"[\d*∞f] +[-+]?[\d*∞i]")
_SPACED_DECIMAL_COMMAS = re.compile(r"[^,]*\d,\d+(?: +[^\s,]+(?:,\d+)?)+ *")


def split_cells(text: str) -> tuple[list[str], str]:
    """The text of every `Row`, empty ones too so that they can be counted, and the delimiter."""
    limits.check_count("rows", text.count("\n"), limits.MAX_ROWS)
    text = _COMMENT.sub("\n", "\n" + text)[1:]
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    limits.check_count("cells", text.count(delimiter), limits.MAX_CELLS)
    if '"' not in text:
        return text.replace(delimiter, BREAK).split("\n"), delimiter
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
    return rows, delimiter


def _delimiter(text: str) -> str:
    """The first that most rows hold. Commas come late because they may be decimal marks."""
    lines = [line[:2000] for line in text.split("\n", 200)[:200] if line.strip()]
    lines = [_QUOTED.sub("0", line) for line in lines]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    counts[" "] = sum(bool(_SPACED_NUMBERS.search(line)) for line in lines)
    if sum(bool(_SPACED_DECIMAL_COMMAS.fullmatch(line)) for line in lines) * 2 > len(lines):
        counts[","] = 0
    most = max(counts.values())
    return next((mark for mark, count in counts.items() if count * 2 > most), ",")

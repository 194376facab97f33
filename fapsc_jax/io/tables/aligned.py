"""Split text whose columns are set apart by spaces, though its cells may hold spaces too."""

import re
from bisect import bisect_right
from collections.abc import Container

from fapsc_jax.io.tables.rows import BREAK

_UNIT = r"(?:[kmg]?(?:hz|sps|s/s|sym/s|baud)|db[wm]?)"
# A word, with the unit or the brackets that follow it.
_WORD = re.compile(
    rf'(?i)"[^"]*"|(?:[(\[]?{_UNIT}[)\]]?(?!\S))|\S+(?: [(\[][^()\[\]]*[)\]]| {_UNIT}(?!\S))?'
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_FIGURE = re.compile(r"(?<!\S)[-+]?\d")
_TWO_FIGURES = re.compile(r"[-+]?[\d.,]+ [-+]?[\d.,]+(?: |$)")


def split_aligned(lines: list[str], comments: Container[int]) -> tuple[list[str], bool]:
    """Each line's cells, and whether they keep their columns where one is empty."""
    rows = [n for n, line in enumerate(lines) if n + 1 not in comments and _is_figures(line)]
    above = [line for line in lines[: rows[0]] if re.search(r"\w", line)] if rows else []
    # Of the header's lines, the one with most cells
    table = sorted(above[-3:], key=lambda line: len(_PHRASE.findall(line)))[-1:]
    table += [lines[n] for n in rows]
    phrases = [_PHRASE.findall(line) for line in table]
    words = [_WORD.findall(line) for line in table]
    is_regular = len(set(map(len, words))) == 1
    if table and not any(_TWO_FIGURES.match(cell) for row in phrases for cell in row):
        # With one word a cell, single spaces may well be what parts the columns.
        least = max(len(words[0]) - 1, 3) if is_regular else 2
        if len(starts := _column_starts(table)) >= least:
            return [_placed(line, starts) for line in lines], True
        if len(set(map(len, phrases))) == 1 and len(phrases[0]) >= least:
            return [BREAK.join(_PHRASE.findall(line)) for line in lines], True
    return [BREAK.join(word.strip('"') for word in _WORD.findall(line)) for line in lines], False


def _is_figures(line: str) -> bool:
    return len(_FIGURE.findall(line)) > 1


def _column_starts(lines: list[str]) -> list[int]:
    """Columns lie between gutters that are blank in every line. Empty if there are none such."""
    spans = [[found.span() for found in _PHRASE.finditer(line)] for line in lines]
    starts, reach = [], -1
    for start, end in sorted(span for line in spans for span in line):
        if start > reach:
            starts.append(start)
        reach = max(reach, end)
    columns = [{bisect_right(starts, start) for start, _ in line} for line in spans]
    is_one_each = list(map(len, columns)) == list(map(len, spans))
    return starts if is_one_each and len(columns[0]) == len(starts) else []


def _placed(line: str, starts: list[int]) -> str:
    cells = [""] * len(starts)
    for found in _PHRASE.finditer(line):
        cells[max(bisect_right(starts, found.end() - 1) - 1, 0)] += " " + found[0].strip('"')
    return BREAK.join(cells)

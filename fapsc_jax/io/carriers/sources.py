"""The rows of a carrier list, from a table, a tuning list, JSON or Python's dicts."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fapsc_jax.files import limits
from fapsc_jax.files.documents import parse_json
from fapsc_jax.files.text import decode
from fapsc_jax.io.carriers.tuning import read_tuning_list
from fapsc_jax.io.headings.headers import NoHeaderError, list_merit
from fapsc_jax.io.tables.grid import Grid, Reading, read_grid, text_grid
from fapsc_jax.io.tables.rows import BREAK, Cells, as_text, numbered
from fapsc_jax.io.tables.workbooks import is_workbook
from fapsc_jax.problem.errors import InputError, shown


def list_grid(path: Path, data: bytes, reading: Reading) -> Grid:
    """Formats are told by their content, since tuning lists go by any name."""
    merit = partial(list_merit, stated=reading.columns)
    if is_workbook(data):
        return read_grid(path, data, reading, merit)
    text = decode(path, data, reading.encoding)
    if rows := read_tuning_list(path, text, reading.sheet):
        return Grid(path, Cells(rows), replace(reading, decimal="point"))
    if re.match(r"\s*(\{|\[\s*\{)", text):
        document = parse_json(path, text.encode())
        records = document.get("carriers") if isinstance(document, dict) else document
        if not isinstance(records, list):
            raise NoHeaderError("is JSON, but holds no list of carriers")
        return records_grid(path, records, reading)
    return text_grid(path, text, reading, merit)


def records_grid(path: Path, records: Iterable[Mapping[str, Any]], reading: Reading) -> Grid:
    """The keys are the headings, and rows count from the first record."""
    records = list(records)
    limits.check_count("rows", len(records), limits.MAX_ROWS)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"row {number} must map headings to values, not be {shown(record)}")
    headings = list(dict.fromkeys(key for record in records for key in record))
    limits.check_count("cells", len(records) * len(headings), limits.MAX_CELLS)
    rows: list[list[Any]] = [
        headings,
        *([record.get(key) for key in headings] for record in records),
    ]
    return Grid(path, Cells(numbered((BREAK.join(map(_cell, row)) for row in rows), 0)), reading)


def _cell(value: Any) -> str:
    if isinstance(value, np.floating):
        value = float(str(value))  # the digits that it shows, whatever its precision
    is_missing = not isinstance(value, str) and str(value) in ("None", "nan", "<NA>", "NaT")
    return "" if is_missing else as_text(value)

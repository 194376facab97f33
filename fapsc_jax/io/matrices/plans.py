"""Plans as starts, counted in segments from 0: read anyone's, and write a result."""

import json
import re
from pathlib import Path
from typing import Any

from fapsc_jax.files import limits
from fapsc_jax.files.documents import check_version, is_json, parse_json
from fapsc_jax.files.messages import about
from fapsc_jax.files.output import Inputs, check_output, write_atomically
from fapsc_jax.files.text import read_bytes
from fapsc_jax.io.tables.asides import without_footer
from fapsc_jax.io.tables.grid import Grid, Reading, plain, read_grid, split_number
from fapsc_jax.io.tables.rows import Row
from fapsc_jax.io.tables.sheets import csv_bytes, xlsx_bytes
from fapsc_jax.problem.errors import InputError, shown, whole_number
from fapsc_jax.problem.model import Problem, cost_tables
from fapsc_jax.problem.result import RESULT_VERSION, Result

RESULT_SUFFIXES = (".json", ".csv", ".xlsx")

_FARTHEST = 10**9  # a start outside the band is a fault of the plan, for the checker to name


def load_starts(path: str | Path, problem: Problem) -> list[int]:
    """From a result, a JSON list, a table with a `start` column, or a row or column of numbers."""
    path = Path(path)
    with about(path):
        data = read_bytes(path, limits.MAX_MATRIX_BYTES)
        if is_json(path, data) or data.startswith(b"["):
            starts = _from_json(parse_json(path, data))
        else:
            starts = _from_grid(read_grid(path, data, Reading()))
        if len(starts) != problem.carriers:
            raise InputError(f"has {len(starts)} starts for {problem.carriers} carriers")
        return starts


def write_result(
    path: str | Path, problem: Problem, result: Result, *, inputs: Inputs = ()
) -> None:
    """As JSON, CSV or xlsx, by the suffix. With no plan, a table has its header alone."""
    inputs = list(inputs)
    suffix, facts = check_output(path, inputs, RESULT_SUFFIXES), result.to_dict()
    table = starts_table(problem, result)
    if suffix == ".json":
        data = (json.dumps(facts) + "\n").encode()
    elif suffix == ".csv":
        data = csv_bytes(table)
    else:
        summary = {key: value for key, value in facts.items() if not isinstance(value, list | dict)}
        data = xlsx_bytes(table, [("problem", problem.name), *summary.items()])
    write_atomically(path, data, inputs=inputs)


def starts_table(problem: Problem, result: Result) -> list[list[Any]]:
    """A header, and a row for each carrier of the result's plan."""
    table: list[list[Any]] = [["carrier", "length", "start", "total", "largest"]]
    costs = cost_tables(problem)
    for i, start in enumerate(result.starts or ()):
        scores = [costs.total.item(i, start), costs.largest.item(i, start)]
        table.append([i + 1, int(problem.lengths[i]), start, *scores])
    return table


def _from_json(document: Any) -> list[int]:
    if isinstance(document, dict):
        check_version(document, RESULT_VERSION)
        document = document.get("starts")
    if not isinstance(document, list):
        raise InputError("holds no list of starts")
    starts = [int(x) if isinstance(x, float) and x.is_integer() else x for x in document]
    return [whole_number(f"start {i}", x, -_FARTHEST, _FARTHEST) for i, x in enumerate(starts, 1)]


def _from_grid(grid: Grid) -> list[int]:
    rows = without_footer(grid, grid.rows)
    for r, header in enumerate(rows):
        names = [plain(cell).lower() for cell in header.cells]
        columns = [
            c for c, name in enumerate(names) if re.fullmatch(r"starts?([ _]segment)?", name)
        ]
        if columns:
            body = rows[r + 1 :]
            if "carrier" in names:
                body = _in_carrier_order(grid, body, names.index("carrier"))
            return [_whole(grid, row, columns[0]) for row in body]
    if len(rows) > 1 and any(row.width > 1 for row in rows):
        raise InputError("needs a column headed 'start', or one row or column of starts")
    return [_whole(grid, row, c) for row in rows for c in range(row.width)]


def _in_carrier_order(grid: Grid, rows: list[Row], column: int) -> list[Row]:
    """Numbered rows may have been sorted by another column."""
    if not all((parts := split_number(row.cell(column))) and not parts[2] for row in rows):
        return rows
    by_number = {_whole(grid, row, column): row for row in rows}
    if sorted(by_number) not in (list(range(first, first + len(rows))) for first in (0, 1)):
        raise InputError(f"column {column + 1} must hold each number from 1 to {len(rows)} once")
    return [by_number[number] for number in sorted(by_number)]


def _whole(grid: Grid, row: Row, column: int) -> int:
    with about(row.place(column)):
        number, unit = grid.quantity(row.cell(column))
        if unit or abs(number) > _FARTHEST or number != int(number):
            raise InputError(f"{shown(row.cell(column))} is not a whole number of segments")
    return int(number)

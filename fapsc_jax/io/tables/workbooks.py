"""Read one sheet of an Excel or OpenDocument workbook as text cells."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from fapsc_jax.files import limits
from fapsc_jax.files.messages import parsing, warn
from fapsc_jax.io.tables.rows import BREAK
from fapsc_jax.problem.errors import InputError, one_of, shown

OUR_SHEETS = ("Plan", "Summary")
ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, _OLD_EXCEL_MARK))


def open_archive(data: bytes) -> zipfile.ZipFile:
    """A zip archive that is known to unpack within the limit."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    limits.check_count("bytes once unpacked", size, limits.MAX_MATRIX_BYTES)
    return archive


def read_sheet(path: Path, data: bytes, sheet: str | None) -> list[str]:
    """The named sheet, or else the first visible one that holds figures, from cell A1."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with parsing("a workbook"):
        if data.startswith(ZIP_MARK):
            _survey(path, open_archive(data))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is None:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        else:
            names = [one_of("sheet", sheet, book.sheet_names)]
        filled = [cells for name in names if (cells := book.get_sheet_by_name(name)).end]
        for cells in filled:
            _check_size(cells.total_height + 1, cells.total_width + 1)
        if not filled:
            raise InputError("is empty")
        chosen = next(filter(_holds_figures, filled), filled[0])
        if len(filled) > 1 and tuple(names[:2]) != OUR_SHEETS:
            warn(path, f"of the sheets {shown(names)}, {chosen.name!r} was read")
        return [BREAK.join(map(_as_text, row)) for row in chosen.to_python(skip_empty_area=False)]


def _holds_figures(sheet: Any) -> bool:
    """A cover sheet has no row with two numbers."""
    rows = sheet.to_python(nrows=100)
    return any(sum(bool(re.match(r"-?\d", str(cell))) for cell in row) > 1 for row in rows)


def _check_size(rows: int, columns: int) -> None:
    limits.check_count("rows", rows, limits.MAX_ROWS)
    limits.check_count("cells", rows * columns, limits.MAX_CELLS)


def _survey(path: Path, archive: zipfile.ZipFile) -> None:
    """Calamine reads a failed formula as an empty cell. It also allocates a sheet's whole
    rectangle, so that one far cell would exhaust the memory."""
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            xml = archive.read(name)
            if failed := re.search(
                rb"""<c r="(\w+)"[^>]*(t="e"|><f>[^<]*</f><v ?(/>|></v>))""", xml
            ):
                warn(
                    path, f"the formula in {failed[1].decode()} has no result, so it reads as empty"
                )
            filled = re.findall(rb"""c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*+(?<!/)>""", xml)
            if filled:
                letters = max({column for column, _ in filled}, key=lambda c: (len(c), c))
                columns = sum((x - 64) * 26**k for k, x in enumerate(reversed(letters)))
                _check_size(max(int(row) for _, row in filled), columns)


def _as_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell).replace(BREAK, " ")
    if cell.is_integer() and abs(cell) < 2**63:
        return str(int(cell))
    text = repr(cell)
    # A fourth decimal keeps a true number from being taken for text with a thousands point.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text

"""What Calamine does not tell of a sheet: errors, hidden rows and, in some formats, merges."""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from fapsc_jax.files import limits
from fapsc_jax.io.tables.rows import Merge

Place = tuple[int, int]  # the row from 1 and the column from 0

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
# The types of record in xlsb that matter here
_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGE = 0, 3, 11, 156, 176


@dataclass
class Marks:
    errors: list[Place] = field(default_factory=list)  # such as #DIV/0!
    uncomputed: list[Place] = field(default_factory=list)  # formulas with no stored value
    hidden: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


def read_marks(data: bytes, archive: ZipFile | None, sheet: str) -> Marks:
    if archive is None:
        return _xls(data, sheet)
    if "content.xml" in archive.namelist():
        return _ods(archive.read("content.xml"), sheet)
    part = _part_of(archive, sheet)
    return (_xlsb if part.endswith(".bin") else _xlsx)(archive.read(part))


def column_number(letters: bytes) -> int:
    """0 for A."""
    return sum((x - 64) * 26**k for k, x in enumerate(reversed(letters))) - 1


def _part_of(archive: ZipFile, sheet: str) -> str:
    """Where in an xlsx or xlsb archive the sheet lies."""
    parts = {
        PurePosixPath(name).name.lower(): name
        for name in archive.namelist()
        if "_rels/sheet" not in name
    }
    if book := parts.get("workbook.xml"):
        [found] = (
            x
            for x in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
            if x.get("name") == sheet
        )
        key = next(value for name, value in found.items() if name.endswith("}id"))
    else:
        keys = {}
        for kind, body in _records(archive.read(book := parts["workbook.bin"])):
            if kind == _SHEET:
                end = 12 + 2 * int.from_bytes(body[8:12], "little")
                keys[body[end + 4 :].decode("utf-16-le")] = body[12:end].decode("utf-16-le")
        key = keys[sheet]
    links = ElementTree.fromstring(archive.read(parts[PurePosixPath(book).name.lower() + ".rels"]))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return parts[PurePosixPath(target).name.lower()]


def _xlsx(xml: bytes) -> Marks:
    """By patterns, since parsing a large matrix a second time would be slow."""

    def cells(rest: bytes) -> list[Place]:
        found = re.findall(rb"""c (?=[^>]*?\br=["']([A-Z]+)(\d+))""" + rest, xml)
        return [(int(row), column_number(letters)) for letters, row in found]

    marks = Marks()
    if b'"e"' in xml or b"'e'" in xml:
        marks.errors = cells(rb"""[^>]*\bt=["']e["']""")
    if b"</f>" in xml:
        marks.uncomputed = cells(rb'(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
    hidden = rb"""row (?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)"""
    marks.hidden = list(map(int, re.findall(hidden, xml)))
    return marks


def _xls(data: bytes, name: str) -> Marks:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    sheet = book.sheet_by_name(name)
    kinds = ((r + 1, c, x) for r in range(sheet.nrows) for c, x in enumerate(sheet.row_types(r)))
    return Marks(
        errors=[(r, c) for r, c, kind in kinds if kind == xlrd.XL_CELL_ERROR],
        hidden=[r + 1 for r, row in sheet.rowinfo_map.items() if row.hidden],
    )


def _xlsb(data: bytes) -> Marks:
    marks, row = Marks(), 0
    for kind, body in _records(data):
        if kind == _ROW:
            row = int.from_bytes(body[:4], "little") + 1
            marks.hidden += [row] * bool(body[11] & 0x10)
        elif kind in (_ERROR, _FORMULA_ERROR):
            marks.errors.append((row, int.from_bytes(body[:4], "little")))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack("<4I", body)
            marks.merges.append(Merge(range(top + 1, bottom + 2), range(left, right + 1)))
    return marks


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """A record starts with its type and its size, each in groups of seven bits."""
    file = io.BytesIO(data)

    def number() -> int:
        byte = file.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * number()

    while file.tell() < len(data):
        yield number(), file.read(number())


def _ods(xml: bytes, name: str) -> Marks:
    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}", 1))

    tables = ElementTree.fromstring(xml).iter(_ODS + "table")
    marks, r = Marks(), 1
    for row in next(x for x in tables if x.get(_ODS + "name") == name).iter(_ODS + "table-row"):
        rows, c = range(r, min(r + count(row, "rows-repeated"), limits.MAX_ROWS + 1)), 0
        if row.get(_ODS + "visibility", "visible") != "visible":
            marks.hidden += rows
        for cell in row:
            columns = range(c, c + count(cell, "columns-repeated"))
            text = "".join(cell.itertext()).strip()
            is_error = any(k.endswith("}value-type") and x == "error" for k, x in cell.items())
            if is_error or (_ODS + "formula" in cell.attrib and _ODS_ERROR.fullmatch(text)):
                marks.errors += [(n, column) for n in rows for column in columns]
            elif _ODS + "formula" in cell.attrib and len(cell.attrib) == 1 and not text:
                marks.uncomputed.append((r, c))
            height, width = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            marks.merges += [Merge(range(r, r + height), range(c, c + width))] * (
                height * width > 1
            )
            c = columns.stop
        r = rows.stop
    return marks

import io
import re
import struct
import zipfile
from pathlib import Path

import pytest

from fapsc_jax import InputError
from fapsc_jax.io.tables.sheets import xlsx_bytes
from tests.io.carriers.reading import read, workbook

SAMPLES = Path(__file__).parent / "samples"
LIST = "Name,Freq (MHz),BW (MHz),Pinned,Max freq (MHz)\nA,3700,1,yes,3800\nB,3710,1,,\nC,3720,1,no,"


def ods(text, **marks):
    """`marks` are attributes for a cell such as D2, or for a row such as R3."""

    def row(r, line):
        cells = (
            f'<table:table-cell office:value-type="string" {marks.get(f"{column}{r}", "")}>'
            f"<text:p>{cell}</text:p></table:table-cell>"
            for column, cell in zip("ABCDE", line.split(","), strict=True)
        )
        return f"<table:table-row {marks.get(f'R{r}', '')}>{''.join(cells)}</table:table-row>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = "".join(row(r, line) for r, line in enumerate(text.splitlines(), 1))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def merged_and_hidden(kind):
    if kind == "xls":
        return (SAMPLES / "merged.xls").read_bytes()
    if kind == "ods":
        span = 'table:number-rows-spanned="2"'
        return ods(LIST, D2=span, E2=span, R4='table:visibility="filter"')
    book = workbook(LIST, "D2:D3", "E2:E3")
    book.active.row_dimensions[4].hidden = True
    return book


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_merged_rules_bind_each_row_and_hidden_rows_are_mentioned(tmp_path, kind):
    found, said = read(tmp_path, merged_and_hidden(kind))
    assert [(c.pinned, bool(c.range)) for c in found] == [
        (True, True),
        (True, True),
        (False, False),
    ]
    assert said.startswith("hidden rows were read like the rest: row 4;")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_rule_that_is_an_error_does_not_vanish(tmp_path, kind):
    text, formula = LIST + "#DIV/0!", 'table:formula="of:=1/0"'
    xls = (SAMPLES / "error.xls").read_bytes()
    with pytest.raises(InputError, match=r"row 4, column 5 .*#ERROR"):
        read(tmp_path, {"xlsx": workbook(text), "xls": xls, "ods": ods(text, E4=formula)}[kind])


def test_every_formula_without_a_value_is_named(tmp_path):
    _, said = read(tmp_path, workbook(LIST.replace("3800", "=B2+9") + "=B4+9"))
    assert said == "the formula in E2 and E4 has no result, so it reads as empty"


def test_the_sheet_with_the_list_is_found(tmp_path):
    book = workbook(LIST)
    beacons = book.create_sheet("Beacons", 0)
    for row in (["Frequency (MHz)", "Year"], [3699, 2020]):
        beacons.append(row)
    found, said = read(tmp_path, book)
    assert (len(found), said) == (3, "of the sheets 'Beacons' and 'Sheet', 'Sheet' was read")


def test_a_password_is_named(tmp_path):
    with pytest.raises(InputError, match="protected by a password"):
        read(tmp_path, (SAMPLES / "locked.xlsx").read_bytes())


def test_names_that_look_like_escapes_come_back(tmp_path):
    names = ["a_x0041_b", "_x0041_x0042_", "_x005F_", "x005F_"]
    table = [["name", "freq (MHz)", "bw (MHz)"], *([x, 3700 + n, 1] for n, x in enumerate(names))]
    assert [carrier.name for carrier in read(tmp_path, xlsx_bytes(table, []))[0]] == names


def test_xlsb_with_a_chart_sheet_a_hidden_row_and_a_merge(tmp_path):
    source = zipfile.ZipFile(SAMPLES / "chart.xlsb")
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            data = bytearray(source.read(name))
            if name.endswith("worksheets/sheet1.bin"):
                third_row = re.search(rb"\x00[\x11\x19]\x02\0\0\0", data).start() + 2
                data[third_row + 11] |= 0x10
                data += b"\xb0\x01\x10" + struct.pack("<4I", 1, 2, 3, 3)  # merges D2:D3
            archive.writestr(name, data)
    found, said = read(tmp_path, out.getvalue())
    assert [carrier.polarisation for carrier in found] == ["H", "H"]
    assert said.startswith("hidden rows were read like the rest: row 3;")

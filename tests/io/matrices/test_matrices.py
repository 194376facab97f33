from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from fapsc_jax import InputError
from fapsc_jax.files.messages import InputWarning
from fapsc_jax.io.matrices.problems import load_problem

pytestmark = pytest.mark.filterwarnings("ignore::fapsc_jax.files.messages.InputWarning")

ENTRIES = [[1.5, None, 3], [4, 5, None], [7, 8, 1200]]


def load(folder, text, encoding_used="utf-8", **options):
    (folder / "m.csv").write_bytes(text.encode(encoding_used))
    return load_problem(folder / "m.csv", **options)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,*,3\n4,5,inf\n7,8,1200\n",
        "1.5\t∞\t3\r\n4\t5\tInf\r\n7\t8\t1200",
        "  1.5   *   3\r  4 5 *\r 7 8 1.2e3\r",
        "1,5;*;3\n4;5;*\n7;8;1.200\n",
        "1,5 * 3,0\n4,0 5,0 *\n7,0 8,0 1200,0\n",
        '"1,5",*,3\n4,5,*\n7,8,1200\n',
        '1.5,*,3\n4,5,*\n7,8,"1,200"\n',
        "sep=|\n1.5|*|3\n4|5|*\n7|8|1200\n",
        "Measured in May\n\n# by us\n1.5, *, 3,\n,,,\n4, 5, *,\n7, 8, 1200,\n\n",
        ",,\n,1.5,*,3\n,4,5,*\n,7,8,1200\n",
        "s1,s2,s3\n1.5,*,3\n4,5,*\n7,8,1200\n",
        "0,1,2\n1.5,*,3\n4,5,*\n7,8,1200\n",
        ",0,1,2\n0,1.5,*,3\n1,4,5,*\n2,7,8,1200\n",
        "MHz,3700,3701,3702\nx,1.5,*,3\ny,4,5,*\nz,7,8,1200\n",
    ],
)
def test_every_layout_gives_the_same_matrix(tmp_path, text):
    assert load(tmp_path, text, lengths=[1, 2]).interference.tolist() == ENTRIES


@pytest.mark.parametrize(
    "text",
    [
        "A,1.5,*,3\nB,4,5,*\nB,7,8,1200\n",
        "carrier,1,2,3\nA,1.5,*,3\nB,4,5,*\n,7,8,1200\n",
        "carrier,s1,s2,s3\n1,1.5,*,3\n2,4,5,*\n2,7,8,1200\nTotal,12.5,13,1203\n",
        "Title\nName,a,b,c\nA.1,1.5,*,3\nB.1,4,5,*\nB.2,7,8,1200\n",
        "carrier,segment,1,2,3\nA,1,1.5,*,3\nB,1,4,5,*\nB,2,7,8,1200\n",
        "carrier,a,b,c,Total,Remarks\nA,1.5,*,3,4.5,new\nB,4,5,*,9\nb.,7,8,1200,1215\n",
        "carrier,Länge,a,b,c,Mean (dB)\nA,1,1.5,*,3,2\nB,2,4,5,*,4\nB,,7,8,1200,9\nMax,,7,8,1200\n",
        "length,priority,s1,s2,s3\n1,5,1.5,*,3\n2,1,4,5,*\n2,1,7,8,1200\n",
        "name,s1,s2,s3,weight\nA,1.5,*,3,1\nB,4,5,*,1\nB,7,8,1200,1\nMoyenne,4,6,601,1\n",
        "<b>x</b>,1.5,*,3\nB,4,5,*\nB,7,8,1200\n",
        "s1 s2 s3\nA 1.5 * 3\nB 4 5 *\nB 7 8 1200\n",
        "Träger,3700,3701,3702\nA,1.5,*,3\nB,4,5,*\nB,7,8,1200\n",
    ],
)
def test_lengths_come_from_labels(tmp_path, text):
    problem = load(tmp_path, text)
    assert problem.lengths.tolist() == [1, 2]
    assert problem.interference.tolist() == ENTRIES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "utf-32"])
def test_encodings(tmp_path, encoding):
    problem = load(tmp_path, "é,1.5,*,3\nü,4,5,*\nü,7,8,1200\n", encoding)
    assert (problem.lengths.tolist(), problem.interference.tolist()) == ([1, 2], ENTRIES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n\n4,,6\n", "row 3, column 2: the cell is empty"),
        (",2,3\n4,5,6\n", "row 1, column 1: the cell is empty"),
        ("1,2,3\n4,5\n", "row 2, column 3: the cell is empty"),
        ("1,2,3\n4,5,6,7\n", "row 1, column 4: the cell is empty"),
        ("1,2,x\n4,5,6\n", "row 1, column 3: 'x' is not a number"),
        ("1,2,3\nl,5,6\n", "row 2, column 1: 'l' is not a number"),
        ("nan,2,3\nnan,5,6\n", "row 1, column 1: 'nan' is not a number"),
        ("1,2,3\n4,1_0,6\n", "row 2, column 2"),
        ("1,2,3\n4,1e999,6\n", "row 2, column 2: '1e999' is too large"),
        ("1,2,3\n4,-5,6\n", "row 2, column 2: '-5' is negative; .* --db"),
        ("1\t2\n1,200\t4\n", "row 2, column 1: '1,200' could have a decimal mark or"),
        ('1,2\n"3,4\n', "row 2: .* quotation mark"),
        ("x,a,b,c\nA,5\nB,4,5,6\nB,4,5,6\n", "row 2, column 3: the cell is empty"),
        ("x,length,a,b\nA,2,5,1\nB,2,4,5\n", r"row 2 \(length\): .* needs as many rows"),
        ("just words\n", "no rows of numbers"),
    ],
)
def test_what_is_ambiguous_names_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"m\.csv: .*{message}"):
        load(tmp_path, text, lengths=[1, 1])


def test_the_decimal_mark_can_be_stated(tmp_path):
    for mark, value in (("comma", 1.2), ("point", 1200)):
        assert load(tmp_path, "1,200\t4\n", lengths=[1], decimal=mark).interference[0, 0] == value


def test_a_carrier_whose_rows_are_apart(tmp_path):
    with pytest.raises(InputError, match="row 3: 'A' is apart"):
        load(tmp_path, "A,5,2\nB,3,4\nA,5,6\n")


def test_a_header_of_numbers_is_warned_of(tmp_path):
    with pytest.warns(InputWarning, match="row 1 counts up"):
        load(tmp_path, "1,2,3\n4,5,6\n", lengths=[1])
    assert load(tmp_path, "1,2,3\n4,5,6\n", lengths=[1, 1]).interference[0].tolist() == [1, 2, 3]


def test_a_carrier_whose_entries_count_up_is_no_header(tmp_path):
    for text in ("x,a,b,c\nA,1,2,3\nB,9,5,6\nB,9,5,6\n", "A,1,2,3\nA,9,5,6\nB,9,5,6\n"):
        assert load(tmp_path, text).interference[0].tolist() == [1, 2, 3]


def test_large_whole_numbers_stay_exact(tmp_path):
    problem = load(tmp_path, "1,2\n9007199254740993,*\n3,inf\n", lengths=[1, 1, 1])
    assert problem.interference.tolist() == [[1, 2], [2**53 + 1, None], [3, None]]


def test_decibels(tmp_path):
    levels = load(tmp_path, "-10,20 dB,-inf,*,inf\n", lengths=[1], db=True).interference
    assert levels.tolist() == [[pytest.approx(0.1), pytest.approx(100), 0, None, None]]
    ratios = load(tmp_path, "−10,20,inf,*\n", lengths=[1], ci=True).interference
    assert ratios.tolist() == [[pytest.approx(10), pytest.approx(0.01), 0, None]]


def test_workbooks(tmp_path):
    book = Workbook()
    book.active.append(["A cover sheet", 2024])
    sheet = book.create_sheet("Matrix")
    for row in (["Study"], [], [None, 1, 2, 3], ["A", 1.5, "*", 3], ["B", 4, "5", "∞"]):
        sheet.append([None, *row])
    sheet.append([None, "B", 7, 8, 1200])
    book.create_sheet("Other").append([1.234, "1,5"])
    book.save(path := tmp_path / "m.xlsx")
    with pytest.warns(InputWarning, match="'Matrix' was read"):
        problem = load_problem(path)
    assert (problem.lengths.tolist(), problem.interference.tolist()) == ([1, 2], ENTRIES)
    assert load_problem(path, sheet="Other", lengths=[1]).interference.tolist() == [[1.234, 1.5]]
    with pytest.raises(InputError, match="did you mean 'Other'"):
        load_problem(path, sheet="other")

    sheet["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="rows; the limit is"):
        load_problem(path)


@given(
    st.lists(st.lists(st.integers(0, 10**7), min_size=3, max_size=3), min_size=2, max_size=4),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), (" ", ".")]),
    st.sampled_from([1, 2, 3, 4]),
    st.booleans(),
)
def test_written_matrices_read_back(tmp_path_factory, numbers, marks, places, labelled):
    values = np.array(numbers) / 10**places
    lines = [
        marks[0].join(["A"] * labelled + [f"{x:.{places}f}".replace(".", marks[1]) for x in row])
        for row in values
    ]
    problem = load(tmp_path_factory.getbasetemp(), "\n".join(lines), lengths=[len(lines)])
    assert problem.interference.tolist() == values.tolist()


@given(st.text(alphabet='01,;.*"e-A \n\t#', max_size=25), st.sampled_from([None, [1], [1, 1]]))
def test_any_text_is_read_or_refused_in_one_line(tmp_path_factory, text, lengths):
    with suppress(InputError):
        assert load(tmp_path_factory.getbasetemp(), text, lengths=lengths).carriers >= 1


def test_a_carrier_named_max_is_no_summary(tmp_path):
    text = "x,s1,s2,s3\nA,1,5,3\nA,4,2,6\nMax,"
    assert load(tmp_path, text + "4,5,6").lengths.tolist() == [2]
    assert load(tmp_path, text + "9,0,6").lengths.tolist() == [2, 1]

from dataclasses import replace

import pytest
from openpyxl import load_workbook

from fapsc_jax import InputError, Problem, bundled
from fapsc_jax.io.matrices.plans import load_starts, write_result
from tests.report.results import result_for

PAPER = bundled("paper-1")
STARTS = [5, 0, 2, 3]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".XLSX"])
def test_what_we_write_reads_back(tmp_path, suffix):
    write_result(path := tmp_path / f"plan{suffix}", PAPER, result_for(PAPER, STARTS), inputs=[])
    assert load_starts(path, PAPER) == STARTS


@pytest.mark.parametrize(
    "text",
    [
        '{"version": 1, "status": "optimal", "starts": [5, 0, 2, 3.0]}',
        "[5, 0, 2, 3]",
        "5 0 2 3",
        "5\n0\n2\n3\n",
        "My plan\nCarrier; Start \n2;0\n3;2\n4;3,0\n1;5\n",
        "carrier,length,start,total,largest\nA,1,5,25,25\nB,2,0,1,1\nC,1,2,1,1\nD,2,3,1,1\n",
    ],
)
def test_other_peoples_plans(tmp_path, text):
    (tmp_path / "plan.txt").write_text(text)
    assert load_starts(tmp_path / "plan.txt", PAPER) == STARTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"starts": null}', "no list of starts"),
        ('{"version": 99, "starts": [5, 0, 2, 3]}', "version 99"),
        ("[5, 0, 2, true]", "start 4 must be a whole number"),
        ("5,0,2.5,3", "row 1, column 3: '2.5' is not a whole number"),
        ("5,0,2", "3 starts for 4 carriers"),
        ("5,0\n2,3\n", "needs a column headed 'start'"),
        ("carrier,start\n1,5\n1,0\n3,2\n4,3\n", "each number from 1 to 4 once"),
    ],
)
def test_bad_plans(tmp_path, text, message):
    (tmp_path / "plan.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        load_starts(tmp_path / "plan.txt", PAPER)


def test_a_workbook_keeps_names_as_text_and_large_totals_exact(tmp_path):
    problem = Problem([1], [[2**53 + 1]], name="=1+1")
    write_result(tmp_path / "a.xlsx", problem, result_for(problem, [0]))
    book = load_workbook(tmp_path / "a.xlsx")
    assert (book["Summary"]["B2"].value, book["Summary"]["B2"].data_type) == ("=1+1", "s")
    assert book["Plan"]["D2"].value == str(2**53 + 1)


def test_no_plan_gives_a_header_alone(tmp_path):
    write_result(tmp_path / "a.csv", PAPER, replace(result_for(PAPER, STARTS), starts=None))
    assert (tmp_path / "a.csv").read_text() == "carrier,length,start,total,largest\n"

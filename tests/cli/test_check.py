import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fapsc_jax.cli.main import main

SAMPLES = Path(__file__).parents[1] / "io" / "samples"
EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
LISTS = ["fixed.csv", "movable.csv"]


@pytest.fixture(autouse=True)
def two_lists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fixed.csv").write_text("name,frequency (MHz),bandwidth (MHz)\nX,3705,10\nY,3729,2\n")
    Path("movable.csv").write_text("name,frequency (MHz),bandwidth (MHz)\nA,3705,4\nB,3720,2\n")


def check(capsys, *words):
    status = main(["check", *words, "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_starts_against_a_matrix(capsys):
    Path("m.csv").write_text("1,2,3\n4,5,6\n7,8,*\n")
    Path("plan.txt").write_text("2 0")
    assert main(["check", "m.csv", "plan.txt", "--lengths", "1,2"]) == 0
    assert capsys.readouterr().out == "The plan is valid: total 15, largest 8.\n"
    Path("plan.txt").write_text("0 1")
    status, facts = check(capsys, "m.csv", "plan.txt", "--lengths", "1,2")
    assert (status, facts["violations"]) == (1, ["forbidden: carrier 2 may not start at 1"])


@pytest.mark.parametrize(
    "text",
    [
        "Carrier;New frequency (GHz)\nb;3,72\nA;3,71\n",
        "frequency_khz\n3710000\n3720000\n",
        (SAMPLES / "plan-v1.json").read_text(),
        (SAMPLES / "plan-v1.csv").read_text(),
    ],
    ids=["own", "unnamed", "stored json", "stored csv"],
)
def test_a_plan_in_frequencies(capsys, text):
    Path("plan.txt").write_text(text)
    status, facts = check(capsys, *LISTS, "plan.txt")
    assert (status, facts["moved"], facts["warnings"]) == (0, 1, [])
    levels = [(c["ci_before_db"], c["ci_after_db"]) for c in facts["carriers"]]
    assert levels == [(20, 23.0103), (None, None)]


def test_a_plan_that_breaks_rules_is_scored_and_says_which(capsys):
    Path("plan.csv").write_text("name,centre (MHz),bandwidth (MHz)\nA,3718,4\nB,3720,1\n")
    assert main(["check", *LISTS, "plan.csv", "--pin", "3705", "-o", "report.html"]) == 1
    printed = capsys.readouterr()
    for words in ("pinned: A has moved from 3705 to 3718", "overlap: A and B are 1 MHz too close"):
        assert words in printed.out
        assert words in Path("report.html").read_text(encoding="utf-8")
    assert "in width or polarisation: B" in printed.err


def test_a_list_with_repeated_rows_is_its_own_plan(capsys):
    Path("movable.csv").write_text("freq (MHz),bw (MHz)\n3705,4\n3720,2\n3705,4\n")
    status, facts = check(capsys, *LISTS, "movable.csv")
    assert (status, facts["moved"], len(facts["carriers"])) == (0, 0, 2)


def test_lists_on_the_sheets_of_one_workbook(capsys):
    book = Workbook()
    for name, centre in (("Theirs", 3705), ("Ours", 3710)):
        sheet = book.create_sheet(name)
        sheet.append(["freq (MHz)", "bw (MHz)"])
        sheet.append([centre, 10])
    book.save("book.xlsx")
    _, facts = check(capsys, "book.xlsx:Theirs", "book.xlsx:Ours", "book.xlsx:Ours")
    assert facts["carriers"][0]["ci_after_db"] == 23.0103


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,centre (MHz)\nA,3710\n", "has no centre for B"),
        ("name,centre (MHz)\nA,3710\nC,3720\n", "row 3: unknown movable carrier 'C'"),
        ("name,centre (MHz)\nA,3710\nB,3720\nA,3711\n", "row 4: 'A' has a second"),
        ("centre (MHz)\n3710\n", "1 unnamed rows for 2 carriers"),
        ('{"version": 2}', "reads up to 1"),
        ('{"carriers": [{"name": "A"}]}', "carrier 1: new_centre_mhz must be a number"),
    ],
)
def test_bad_plans(capsys, text, message):
    Path("plan.txt").write_text(text)
    assert main(["check", *LISTS, "plan.txt"]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["paper-1", "plan.txt", "--guard", "1"], "--guard goes with: fapsc check FIXED"),
        ([*LISTS, "plan.txt", "--db"], "--db goes with: fapsc check PROBLEM"),
        (["paper-1"], "give PROBLEM PLAN"),
        (LISTS, "fapsc check FIXED MOVABLE PLAN"),
    ],
)
def test_the_two_forms_do_not_mix(capsys, words, message):
    assert main(["check", *words]) == 2
    assert message in capsys.readouterr().err


ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "1e-999",
    "9" * 30,
    "nan",
    "*",
    "inf",
    ",",
    ";",
    '"',
    "\n",
    " ",
    "٣",
    "5 W",
]


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_gives_an_answer_or_one_error_line(capsys, data):
    names = ["fixed.csv", "movable.csv", "plan.csv", "ci.csv", "rules.toml"]
    damaged = data.draw(st.sampled_from(names))
    for name in names:
        parts = re.split(r'([,\n"=])', (EXAMPLE / name.replace("plan", "movable")).read_text())
        for _ in range(data.draw(st.integers(1, 3)) if name == damaged else 0):
            parts[data.draw(st.integers(0, len(parts) - 1))] = data.draw(st.sampled_from(ODD))
        Path(name).write_text("".join(parts), encoding="utf-8")
    table = ["--ci-table", "ci.csv"] * (damaged == "ci.csv")
    status = main(["check", *names[:3], "--rules", "rules.toml", *table, "--json"])
    printed = capsys.readouterr()
    if status == 2:
        assert printed.err.splitlines()[-1].startswith("fapsc: error: ")
    else:
        assert json.loads(printed.out, parse_constant=pytest.fail)["valid"] == (status == 0)

"""`fapsc show`, `--column`, and what `check` makes of other people's plans."""

import json
from pathlib import Path

import pytest

from fapsc_jax.cli.main import main

EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
LIST = "name,freq (MHz),bw (MHz)\nA,3710,4\nB,3720,4\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words, **files):
        for name, text in files.items():
            Path(name).write_text(text)
        return main(list(map(str, words))), *capsys.readouterr()

    return command


def test_a_list_is_shown_with_its_columns(run):
    status, out, _ = run("show", "a", a="Note,Frequency,SR (Msps)\nx,11010 H,27.5\n")
    rows = [line.split() for line in out.splitlines()]
    assert status == 0
    assert ["centre", "2", "Frequency", "MHz"] in rows
    assert ["11010", "H", "H", "11010", "33", "27.5", "2"] in rows
    document = json.loads(run("show", "a", "--json", "--roll-off", "0.4")[1])
    assert document["carriers"][0]["bandwidth_mhz"] == 38.5
    assert "a: columns not used: 'Note'" in document["warnings"]


def test_a_matrix_is_shown_as_one(run):
    document = json.loads(run("show", "m", "--json", m="A,1,*,3\nB,4,5,6\nB,7,8,9\n")[1])
    assert (document["lengths"], document["forbidden_entries"]) == ([1, 2], 1)


def test_unknown_headings_get_the_remedy_and_each_list_its_own(run):
    files = {"a": LIST.replace("freq", "taajuus"), "b": LIST.replace("freq", "tíðni")}
    status, _, err = run("show", "a", **files)
    assert (status, "--column centre=" in err) == (2, True)
    flags = "--column", "centre=taajuus (MHz)", "--column", "centre=tíðni", "--band", "3700-3740"
    assert run("plan", "a", "b", "-o", "plan.csv", *flags)[::2] == (0, "")
    assert run("check", "a", "b", "plan.csv", *flags)[::2] == (0, "")


def test_a_satellites_name_may_hold_colons(run):
    sat = (
        '<sat name="{}"><transponder frequency="{}" symbol_rate="1000000" polarization="0"/></sat>'
    )
    xml = f"<satellites>{sat.format('A: 1/2', 3700000)}{sat.format('B', 3800000)}</satellites>"
    assert (
        json.loads(run("show", "s:A: 1/2", "--json", s=xml)[1])["carriers"][0]["name"] == "3700 H"
    )


@pytest.mark.parametrize(
    "header",
    [
        "name,freq (MHz),Revised centre (MHz)",
        "name,Current,Proposed frequency (MHz)",
        "name,Frequenz alt (MHz),Frequenz neu (MHz)",
        "name,Frequency (MHz),\n,Before,After",
    ],
)
def test_a_plans_new_centres_are_the_ones_checked(run, header):
    _, out, _ = run("check", "a", "a", "p", "--json", a=LIST, p=header + "\nA,3710,3715\nB,3720,")
    assert [c["new_centre_mhz"] for c in json.loads(out)["carriers"]] == [3715, 3720]


def test_an_unknown_column_that_may_be_the_plan_is_refused(run):
    plan = "name,freq (MHz),Option 2\nA,3710,3715\nB,3720,3720"
    status, _, err = run("check", "a", "a", "p", a=LIST, p=plan)
    assert (status, '--column new="Option 2"' in err) == (2, True)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_our_plans_read_as_plans_and_as_lists_without_a_word(run, suffix):
    study = EXAMPLE / "fixed.csv", EXAMPLE / "movable.csv"
    rules = "--rules", EXAMPLE / "rules.toml", "--min-ci", 10
    plan = json.loads(run("plan", *study, *rules, "--json", "-o", f"p.{suffix}")[1])
    status, _, err = run("check", *study, f"p.{suffix}", *rules)
    assert (status, f"p.{suffix}" in err) == (0, False)
    shown = json.loads(run("show", f"p.{suffix}", "--json")[1])
    assert shown["warnings"] == []
    assert [c["centre_mhz"] for c in shown["carriers"]] == [
        c["new_centre_mhz"] for c in plan["carriers"]
    ]

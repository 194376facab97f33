import re
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest

from fapsc_jax import InputError, Problem, Run, bundled
from fapsc_jax.report.solution import write_picture
from tests.report.results import result_for

PAPER = bundled("paper-1")
RESULT = result_for(PAPER, [5, 0, 2, 3])


def words_in(path):
    return {text.strip() for text in ElementTree.parse(path).getroot().itertext()}


def test_a_picture_has_the_plan_the_matrix_and_the_bound(tmp_path):
    before = dict(matplotlib.rcParams)
    write_picture(tmp_path / "a.svg", PAPER, RESULT)
    title = f"Plan: total {RESULT.total}, largest {RESULT.largest} (feasible)"
    assert {title, "Interference", "forbidden", "lower bound"} <= words_in(tmp_path / "a.svg")
    assert dict(matplotlib.rcParams) == before


def test_runs_are_drawn_by_generation(tmp_path):
    runs = (Run((5, 0, 2, 3), 9, 9, ((0, 20), (7, 9))),) * 2
    write_picture(
        tmp_path / "a.svg", PAPER, replace(RESULT, runs=runs, method="ng", lower_bound=None)
    )
    assert {"Generation", "best run", "other runs"} <= words_in(tmp_path / "a.svg")


def test_no_plan_still_gives_a_picture(tmp_path):
    problem = Problem([1], start_costs=[[None, None]])
    write_picture(tmp_path / "a.png", problem, replace(RESULT, starts=None, trace=()))
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_page_stands_alone_and_keeps_text_as_text(tmp_path):
    problem = Problem([1, 1], [[2**62, 0], [0, 2**62]], name="<b>x</b>")
    write_picture(tmp_path / "a.html", problem, result_for(problem, [0, 1]))
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert f"{2**63:,}" in page
    assert not re.search(r'<b>|<script|<link|(src|href)="(?!data:)', page)


def test_an_unknown_suffix(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        write_picture(tmp_path / "a.gif", PAPER, RESULT)

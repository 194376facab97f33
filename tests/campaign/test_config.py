import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fapsc_jax import InputError, bundled, generate, load_problem, plan
from fapsc_jax.campaign.config import read_config
from fapsc_jax.cli.main import main
from fapsc_jax.io.matrices.problems import problem_json
from fapsc_jax.problem.model import fingerprint

PROBLEM, METHOD = 'problems = "paper-1"\n', 'methods = "hnn"\n'


def read(folder, text):
    (folder / "study.toml").write_text(text)
    return read_config(folder / "study.toml").study


def test_problems_come_by_name_by_file_and_from_the_generator(tmp_path):
    (tmp_path / "mine.json").write_text(problem_json(generate("holes", 3, 7)))
    (tmp_path / "matrix.csv").write_text("1,2,3\n4,5,6\n7,8,9\n")
    study = read(
        tmp_path,
        METHOD + 'problems = ["standin-2", "mine.json", { file = "matrix.csv", lengths = [1, 2] },'
        '{ kind = "slack", carriers = 3, segments = 9, seed = [1, 2], name = "s" }]',
    )
    names = ["standin-2", "holes-3x7-1000-0", "matrix", "s seed=1", "s seed=2"]
    assert [problem.name for problem in study.problems] == names
    assert fingerprint(study.problems[0]) == fingerprint(bundled("standin-2"))
    assert study.problems[2].lengths.tolist() == [1, 2]
    assert fingerprint(study.problems[4]) == fingerprint(generate("slack", 3, 9, seed=2))


def test_lists_make_a_grid_over_a_settings_file(tmp_path):
    (tmp_path / "base.toml").write_text(
        'method = "ng"\nsettings = { population = 20, generations = 7, mutation_flips = 1 }'
    )
    study = read(
        tmp_path,
        PROBLEM + 'runs = 3\nmethods = [{ config = "base.toml", label = "x", '
        "population = [4, 6], mutation_rate = [0.1, 0.2], runs = 2 }, 'gnn']",
    )
    grid = [(v.settings.population, v.settings.mutation_rate) for v in study.variants[:4]]
    assert grid == [(4, 0.1), (4, 0.2), (6, 0.1), (6, 0.2)]
    assert study.variants[1].label == "x population=4 mutation_rate=0.2"
    assert study.variants[1].settings.generations == 7
    assert study.variants[1].settings.mutation_flips is None
    assert [cell.rows for cell in study.cells()][-2:] == [range(7, 9), range(9, 12)]
    assert study.row_count == 11


def test_auto_has_a_minute_unless_it_has_a_work_budget(tmp_path):
    study = read(tmp_path, PROBLEM + 'methods = ["auto", { method = "auto", work = [5] }]')
    assert [variant.time_limit for variant in study.variants] == [60, math.inf]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROBLEM + METHOD + "seeds = 3", "unknown key 'seeds'; did you mean 'seed'"),
        (PROBLEM + 'methods = [{ method = "ng", generation = 3 }]', "method 1: .*'generations'"),
        (PROBLEM + "methods = [{ generations = 3 }]", "'method' is missing"),
        (PROBLEM + 'methods = ["gnn", "hnn_local"]', "method 2: .*did you mean 'hnn-local'"),
        (PROBLEM + '[[methods]]\nmethod = "ng"\nseed = 2', "seed belongs at the top"),
        (PROBLEM + 'methods = ["ng", "ng"]', "'ng' is there 2 times; give each its own label"),
        (PROBLEM + 'methods = [{ method = "ng", population = [] }]', "population is an empty"),
        (PROBLEM + 'methods = [{ method = "ng", mutation_rate = [0.1, 2] }]', "mutation_rate must"),
        (PROBLEM + 'methods = [{ config = "no.toml" }]', "no.toml: No such file"),
        (PROBLEM + 'methods = [{ method = "ng", label = 3 }]', "label must be a line of text"),
        (
            PROBLEM + 'methods = [{ method = "auto", start = [0, 0, 0, 0] }]',
            "auto on paper-1: the starting plan is not valid",
        ),
        (PROBLEM + METHOD + 'objectives = ["totl"]', "did you mean 'total'"),
        (PROBLEM + METHOD + "runs = 0", "runs must be a whole number"),
        (PROBLEM + METHOD + "memory_mb = 0.001", "one run of hnn on paper-1 may need"),
        (PROBLEM + METHOD + "version = 2", "has version 2"),
        (PROBLEM, "'methods' is missing"),
        (METHOD + 'problems = ["paper1"]', "problem 1: .*did you mean 'paper-1'"),
        (METHOD + "problems = [3]", "problem 1: file must be a line of text"),
        (METHOD + 'problems = [{ file = "m.csv", db = "no" }]', "db must be a bool"),
        (METHOD + 'problems = [{ kind = "slack", carrier = 3 }]', "did you mean 'carriers'"),
        (METHOD + 'problems = [{ kind = "slack", carriers = 3 }]', "'segments' is missing"),
        (METHOD + 'problems = ["paper-1", "paper-1"]', "give each its own name"),
        (
            PROBLEM
            + f'methods = [{{ method = "gnn", groups = {[1] * 40}, networks = {[1] * 40} }}]',
            "1,600 grid points; the limit is 1,000",
        ),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"study\.toml: .*{message}"):
        read(tmp_path, text)


def test_the_bundled_campaigns_are_read_without_jax_or_scipy():
    code = (
        "import sys, fapsc_jax.cli.run, fapsc_jax.cli.replay, fapsc_jax.campaign.config as c\n"
        "print([c.read_config(f'configs/{n}.toml').study.row_count"
        " for n in ('example', 'paper')],"
        "{'jax', 'scipy'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    output = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True)
    assert output == "[124, 2718] set()\n"


def test_carrier_lists_are_a_problem_that_resumes_and_replays(tmp_path, capsys):
    shutil.copytree(Path(__file__).parents[2] / "docs" / "example", tmp_path / "lists")
    [problem] = read(
        tmp_path,
        'methods = { method = "auto", work = 1 }\n[[problems]]\nfixed = ["lists/fixed.csv"]\n'
        'movable = "lists/movable.csv"\nrules = "lists/rules.toml"\nsegment = 1\nmax_shift = 30',
    ).problems
    assert problem.name == "movable beside fixed"
    files = [tmp_path / "lists" / name for name in ("fixed.csv", "movable.csv", "rules.toml")]
    plan(*files, segment=1, max_shift=30, time_limit=0, save_problem=tmp_path / "saved.json")
    assert fingerprint(problem) == fingerprint(load_problem(tmp_path / "saved.json"))

    run = ["run", str(tmp_path / "study.toml"), "--out", str(tmp_path / "out")]
    assert (main(run), main(run)) == (0, 0)
    files[2].write_text("isolation = 25")
    assert main(run) == 2
    assert "holds another campaign" in capsys.readouterr().err
    shutil.rmtree(tmp_path / "lists")
    assert main(["replay", str(tmp_path / "out"), "1"]) == 0

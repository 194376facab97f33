import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fapsc_jax import bundled, generate, load_problem
from fapsc_jax.cli.main import COMMANDS, main
from fapsc_jax.problem.model import fingerprint
from fapsc_jax.solver.configs import load_config

TUNED = str(Path(__file__).parents[2] / "configs" / "ng-tuned.toml")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and permissions")


def solved(capsys, *words):
    status = main(["solve", *map(str, words), "--json"])
    return status, json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    "flags", [[], ["--method", "ng", "--generations", "20"], ["--config", TUNED]]
)
def test_problem_one(capsys, flags):
    status, result = solved(capsys, "paper-1", "--runs", 2, *flags)
    assert (status, result["total"], result["largest"]) == (0, 100, 30)
    assert [run["total"] for run in result["runs"]] == [100, 100]
    assert {"status", "starts", "lower_bound", "gap"} <= set(result)
    assert set(result["seconds"]) == {"compile", "search"}


def test_the_printed_plan(capsys):
    assert main(["solve", "paper-1"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [line[2] for line in lines[:5]] == ["start", "5", "3", "0", "1"]
    assert ["status", "optimal"] in lines


def test_no_plan_exits_with_one(capsys, tmp_path):
    (path := tmp_path / "p.json").write_text(
        '{"lengths": [2, 2], "start_costs": [[1,1,1], [1,1,1]]}'
    )
    status, result = solved(capsys, path)
    assert (status, result["status"], result["starts"]) == (1, "infeasible", None)


def test_a_written_plan_is_a_starting_plan(capsys, tmp_path):
    _, first = solved(capsys, "standin-5", "-o", tmp_path / "plan.csv")
    _, again = solved(capsys, "standin-5", "--start", tmp_path / "plan.csv", "--time-limit", 0)
    assert again["starts"] == first["starts"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "required: COMMAND"),
        ("solve paper1", "did you mean 'paper-1'"),
        ("solve paper-1 --runs x", "invalid int value"),
        ("solve paper-1 --method ng --crossover-rate 2", "crossover_rate must be"),
        ("solve paper-1 --time-limit -1", "time limit must be"),
        ("solve paper-1 -o plan.doc", "must end in"),
        (f"solve paper-1 --method hnn --config {TUNED}", "is for the method ng"),
        ("solve standin-9 --method ng --runs 1000000 --population 100000", "memory"),
        ("generate uniform --carriers 5000", "from 1 to 2,000"),
        ("generate paper-1 --seed 2", "takes no --seed"),
    ],
)
def test_bad_input_gets_one_line(capsys, words, message):
    assert main(words.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('version = 2\nmethod = "ng"', "version"),
        ('method = "ng"\n[setings]', "did you mean 'settings'"),
        ('method = "ng"\n[settings]\npopulaton = 3', "did you mean 'population'"),
        ("[settings]", "needs a line such as"),
    ],
)
def test_bad_configs(capsys, tmp_path, text, message):
    (path := tmp_path / "c.toml").write_text(text)
    assert main(["solve", "paper-1", "--config", str(path)]) == 2
    assert message in capsys.readouterr().err


def test_presets_are_found_by_name_unless_a_file_has_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert load_config("ng-tuned") == load_config(TUNED)
    assert load_config("ng-paper", tmp_path)[1]["population"] == 50
    Path("ng-paper").write_text('method = "hnn"')
    assert load_config("ng-paper") == ("hnn", {})
    assert main(["solve", "paper-1", "--config", "ng-tunde"]) == 2
    assert "did you mean 'ng-tuned'" in capsys.readouterr().err


def test_stored_samples_still_open(capsys):
    samples = Path(__file__).with_name("samples")
    _, result = solved(capsys, "paper-1", "--start", samples / "result-v1.json", "--time-limit", 0)
    assert result["starts"] == [5, 3, 0, 1]
    assert load_config(samples / "config-v1.toml") == ("ng", {"population": 8, "tournament": 2})


def test_generated_files_read_back(tmp_path):
    path = str(tmp_path / "p.json")
    for words, problem in [
        ("holes --carriers 6 --top 9 --seed 4", generate("holes", 6, 24, top=9, seed=4)),
        ("standin-3", bundled("standin-3")),
    ]:
        assert main(["generate", *words.split(), "-o", path]) == 0
        assert fingerprint(load_problem(path)) == fingerprint(problem)


def test_help_and_input_errors_import_no_jax():
    cases = [["--help"], *([name, "--help"] for name in COMMANDS), ["solve", "none.json"]]
    code = f"""
import contextlib, sys
from fapsc_jax.cli.main import main
for words in {cases}:
    with contextlib.suppress(SystemExit):
        main(words)
    assert words != ["--help"] or "numpy" not in sys.modules
assert not {{"jax", "scipy", "matplotlib"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


@posix
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_plan():
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    words = [
        "-m",
        "fapsc_jax",
        "solve",
        "standin-9",
        "--method",
        "ng",
        "--generations",
        "100000000",
        "--json",
    ]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a child would inherit "ignore"
    with subprocess.Popen(
        [sys.executable, *words],
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as process:
        os.close(terminal)
        shown = b""
        while b"best" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, result["status"], result["reason"]) == (
        130,
        "feasible",
        "interrupted",
    )


@pytest.mark.parametrize("name", ["ng-paper", "ng-tuned"])
def test_the_files_in_configs_are_the_presets(name):
    assert load_config(Path(TUNED).with_name(f"{name}.toml")) == load_config(name)

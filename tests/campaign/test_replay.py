import shutil

import pytest

from fapsc_jax.cli.main import main
from tests.campaign.folders import table


@pytest.fixture
def folder(unbroken, tmp_path):
    return shutil.copytree(unbroken, tmp_path / "moved")


@pytest.mark.parametrize("row", [1, 8, 9, 40, 49, 84])
def test_a_row_is_confirmed_from_the_folder_alone(folder, row, capsys):
    assert main(["replay", str(folder), str(row)]) == 0
    assert f"row {row} is confirmed" in capsys.readouterr().out


def test_a_false_row_is_found_out(folder, capsys):
    row, path = table(folder)[2], folder / "results.csv"
    lines = path.read_text().splitlines()
    lines[3] = lines[3].replace(f",{row['total']},", ",99,")
    path.write_text("\n".join(lines))
    assert main(["replay", str(folder), "3"]) == 1
    assert f"{row['total']}  (stored: 99)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "text", "row", "message"),
    [
        ("notes.txt", "", 97, "from 1 to 96, not 97"),
        ("results.csv", "", 1, "has no row 1; run the campaign again"),
        ("manifest.json", "[]", 1, "cannot be read as a campaign's manifest"),
        ("problems/1.json", '{"lengths": [1], "start_costs": [[1]]}', 1, "is not the problem"),
    ],
)
def test_what_cannot_be_replayed_is_named(folder, name, text, row, message, capsys):
    (folder / name).write_text(text)
    assert main(["replay", str(folder), str(row)]) == 2
    assert message in capsys.readouterr().err


def test_a_generated_problem_with_holes_keeps_its_hash(config, tmp_path):
    config.write_text(
        'methods = "gnn"\nproblems = [{ kind = "holes", carriers = 4, segments = 6 }]'
    )
    assert main(["run", str(config), "--out", str(tmp_path / "out")]) == 0
    assert main(["replay", str(tmp_path / "out"), "1"]) == 0

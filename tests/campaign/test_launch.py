import tomllib
from pathlib import Path

import numpy as np
import pytest

from fapsc_jax import InputError, bundled, check, run_campaign
from fapsc_jax.campaign.tables import as_text
from tests.campaign.conftest import CONFIG
from tests.campaign.folders import keyed_files, parts, table


def test_python_gets_the_rows_of_the_command_and_resumes(config, unbroken, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shares, out = [], Path("results/study")
    rows = run_campaign(str(config), progress=shares.append)
    assert [{key: as_text(value) for key, value in row.items()} for row in rows] == table(unbroken)
    assert check(bundled("paper-1"), rows[8]["starts"]).total == rows[8]["total"]
    assert (rows[-1]["problem"], shares[-1]) == ("=1+1", 1)

    parts(out)[3].unlink()
    mapping = tomllib.loads(CONFIG) | {"runs": np.int64(8), "target": None}
    mapping["methods"][0]["networks"] = range(1, 4, 2)
    assert run_campaign(mapping, out) == rows
    assert keyed_files(out) == keyed_files(unbroken)


@pytest.mark.parametrize(
    ("config", "out", "flags", "message"),
    [
        (7, "out", {}, "config must be a path or a mapping, not int"),
        ({}, None, {}, "needs a folder as out"),
        ({"problems": ["paper-1"]}, "out", {}, "'methods' is missing"),
        ({"problems": [{1}]}, "out", {}, "a config holds text"),
        ({"problems": "paper-1", "methods": "gnn"}, 7, {}, "out must be a path"),
        ({}, "out", {"processes": 2}, "go together"),
        ({}, "out", {"coordinator": 1, "processes": 2, "process_id": 0}, "HOST:PORT"),
    ],
)
def test_bad_arguments_are_named(config, out, flags, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        run_campaign(config, out, **flags)
    assert not list(tmp_path.iterdir())

import pytest

from fapsc_jax.cli.main import main

# All of one shape, and two runs or more to a batch, so that each method compiles once.
CONFIG = """
problems = ["paper-1", { kind = "uniform", carriers = 4, segments = 6, seed = 5, name = "=1+1" }]
objectives = ["total", "largest-then-total"]
runs = 8
seed = 3
methods = [{ method = "gnn", networks = [1, 3] }, { method = "hnn", networks = 2 }]
"""


@pytest.fixture
def config(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(CONFIG)
    return path


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The folder of that campaign, run in one go. Tests must leave it as it is."""
    folder = tmp_path_factory.mktemp("unbroken")
    (folder / "study.toml").write_text(CONFIG)
    assert main(["run", str(folder / "study.toml"), "--out", str(folder / "out")]) == 0
    return folder / "out"

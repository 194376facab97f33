import os
import subprocess
import sys

import jax
import pytest

from fapsc_jax import generate, solve
from fapsc_jax.runtime.devices import host_device


def test_without_a_cpu_backend_the_default_method_warns_and_goes_on(monkeypatch):
    def local_devices(backend=None, real=jax.local_devices):
        if backend == "cpu":
            raise RuntimeError("Unknown backend cpu")
        return real()

    monkeypatch.setattr(jax, "local_devices", local_devices)
    monkeypatch.delenv("FAPSC_CACHE_DIR")
    host_device.cache_clear()
    with pytest.warns(RuntimeWarning, match="add cpu to JAX_PLATFORMS"):
        result = solve(generate("uniform", 30, 100, seed=1))
    assert result.status == "optimal"


@pytest.mark.parametrize("platform", ["cuda", "nonesuch"])
def test_every_command_says_in_one_line_that_jax_has_no_device(platform, tmp_path):
    if platform == "cuda" and jax.default_backend() != "cpu":
        pytest.skip("this machine may have a GPU")
    (tmp_path / "study.toml").write_text('problems = "paper-1"\nmethods = "gnn"')
    commands = [f"solve standin-9 --method {method}" for method in ("auto", "ng", "hnn", "gnn")]
    commands += ["run study.toml", "bench"]
    code = f"from fapsc_jax.cli.main import main\nfor c in {commands}: assert main(c.split()) == 2"
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"JAX_PLATFORMS": platform},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.count(f"JAX_PLATFORMS is {platform}; unset it") == len(commands)

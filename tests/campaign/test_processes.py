"""Real processes, which listen on loopback alone."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from fapsc_jax.cli.main import main
from tests.campaign.folders import keyed_files, parts

CONFIG = """
problems = ["standin-2"]
objectives = ["total", "largest"]
runs = 37
methods = [{ method = "gnn", networks = 1 }, { method = "ng", generations = 3, population = 4 }]
"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("expected")
    (folder / "study.toml").write_text(CONFIG)
    assert main(["run", str(folder / "study.toml"), "--out", str(folder / "out")]) == 0
    return keyed_files(folder / "out")


@pytest.fixture
def launch(tmp_path):
    started = []

    def launch(devices=1, configs=(CONFIG,)):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            address = f"127.0.0.1:{probe.getsockname()[1]}"
        env = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
        env |= {"JAX_NUM_CPU_DEVICES": str(devices), "JAX_PLATFORMS": "cpu"}
        env["JAX_COORDINATOR_BIND_ADDRESS"] = address
        for rank, text in enumerate(configs):
            (tmp_path / f"{rank}.toml").write_text(text)
            command = f"-m fapsc_jax run {rank}.toml --out out"
            if len(configs) > 1:
                command += f" --coordinator {address} --processes 2 --process-id {rank}"
            options = {"cwd": tmp_path, "env": env, "stderr": subprocess.PIPE, "text": True}
            started.append(subprocess.Popen([sys.executable, *command.split()], **options))
        return started[-len(configs) :]

    yield launch
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()


def ended(processes):
    errors = [process.communicate(timeout=180)[1] for process in processes]
    return [(process.returncode, error) for process, error in zip(processes, errors, strict=True)]


def wait_for_a_batch(process, out):
    while not parts(out):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)


def launches(folder):
    manifest = json.loads((folder / "manifest.json").read_text())
    return [[len(process["devices"]) for process in launch] for launch in manifest["launches"]]


@pytest.mark.parametrize("devices", [1, 4])
def test_rows_are_the_same_on_any_number_of_devices(devices, launch, expected, tmp_path):
    assert ended(launch(devices)) == [(0, "")]
    assert launches(tmp_path / "out") == [[devices]]
    assert keyed_files(tmp_path / "out") == expected


def test_rows_are_the_same_on_two_processes_whoever_else_comes(
    launch, expected, tmp_path, capsys, monkeypatch
):
    first, second = launch(1, [CONFIG] * 2)
    wait_for_a_batch(first, tmp_path / "out")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("JAX_COORDINATOR_BIND_ADDRESS", raising=False)
    second.send_signal(signal.SIGSTOP)  # so that the campaign cannot end meanwhile
    for words, message in [
        (first.args[3:], "another process is writing"),
        ([*first.args[3:], "--out", "elsewhere"], "cannot listen on"),
        (second.args[3:], "a running campaign or another program has this port"),
    ]:
        assert main(words) == 2
        assert message in capsys.readouterr().err
    second.send_signal(signal.SIGCONT)
    assert [status for status, _ in ended([first, second])] == [0, 0]
    assert launches(tmp_path / "out") == [[1, 1]]
    assert keyed_files(tmp_path / "out") == expected


def test_rows_are_the_same_after_a_process_is_killed(launch, expected, tmp_path):
    out, (first, second) = tmp_path / "out", launch(1, [CONFIG] * 2)
    wait_for_a_batch(first, out)
    sockets = [s for p in (first, second) for s in psutil.Process(p.pid).net_connections()]
    first.kill()
    assert all(status != 0 for status, _ in ended([first, second]))
    assert {s.laddr.ip.removeprefix("::ffff:") for s in sockets} == {"127.0.0.1"}
    kept = {part: part.read_bytes() for part in parts(out)}
    assert not (out / "results.csv").exists()

    assert main(["run", str(tmp_path / "0.toml"), "--out", str(out)]) == 0
    assert keyed_files(out) == expected
    assert kept == {part: part.read_bytes() for part in kept}


def test_processes_with_different_configs_all_stop_and_say_why(launch):
    for status, error in ended(launch(1, [CONFIG, "seed = 1" + CONFIG])):
        assert status == 2 and "process 1 has another campaign (seed was 0 and is now 1)" in error

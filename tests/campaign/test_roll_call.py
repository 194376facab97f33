"""Threads stand in for processes. All listen on loopback alone."""

import socket
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import pytest

from fapsc_jax import InputError, run_campaign
from fapsc_jax.campaign import roll_call
from fapsc_jax.campaign.roll_call import Cluster, answer_roll, call_roll


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("JAX_COORDINATOR_BIND_ADDRESS", raising=False)
    monkeypatch.setattr(roll_call, "_WAIT_SECONDS", 20)
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server


@pytest.fixture
def address(server):
    return f"127.0.0.1:{server.getsockname()[1]}"


def test_a_busy_port_is_named(config, address, tmp_path):
    with pytest.raises(InputError, match=f"cannot listen on {address} .*in use"):
        run_campaign(config, tmp_path / "out", coordinator=address, processes=2, process_id=0)


def test_each_process_of_the_launch_is_admitted_once(server, address):
    server.close()
    with ThreadPoolExecutor(4) as threads:
        leader = threads.submit(call_roll, Cluster(address, 3, 0))
        twins = [threads.submit(answer_roll, Cluster(address, 3, 1)) for _ in range(2)]
        [refused], [admitted] = wait(twins, return_when=FIRST_COMPLETED)
        assert "process 1 has joined already" in str(refused.exception())
        with pytest.raises(InputError, match="--processes 3, not 4"):
            answer_roll(Cluster(address, 4, 2))
        answer_roll(Cluster(address, 3, 2))
        assert leader.exception() is admitted.exception() is None


@pytest.mark.parametrize(
    ("act", "number", "message"),
    [(call_roll, 0, "process 1 did not join"), (answer_roll, 1, "no process 0 within")],
)
def test_waiting_in_vain_ends_in_a_message(act, number, message, server, address, monkeypatch):
    server.close()
    monkeypatch.setattr(roll_call, "_WAIT_SECONDS", 0.05)
    with pytest.raises(InputError, match=message):
        act(Cluster(address, 2, number))


def test_the_others_hear_why_process_0_cannot_start(config, server, address):
    server.close()
    with ThreadPoolExecutor(1) as threads:
        other = threads.submit(answer_roll, Cluster(address, 2, 1))
        with pytest.raises(InputError, match="holds files but no campaign"):
            run_campaign(config, config.parent, coordinator=address, processes=2, process_id=0)
        assert "holds files but no campaign" in str(other.exception())

"""Who may join a launch of several processes.

JAX shares its coordinator's port with any second coordinator, and ends a whole launch if a
process joins twice. So process 0 first holds that port alone and admits each of the others once.
Whoever comes later meets JAX's service there, gets no greeting, and leaves it in peace.
"""

import os
import re
import socket
import time
from contextlib import ExitStack, suppress
from typing import NamedTuple

from fapsc_jax.files.messages import about
from fapsc_jax.problem.errors import InputError, shown, whole_number

_WAIT_SECONDS = 300  # for the other processes to start
_GRACE_SECONDS = 3  # for them to hear that process 0 cannot
_REPLY_SECONDS = 5
_RETRY_SECONDS = 0.1
_GREETING, _GO = b"fapsc 1\n", "go"
_MOST_BYTES = 2000  # in a line


class Cluster(NamedTuple):
    """Where this process stands in a launch of several."""

    coordinator: str  # HOST:PORT of process 0
    processes: int
    process_id: int

    @property
    def bind_address(self) -> str:
        """Where process 0 listens. JAX would listen on every interface."""
        return os.environ.get("JAX_COORDINATOR_BIND_ADDRESS", self.coordinator)


def cluster_of(
    coordinator: str | None, processes: int | None, process_id: int | None
) -> Cluster | None:
    """The three flags, checked."""
    if coordinator is None and processes is None and process_id is None:
        return None
    if coordinator is None or processes is None or process_id is None:
        raise InputError("--coordinator, --processes and --process-id go together")
    _split("--coordinator", coordinator)
    processes = whole_number("--processes", processes, 1, 100_000)
    return Cluster(
        coordinator, processes, whole_number("--process-id", process_id, 0, processes - 1)
    )


def call_roll(cluster: Cluster) -> None:
    """In process 0: wait for all the others, and send them on to JAX's service."""
    with ExitStack() as stack:
        present = _admit(cluster, _WAIT_SECONDS, stack)
        absent = sorted(set(range(1, cluster.processes)) - set(present))
        fault = absent and f"process {absent[0]} did not join within {_WAIT_SECONDS} s"
        for link in present.values():
            _say(link, fault or _GO)
    if fault:
        raise InputError(f"--coordinator {cluster.coordinator}: {fault}")


def call_off(cluster: Cluster, reason: str) -> None:
    """In process 0: tell those who wait for it why it will not start, if the port is free."""
    with suppress(InputError), ExitStack() as stack:
        for link in _admit(cluster, _GRACE_SECONDS, stack).values():
            _say(link, f"process 0 stopped: {reason}")


def answer_roll(cluster: Cluster) -> None:
    """In any other process: return once process 0 says that all are there."""
    with about(f"--coordinator {cluster.coordinator}"), _connect(cluster) as link:
        link.settimeout(6 * _REPLY_SECONDS)  # process 0 may be busy with other callers
        if link.recv(len(_GREETING)) != _GREETING:
            raise InputError("a running campaign or another program has this port; choose another")
        _say(link, f"{cluster.process_id} {cluster.processes}")
        link.settimeout(_WAIT_SECONDS + _REPLY_SECONDS)
        if (answer := _hear(link)) != _GO:
            raise InputError(answer or "process 0 stopped before all had joined")


def _admit(cluster: Cluster, seconds: float, stack: ExitStack) -> dict[int, socket.socket]:
    """The links to the processes that call in time, by their numbers. `stack` closes them."""
    present: dict[int, socket.socket] = {}
    deadline = time.monotonic() + seconds
    with _listen(cluster.bind_address) as server:
        while len(present) + 1 < cluster.processes and (left := deadline - time.monotonic()) > 0:
            server.settimeout(left)
            with suppress(OSError, ValueError):  # no caller, or one that is not ours
                link = stack.enter_context(server.accept()[0])
                link.settimeout(_REPLY_SECONDS)
                link.sendall(_GREETING)
                number, count = map(int, _hear(link).split())
                if count != cluster.processes or not 0 < number < count:
                    _say(link, f"process 0 there has --processes {cluster.processes}, not {count}")
                elif present.setdefault(number, link) is not link:
                    _say(link, f"process {number} has joined already")
    return present


def _listen(address: str) -> socket.socket:
    place = _split("JAX_COORDINATOR_BIND_ADDRESS", address)
    try:
        found = socket.getaddrinfo(*place, type=socket.SOCK_STREAM)
        family, *_, own = min(found, key=lambda entry: entry[0])  # IPv4 if the name has both
        both = family == socket.AF_INET6 and socket.has_dualstack_ipv6()
        return socket.create_server(own, family=family, backlog=1024, dualstack_ipv6=both)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(
            f"cannot listen on {address} ({cause}); give --coordinator the name of process 0's "
            "host and a port that no other campaign or program uses"
        ) from None


def _connect(cluster: Cluster) -> socket.socket:
    place, deadline = _split("--coordinator", cluster.coordinator), time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            return socket.create_connection(place, _REPLY_SECONDS)
        except UnicodeError:
            raise InputError("that is not a host's name") from None
        except OSError as error:
            if time.monotonic() > deadline:
                raise InputError(f"no process 0 within {_WAIT_SECONDS} s ({error})") from None
        time.sleep(_RETRY_SECONDS)


def _say(link: socket.socket, text: str) -> None:
    with suppress(OSError):  # it has left
        link.sendall(" ".join(text.splitlines()).encode(errors="replace") + b"\n")


def _hear(link: socket.socket) -> str:
    with link.makefile("rb") as stream:
        return stream.readline(_MOST_BYTES).decode(errors="replace").strip()


def _split(name: str, address: str) -> tuple[str, int]:
    parts = re.fullmatch(r"(\S+):(\d{1,5})", address) if isinstance(address, str) else None
    if not parts or not 0 < int(parts[2]) < 2**16:
        raise InputError(f"{name} must be HOST:PORT, not {shown(address)}")
    return parts[1].strip("[]"), int(parts[2])

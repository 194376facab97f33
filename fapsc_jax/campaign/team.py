"""The processes that run a campaign. They talk through jax.distributed's key-value store alone:
to agree on the work, to claim batches, and to hand finished ones to process 0."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from fapsc_jax.problem.errors import InputError

_POLL_SECONDS = 0.05
_HEARTBEAT_SECONDS = 30  # a process that is silent for this long ends the whole launch


class Cluster(NamedTuple):
    """Where this process stands in a launch of several."""

    coordinator: str  # HOST:PORT of process 0
    processes: int
    process_id: int


class _OwnStore:
    """What a process that runs alone needs of the coordinator's store."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}

    def key_value_set(self, key: str, value: str) -> None:
        self._values[key] = value

    def key_value_delete(self, key: str) -> None:
        del self._values[key]

    def key_value_dir_get(self, prefix: str) -> list[tuple[str, str]]:
        return [item for item in self._values.items() if item[0].startswith(prefix)]

    def key_value_increment(self, key: str, by: int) -> int:
        self._values[key] = self._values.get(key, 0) + by
        return int(self._values[key])


class Team:
    """Messages are JSON values, posted under a topic."""

    def __init__(self, store: Any, size: int, rank: int) -> None:
        self._store, self.size, self.rank = store, size, rank
        self._posted = 0

    def post(self, topic: str, message: Any) -> None:
        self._posted += 1
        key = f"fapsc/{topic}/{self.rank:06}-{self._posted}"
        self._store.key_value_set(key, json.dumps(message))

    def take(self, topic: str) -> Iterator[Any]:
        """The topic's messages so far, which are then gone."""
        for key, text in self._store.key_value_dir_get(f"fapsc/{topic}/"):
            self._store.key_value_delete(key)
            yield json.loads(text)

    def wait_for(self, topic: str, count: int = 1) -> list[Any]:
        """The topic's messages in the order of their senders, once there are `count`."""
        while len(found := self._store.key_value_dir_get(f"fapsc/{topic}/")) < count:
            self.pause()
        return [json.loads(text) for _, text in sorted(found)]

    def claim(self) -> int:
        """The next number from 0 that no process has had."""
        return int(self._store.key_value_increment("fapsc/claimed", 1)) - 1

    def check(self) -> None:
        """Stop if another process has."""
        for _, text in self._store.key_value_dir_get("fapsc/failure/"):
            raise InputError(json.loads(text))

    def pause(self) -> None:
        self.check()
        time.sleep(_POLL_SECONDS)


@contextmanager
def join(cluster: Cluster | None) -> Iterator[Team]:
    """Connect to the other processes, if any. If this one fails, they are told why."""
    if cluster is None:
        yield Team(_OwnStore(), 1, 0)
        return
    import jax
    from jax._src.distributed import global_state  # the store has no public name

    # No array crosses processes, so none opens a port for that; and SIGTERM should end a process.
    jax.config.update("jax_cpu_collectives_implementation", None)
    jax.config.update("jax_enable_preemption_service", False)
    jax.distributed.initialize(
        *cluster,
        cluster_detection_method="deactivate",
        heartbeat_timeout_seconds=_HEARTBEAT_SECONDS,
        # JAX would listen on every interface.
        coordinator_bind_address=os.environ.get(
            "JAX_COORDINATOR_BIND_ADDRESS", cluster.coordinator
        ),
    )
    team = Team(global_state.client, cluster.processes, cluster.process_id)
    try:
        jax.local_devices()  # every process must take part in finding the devices
        yield team
    except BaseException as error:
        team.check()
        team.post("failure", f"process {team.rank} stopped: {str(error) or type(error).__name__}")
        raise
    finally:
        jax.distributed.shutdown()

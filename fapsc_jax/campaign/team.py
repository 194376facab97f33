"""The processes that run a campaign. They talk through jax.distributed's key-value store alone:
to agree on the work, to claim batches, and to hand finished ones to process 0."""

import json
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from fapsc_jax.campaign.roll_call import Cluster, answer_roll, call_roll
from fapsc_jax.problem.errors import InputError

_POLL_SECONDS = 0.05
_HEARTBEAT_SECONDS = 30  # a process that is silent for this long ends the whole launch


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
    with ExitStack() as stack:
        store = cluster and _connect(cluster, stack)
        if cluster is None or store is None:
            yield Team(_OwnStore(), 1, 0)
            return
        team = Team(store, cluster.processes, cluster.process_id)
        try:
            yield team
        except BaseException as error:
            team.check()
            cause = str(error) or type(error).__name__
            team.post("failure", f"process {team.rank} stopped: {cause}")
            raise


def _connect(cluster: Cluster, stack: ExitStack) -> Any:
    """The coordinator's store until `stack` closes, or None if this JAX hides it."""
    import jax

    from fapsc_jax.runtime import hooks
    from fapsc_jax.runtime.devices import local_devices

    (answer_roll if cluster.process_id else call_roll)(cluster)
    if "global_state" not in hooks.missing():
        stack.enter_context(hooks.store_only())
        try:
            jax.distributed.initialize(
                *cluster,
                cluster_detection_method="deactivate",
                heartbeat_timeout_seconds=_HEARTBEAT_SECONDS,
                coordinator_bind_address=cluster.bind_address,
            )
        except RuntimeError as error:
            raise InputError(f"--coordinator {cluster.coordinator}: {error}") from None
        stack.callback(jax.distributed.shutdown)
        local_devices()  # every process must take part in finding the devices
    return hooks.coordinator_store()

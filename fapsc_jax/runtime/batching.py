"""Independent runs side by side: their keys, and batches that fit the devices and their memory."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import jax
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from fapsc_jax.problem.errors import InputError
from fapsc_jax.runtime.devices import local_devices
from fapsc_jax.runtime.machine import free_memory

_MEMORY_SHARE = 0.75
_MOST_RUNS_A_DEVICE = 1024


def run_key(seed: jax.Array | np.ndarray, run: jax.Array | np.ndarray) -> jax.Array:
    """The key of a run, `fold_in(key(seed), run)`, from uint32 scalars that may be traced."""
    return jax.random.fold_in(jax.random.key(seed, impl="threefry2x32"), run)


class Batching(NamedTuple):
    """Each call works on `width` runs on each of the `devices`."""

    devices: tuple[Any, ...]
    width: int

    def batches(self, runs: int) -> Iterator[np.ndarray]:
        """Indices that cover 0..runs-1. The last is repeated, so that all have one shape."""
        size = len(self.devices) * self.width
        for first in range(0, runs, size):
            yield np.minimum(np.arange(first, first + size), runs - 1)

    def share(self, arrays: Any) -> Any:
        """Copy a pytree to every device, once and not on each call."""
        return jax.device_put(arrays, NamedSharding(_mesh(self.devices), PartitionSpec()))


def plan_batching(runs: int, *, working: int, kept: int = 0, shared: int = 0) -> Batching:
    """Spread runs over the default device and its like, or refuse if memory is too small.

    In bytes, a run needs `working` on its device during a call and `kept` on the host between
    calls, and each device needs `shared`.
    """
    devices, host = local_devices(), int(_MEMORY_SHARE * free_memory())
    if devices[0].platform == "cpu":
        # One run at a time stays in a core's cache, and the devices share the host's memory.
        _require(runs * kept + shared + working, host)
        count = min(runs, (host - runs * kept) // max(shared + working, 1))
        return Batching(tuple(devices[:count]), 1)
    devices = devices[:runs]
    room = int(_MEMORY_SHARE * (devices[0].memory_stats() or {}).get("bytes_limit", host))
    _require(runs * kept, host)
    _require(shared + working, room)
    width = min(-(-runs // len(devices)), (room - shared) // max(working, 1), _MOST_RUNS_A_DEVICE)
    return Batching(tuple(devices), width)


@functools.cache
def over_runs(function: Callable[[Any, Any], Any], batching: Batching) -> Any:
    """Jit `function(shared, run)` for a batch: `run` and the result gain a leading axis of runs.

    Pass a function that lives as long as its module, so that it is traced once.
    """

    def on_device(shared: Any, runs: Any) -> Any:
        if batching.width > 1:
            return jax.vmap(function, (None, 0))(shared, runs)
        result = function(shared, jax.tree.map(lambda array: array[0], runs))
        return jax.tree.map(lambda array: array[None], result)

    split = PartitionSpec("runs")
    return jax.jit(
        jax.shard_map(
            on_device,
            mesh=_mesh(batching.devices),
            in_specs=(PartitionSpec(), split),
            out_specs=split,
            check_vma=False,
        )
    )


def _mesh(devices: tuple[Any, ...]) -> Mesh:
    return Mesh(np.array(devices), ("runs",))


def _require(needed: int, room: int) -> None:
    if needed > room:
        raise InputError(
            f"these settings need about {needed / 1e9:,.1f} GB of memory and {room / 1e9:,.1f} GB "
            "can be used; lower the population or the number of runs"
        )

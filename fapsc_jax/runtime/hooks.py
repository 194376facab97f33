"""The interfaces of JAX that are not stable. No other module imports them.

Any release may drop or change one. Each serves speed alone, so we then warn and do without it.
"""

import functools
import pickle
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

import jax

_NO_CACHE = "compiled code is not kept"
# name: its module, and what is lost without it
_HOOKS = {
    "set_xla_metadata": ("jax.experimental.xla_metadata", "loops run slower on a CPU"),
    "execution_stream_id": ("jaxlib.xla_client", "threads wait for each other"),
    "serialize": ("jax.experimental.serialize_executable", _NO_CACHE),
    "deserialize_and_load": ("jax.experimental.serialize_executable", _NO_CACHE),
    "global_state": ("jax._src.distributed", "process 0 runs the campaign alone"),
}
_STORE_METHODS = ("set", "delete", "dir_get", "increment")


def as_one_call(result: jax.Array) -> jax.Array:
    """Mark the jitted call that gave `result`, so that XLA's CPU backend compiles it whole."""
    with _trying("set_xla_metadata"):
        return _find("set_xla_metadata")(result, xla_cpu_small_call="true", inlineable="false")
    return result


@contextmanager
def own_stream() -> Iterator[None]:
    """A device runs the calls of one stream in turn, so each thread needs its own."""
    with ExitStack() as stack:
        with _trying("execution_stream_id"):
            stack.enter_context(_find("execution_stream_id")(threading.get_native_id()))
        yield


def jit_options(jitted: Any) -> str | None:
    """What `jax.jit` was told beside the function, such as the arguments to donate."""
    if (options := getattr(jitted, "_jit_info", None)) is None:
        _warn_once("_jit_info", _NO_CACHE)
        return None
    return repr(options)


def to_bytes(compiled: Any) -> bytes | None:
    """The result of `lower(...).compile()`, in a form that another process can load."""
    with _trying("serialize"):
        devices = compiled.runtime_executable().local_devices()
        place = devices[0].platform, [device.id for device in devices]
        return pickle.dumps((place, _find("serialize")(compiled)))
    return None


def from_bytes(data: bytes) -> Callable[..., Any] | None:
    """Undo `to_bytes`. This runs whatever `data` holds, so it must come from this user."""
    with _trying("deserialize_and_load"):
        (platform, numbers), parts = pickle.loads(data)
        local = {device.id: device for device in jax.local_devices(backend=platform)}
        devices = [local[number] for number in numbers]
        return _find("deserialize_and_load")(*parts, backend=platform, execution_devices=devices)
    return None


@contextmanager
def store_only() -> Iterator[None]:
    """Settings under which `jax.distributed` opens no port for arrays and leaves SIGTERM alone."""
    wanted = {"jax_cpu_collectives_implementation": None, "jax_enable_preemption_service": False}
    with ExitStack() as stack:
        for name in wanted.keys() & jax.config.values.keys():
            stack.callback(jax.config.update, name, jax.config.values[name])
            jax.config.update(name, wanted[name])
        yield


def coordinator_store() -> Any:
    """The key-value store of `jax.distributed` once it is initialised, or None."""
    with _trying("global_state"):
        store = _find("global_state").client
        for method in _STORE_METHODS:
            getattr(store, f"key_value_{method}")
        return store
    return None


def missing() -> list[str]:
    """The hooks that this release of JAX lacks."""
    names = []
    for name in _HOOKS:
        try:
            _find(name)
        except (ImportError, AttributeError):
            names.append(name)
    return names


def _find(name: str) -> Any:
    return getattr(import_module(_HOOKS[name][0]), name)


@contextmanager
def _trying(name: str) -> Iterator[None]:
    try:
        yield
    except Exception:  # there is no telling how a changed interface fails
        _warn_once(name, _HOOKS[name][1])


@functools.cache
def _warn_once(name: str, loss: str) -> None:
    message = f"cannot use {name} of JAX {jax.__version__}, so {loss}"
    warnings.warn(message, RuntimeWarning, stacklevel=1)

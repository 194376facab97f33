"""A name for compiled code that covers all that it depends on, found without tracing."""

import dataclasses
import functools
import hashlib
import os
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import jax
import jaxlib
import numpy as np

from fapsc_jax.runtime import LOADED_AT, hooks
from fapsc_jax.runtime.machine import processor

_PACKAGE = Path(__file__).parents[1]
# Only of these do we know the source or the version.
_KNOWN = {"fapsc_jax", "jax", "jaxlib", "numpy", *sys.stdlib_module_names} - {"__main__"}


class _UnknownError(Exception):
    """A value cannot be told from all others in a way that holds in another process."""


def fingerprint(jitted: Any, call: Any) -> str | None:
    """`call` says how the function is called. None means that no name would be safe."""
    try:
        devices = [(d.id, d.device_kind, d.client.platform_version) for d in jax.local_devices()]
        flags = [os.environ.get(name) for name in ("XLA_FLAGS", "LIBTPU_INIT_ARGS")]
        facts = _software(), processor(), devices, flags, _identity(jitted), _describe(call)
    except (_UnknownError, OSError, ValueError):  # the last is from a closure's empty cell
        return None
    return hashlib.sha256(repr(facts).encode()).hexdigest()


@functools.lru_cache(256)
def _identity(jitted: Any) -> Any:
    """Taken once, because tracing changes what `shard_map` holds."""
    return _describe(jitted)


@functools.cache
def _software() -> tuple[Any, ...]:
    versions = sys.version, jax.__version__, jaxlib.__version__, np.__version__
    return versions, hooks.missing(), _source(_PACKAGE)


def _source(package: Path) -> str:
    digest, paths = hashlib.sha256(), sorted(package.rglob("*.py"), key=str)
    if not paths:
        raise _UnknownError
    for path in paths:
        digest.update(path.name.encode() + b"\0" + path.read_bytes() + b"\0")
        if LOADED_AT < path.stat().st_ctime <= time.time():
            raise _UnknownError
    return digest.hexdigest()


def _describe(value: Any, within: tuple[int, ...] = ()) -> Any:
    """Nested plain values. A function is its place in the source and the values that it holds."""
    if value is None or type(value) in (bool, int, float, str, bytes):
        return value
    if id(value) in within:  # it holds itself
        return within.index(id(value))
    describe = functools.partial(_describe, within=(*within, id(value)))
    if isinstance(value, ModuleType):
        return _known(value.__name__)
    if isinstance(value, type):
        return [_known(value.__module__), value.__qualname__]
    if isinstance(value, FunctionType):
        code, held = value.__code__, [cell.cell_contents for cell in value.__closure__ or ()]
        # `functools.wraps` overwrites the function's own names, but not these.
        place = _known(value.__globals__["__name__"]), code.co_qualname, list(code.co_positions())
        return [place, describe([held, value.__defaults__, value.__kwdefaults__])]
    if isinstance(value, set | frozenset):
        return sorted(map(describe, value), key=repr)
    if (parts := _parts(value)) is not None:
        return [describe(type(value)), *map(describe, parts)]
    return [describe(type(value)), _text(value)]


def _parts(value: Any) -> Iterable[Any] | None:
    """What a compound value is made of."""
    if isinstance(value, tuple | list):
        return value
    if isinstance(value, dict):
        return value.items()
    if isinstance(value, functools.partial):
        return value.func, value.args, value.keywords
    if isinstance(value, np.ndarray | jax.Array):
        return str(value.dtype), value.shape, np.asarray(value).tobytes()
    if isinstance(value, jax.tree_util.PyTreeDef):
        return value.node_data(), value.children()
    if isinstance(value, jax.sharding.NamedSharding):
        return repr(value), value.mesh
    if isinstance(value, jax.sharding.Mesh):
        return repr(value), value.device_ids
    if callable(value) and hasattr(value, "lower"):  # jitted
        if (options := hooks.jit_options(value)) is None:
            raise _UnknownError
        return vars(value)["__wrapped__"], options
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if callable(value) and hasattr(value, "__wrapped__"):
        return [vars(value)]
    return None


def _text(value: Any) -> str:
    text = repr(value)
    if " at 0x" in text:
        raise _UnknownError
    return text


def _known(module: str) -> str:
    if module.partition(".")[0] not in _KNOWN:
        raise _UnknownError
    return module

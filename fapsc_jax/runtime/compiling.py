"""Compilation ahead of a call: at most once in a process and, with a cache, once on a machine."""

import functools
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import jax

from fapsc_jax.problem.search import Meter
from fapsc_jax.runtime import hooks
from fapsc_jax.runtime.cache import open_cache
from fapsc_jax.runtime.fingerprint import fingerprint

_MOST_IN_MEMORY = 256
_lock = threading.Lock()


class _Call(NamedTuple):
    """All that the compiled code takes from a call."""

    structure: Any
    arrays: tuple[Any, ...]
    static: tuple[Any, ...]
    settings: str


class _Slot:
    """Threads that want the same code wait here for the first of them."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.compiled: Callable[..., Any] | None = None


def compile_for(meter: Meter, jitted: Any, *args: Any, **static: Any) -> Callable[..., Any]:
    """Compile a jitted function for these arguments, or find it compiled, on the meter's bill.

    The result takes `args` alone. Any thread may call this, under its own JAX settings.
    """
    leaves, structure = jax.tree.flatten(args)
    typed = tuple((name, type(value), value) for name, value in sorted(static.items()))
    call = _Call(structure, tuple(map(_kind, leaves)), typed, repr(jax.config.values))
    with _lock:
        slot = _slot(jitted, call)
    if slot.compiled is None:
        with meter.compiling(), slot.lock:
            slot.compiled = slot.compiled or _load_or_compile(jitted, call, args, static)
    return slot.compiled


def forget_compiled() -> None:
    """Drop the compiled code that is in memory, ours and JAX's."""
    _slot.cache_clear()
    jax.clear_caches()


@functools.lru_cache(_MOST_IN_MEMORY)
def _slot(jitted: Any, call: _Call) -> _Slot:
    return _Slot()


def _kind(leaf: Any) -> tuple[Any, ...]:
    array, sharding = jax.typeof(leaf), getattr(leaf, "sharding", None)
    return array.shape, array.dtype, array.weak_type, sharding, getattr(leaf, "committed", False)


def _load_or_compile(jitted: Any, call: _Call, args: Any, static: Any) -> Callable[..., Any]:
    # Whoever has turned JAX's own cache on, or all caching off, gets just that.
    theirs = jax.config.values.get("jax_compilation_cache_dir")
    wanted = jax.config.values.get("jax_enable_compilation_cache", True)
    cache = open_cache() if wanted and not theirs else None
    name = fingerprint(jitted, call) if cache else None
    if cache and name and (data := cache.read(name)) and (loaded := hooks.from_bytes(data)):
        return loaded
    compiled: Callable[..., Any] = jitted.lower(*args, **static).compile()
    if cache and name and (data := hooks.to_bytes(compiled)):
        cache.write(name, data)
    return compiled

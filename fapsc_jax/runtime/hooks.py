"""The interfaces of JAX that are not stable. No other module imports them."""

import threading
from contextlib import AbstractContextManager

from jax import Array
from jax.experimental.xla_metadata import set_xla_metadata
from jaxlib.xla_client import execution_stream_id


def as_one_call(result: Array) -> Array:
    """Mark the jitted call that gave `result`, so that XLA's CPU backend compiles it whole."""
    return set_xla_metadata(result, xla_cpu_small_call="true", inlineable="false")


def own_stream() -> AbstractContextManager[None]:
    """A device runs the calls of one stream in turn, so each thread needs its own."""
    return execution_stream_id(threading.get_native_id())

"""Which of JAX's devices the work runs on."""

import functools
import warnings
from typing import Any

import jax

from fapsc_jax.problem.errors import InputError


def local_devices() -> list[Any]:
    """The default device and its like, or an error that says why JAX has none."""
    chosen = jax.default_device.value
    if isinstance(chosen, jax.Device):
        return [chosen]
    try:
        return jax.local_devices(backend=chosen)
    except (RuntimeError, AssertionError) as error:  # JAX asserts if it skipped every platform
        platforms = jax.config.values.get("jax_platforms")
        remedy = f"JAX_PLATFORMS is {platforms}; unset it, or set" if platforms else "set"
        cause = str(error).partition("\n")[0][:200] or "no such device was found"
        raise InputError(f"JAX cannot start ({cause}). {remedy} JAX_PLATFORMS=cpu") from None


@functools.cache
def host_device() -> Any:
    """The device for kernels of short, serial steps: the CPU, unless JAX was told to have none."""
    fallback = local_devices()[0]
    try:
        return jax.local_devices(backend="cpu")[0]
    except RuntimeError:
        warnings.warn(
            f"JAX has no CPU backend, so this search runs on {fallback.platform}, where it may be "
            "much slower; add cpu to JAX_PLATFORMS, as in cuda,cpu",
            RuntimeWarning,
            stacklevel=1,
        )
        return fallback

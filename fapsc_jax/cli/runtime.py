"""JAX settings for the command alone. They go through the environment, so JAX stays unimported
and whatever the user has set wins."""

import os
import sys
import warnings

from fapsc_jax.runtime.machine import cores


def configure_jax() -> None:
    """One CPU device a core, a compile cache, and warnings of one line."""
    if "jax" in sys.modules:
        return
    if "xla_force_host_platform_device_count" not in os.environ.get("XLA_FLAGS", ""):
        os.environ.setdefault("JAX_NUM_CPU_DEVICES", str(cores()))
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    if not os.environ.get("FAPSC_CACHE_DIR"):
        import platformdirs

        os.environ["FAPSC_CACHE_DIR"] = platformdirs.user_cache_dir("fapsc-jax")
    # For a user who turns on JAX's own cache, which would pass over our small kernels.
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    warnings.formatwarning = lambda message, *_, **__: f"fapsc: warning: {message}\n"  # type: ignore[assignment]

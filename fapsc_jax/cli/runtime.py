"""JAX settings for the command alone. They go through the environment, so JAX stays unimported
and whatever the user has set wins."""

import os
import sys
import warnings

from fapsc_jax.runtime.cache import open_cache
from fapsc_jax.runtime.machine import cores


def configure_jax() -> None:
    """One CPU device a core, a compile cache, and warnings of one line."""
    if "jax" in sys.modules:
        return
    if "xla_force_host_platform_device_count" not in os.environ.get("XLA_FLAGS", ""):
        os.environ.setdefault("JAX_NUM_CPU_DEVICES", str(cores()))
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    warnings.formatwarning = lambda message, *_, **__: f"fapsc: warning: {message}\n"  # type: ignore[assignment]
    if os.environ.get("JAX_COMPILATION_CACHE_DIR"):
        # JAX's own cache then replaces ours, and would pass over our small kernels.
        os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
        return
    if not os.environ.get("FAPSC_CACHE_DIR"):
        import platformdirs

        os.environ["FAPSC_CACHE_DIR"] = platformdirs.user_cache_dir("fapsc-jax")
    open_cache()  # so that any warning about the folder comes before the progress bar

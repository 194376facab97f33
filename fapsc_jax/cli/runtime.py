"""JAX settings for the command alone. They go through the environment, so JAX stays unimported
and whatever the user has set wins."""

import os
import stat
import sys
from pathlib import Path

from fapsc_jax.runtime.machine import cores


def configure_jax() -> None:
    """One CPU device a core, and a compile cache that only this user can write to."""
    if "jax" in sys.modules:
        return
    if "xla_force_host_platform_device_count" not in os.environ.get("XLA_FLAGS", ""):
        os.environ.setdefault("JAX_NUM_CPU_DEVICES", str(cores()))
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    if "JAX_COMPILATION_CACHE_DIR" not in os.environ and (folder := _private_cache()):
        os.environ["JAX_COMPILATION_CACHE_DIR"] = str(folder)
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_ENTRY_SIZE_BYTES", "-1")


def _private_cache() -> Path | None:
    """Cached code gets executed, so a folder that others can write to is not used."""
    import platformdirs

    folder = Path(os.environ.get("FAPSC_CACHE_DIR") or platformdirs.user_cache_dir("fapsc-jax"))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except OSError:
        return None
    if hasattr(os, "getuid") and (
        status.st_uid != os.getuid() or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    ):
        print(f"fapsc: warning: others can write to {folder}; not caching", file=sys.stderr)
        return None
    return folder if os.access(folder, os.W_OK) else None

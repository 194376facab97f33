"""One writer at a time. The system frees the lock when its holder ends, however that happens."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fapsc_jax.files.messages import about, warn
from fapsc_jax.problem.errors import InputError


@contextmanager
def sole_writer(path: Path, lock_file: Path) -> Iterator[None]:
    """Hold the right to write to `path`, or refuse at once if another has it."""
    with ExitStack() as held:
        with about(path):
            lock_file.parent.mkdir(parents=True, exist_ok=True)
            try:
                locked = _lock(lock_file, held)
            except (BlockingIOError, TimeoutError):
                raise InputError(
                    "another process is writing to it; wait for that one to end"
                ) from None
        if not locked:
            warn(path, "its file system has no locks; see that no other process writes to it")
        yield


def _lock(path: Path, held: ExitStack) -> bool:
    """Lock until `held` closes. False means that the file system cannot."""
    if sys.platform == "win32":
        from filelock import FileLock

        held.enter_context(FileLock(path, blocking=False))
        return True
    import fcntl

    # Cluster file systems may lack either kind. Releases of filelock then crash, report a rival,
    # or fall back on a marker file that outlives a killed process.
    file = held.enter_context(path.open("ab"))
    for lock in (fcntl.flock, fcntl.lockf):
        try:
            lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):  # POSIX allows either for a lock that is taken
            raise BlockingIOError from None
        except OSError:
            continue
        return True
    return False

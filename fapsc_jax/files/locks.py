"""One writer at a time. The system frees the lock when its holder ends, however that happens."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fapsc_jax.files.messages import about
from fapsc_jax.problem.errors import InputError


@contextmanager
def sole_writer(path: Path, lock_file: Path) -> Iterator[None]:
    """Hold the right to write to `path`, or refuse at once if another has it."""
    from filelock import FileLock, Timeout

    with about(path):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(lock_file, blocking=False)
        try:
            lock.acquire()
        except Timeout:
            raise InputError("another process is writing to it; wait for that one to end") from None
    try:
        yield
    finally:
        lock.release()

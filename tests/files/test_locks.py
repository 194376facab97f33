import errno
import os
import subprocess
import sys

import pytest

from fapsc_jax import InputWarning
from fapsc_jax.files.locks import sole_writer

fcntl = pytest.importorskip("fcntl")


def failing(number):
    def lock(*_):
        raise OSError(number, os.strerror(number))

    return lock


@pytest.mark.filterwarnings("error")
def test_without_flock_a_second_process_is_still_refused(tmp_path, monkeypatch):
    rival = """
import errno, fcntl, pathlib
from fapsc_jax.files.locks import sole_writer
def flock(*_): raise OSError(errno.ENOSYS, "no flock")
fcntl.flock = flock
with sole_writer(pathlib.Path(), pathlib.Path("lock")): pass
"""
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOSYS))
    with sole_writer(tmp_path, tmp_path / "lock"):
        done = subprocess.run([sys.executable, "-c", rival], cwd=tmp_path, capture_output=True)
    assert b"another process is writing" in done.stderr


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_any_lock_the_work_goes_on_with_a_warning(tmp_path, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    monkeypatch.setattr(fcntl, "lockf", failing(number))
    with pytest.warns(InputWarning, match="has no locks"), sole_writer(tmp_path, tmp_path / "lock"):
        pass

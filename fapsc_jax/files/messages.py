"""Errors and warnings that name the file which they are about."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fapsc_jax.problem.errors import InputError


class InputWarning(UserWarning):
    """Input that was used, on a reading that its owner should confirm."""


def warn(path: str | Path, message: str) -> None:
    warnings.warn(f"{path}: {message}", InputWarning, stacklevel=2)


@contextmanager
def about(place: str | Path) -> Iterator[None]:
    """Put `place` in front of any input or system error raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
    except OSError as error:
        raise InputError(f"{place}: {error.strerror or error}") from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Report whatever a library raises on a damaged file. None of them lists its errors."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        raise InputError(f"cannot be read as {kind} ({str(error)[:120]})") from None

"""Write files whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fapsc_jax.files.messages import about
from fapsc_jax.problem.errors import InputError

Inputs = Iterable[str | Path]


def check_output(path: str | Path, inputs: Inputs = (), suffixes: Collection[str] = ()) -> str:
    """Refuse a path that could not be written, before any work is done. Returns its suffix."""
    path = Path(path)
    suffix = path.suffix.lower()
    with about(path):
        target = Path(os.path.realpath(path))
        if target.exists() and any(Path(i).exists() and target.samefile(i) for i in inputs):
            raise InputError("is an input, and will not be written over")
        if target.is_dir():
            raise InputError("is a folder; give a file name")
        if suffixes and suffix not in suffixes:
            raise InputError(f"the name must end in one of {', '.join(suffixes)}")
        folder = next(parent for parent in target.parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder")
        if not os.access(path if path.exists() else folder, os.W_OK):
            raise InputError("permission denied")
    return suffix


def write_atomically(path: str | Path, data: bytes | str, *, inputs: Inputs = ()) -> None:
    """Text is written as UTF-8."""
    with replacing(path, inputs) as file:
        file.write(data.encode(errors="backslashreplace") if isinstance(data, str) else data)


@contextmanager
def replacing(path: str | Path, inputs: Inputs = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` in one step once it is whole. Makes its folder."""
    check_output(path, inputs)
    with about(path):
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".fapsc-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

"""TOML files."""

import tomllib
from pathlib import Path
from typing import Any

from fapsc_jax.files import limits
from fapsc_jax.files.documents import check_nesting
from fapsc_jax.files.messages import about
from fapsc_jax.files.text import decode, read_bytes
from fapsc_jax.problem.errors import InputError


def read_toml(path: str | Path) -> dict[str, Any]:
    """The file's table. Any fault is an `InputError` that names the file."""
    path = Path(path)
    with about(path):
        text = decode(path, read_bytes(path, limits.MAX_TOML_BYTES))
        check_nesting(text)
        try:
            return tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"is not valid TOML: {error}") from None

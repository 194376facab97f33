"""JSON documents: strict about keys and versions, and bounded in size and depth."""

import json
import math
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from fapsc_jax.files import limits
from fapsc_jax.files.text import decode
from fapsc_jax.problem.errors import InputError, shown, whole_number

_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def is_json(path: Path, data: bytes) -> bool:
    """By its name or, as a pipe has none, by its first character."""
    return (
        path.suffix.lower() == ".json"
        or data[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"{"
    )


def parse_json(path: Path, data: bytes, encoding: str | None = None) -> Any:
    """The document. Whole numbers stay exact, and a repeated key is an error."""
    text = decode(path, data, encoding)
    check_nesting(text)
    limits.check_count("values", text.count(","), 2 * limits.MAX_CELLS)
    try:
        # Checking each number is slow, so it is done only where one could overflow.
        real = _finite if re.search(r"[eE]\+?\d{3}", text) else float
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=real)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON ({error.msg})") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with thousands of digits") from None


def check_nesting(text: str) -> None:
    """Refuse brackets nested so deep that a parser would overflow its stack."""
    brackets = _STRING.sub("", text).encode(errors="replace").translate(None, _NOT_BRACKETS)
    limits.check_count("brackets", len(brackets), limits.MAX_CELLS)
    steps = np.where(np.isin(np.frombuffer(brackets, np.uint8), list(b"[{")), 1, -1)
    limits.check_count("levels of nesting", int(steps.cumsum().max(initial=0)), limits.MAX_NESTING)


def check_version(document: dict[str, Any], newest: int) -> None:
    """Refuse a document from a later release. One with no version is taken as the first."""
    version = whole_number("version", document.get("version", 1), 1, 10**9)
    if version > newest:
        raise InputError(f"has version {version}, but this release reads up to {newest}; upgrade")


def _finite(text: str) -> float:
    if math.isinf(value := float(text)):
        raise InputError(f"the number {shown(text)} is too large; null forbids an entry")
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(document := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {shown(key)} is given twice; keep one")
    return document

"""The one error that bad input raises, and the checks of single values that raise it."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause and the place."""


def shown(value: object) -> str:
    """A value as it fits in a one-line message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of 39 digits or more"
    text = str(value) if isinstance(value, Real) else " ".join(repr(value).split())
    return text if len(text) <= 40 else text[:39] + "…"


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """`value` as an int in least..most."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            f"{name} must be a whole number from {least:,} to {most:,}, not {shown(value)}"
        )
    return int(value)


def real_number(name: str, value: object, least: float, most: float = math.inf) -> float:
    """`value` as a float in least..most."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < least or not value <= most:
        span = f"of {least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {shown(value)}")
    return float(value)


def one_of(name: str, value: object, choices: Iterable[str]) -> str:
    """`value` if it is among `choices`; otherwise the error suggests the nearest."""
    known = list(choices)
    if isinstance(value, str) and value in known:
        return value
    near = difflib.get_close_matches(str(value), known, n=1)
    hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
    raise InputError(f"unknown {name} {shown(value)}; {hint}")

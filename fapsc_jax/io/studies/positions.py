"""Orbital positions and sites, as they are typed: 19.2E, 55.5°W, 50N,8E or signed degrees."""

import math
import re
from typing import Any

from fapsc_jax.io.tables.grid import plain
from fapsc_jax.planning.physics.geometry import Site
from fapsc_jax.problem.errors import InputError, shown

_DEGREES = re.compile(
    r"([-+]?)(\d{1,3}(?:\.\d*)?|\.\d+) ?(?:[°ºo]|deg)? ?(n|s|e|w|north|south|east|west)?"
)


def items(value: Any) -> list[Any]:
    """The parts of `a,b`, or of a list."""
    if isinstance(value, list):
        return [item for part in value for item in items(part)]
    return re.split("[,;]", value) if isinstance(value, str) else [value]


def parse_orbits(value: Any) -> tuple[float, ...]:
    """Longitudes in degrees east."""
    return tuple(map(_longitude, items(value)))


def parse_site(value: Any) -> Site:
    """The latitude comes first, unless letters say otherwise."""
    if len(parts := items(value)) != 2:
        raise InputError(f"{shown(value)} is not a latitude and a longitude, such as 50N,8E")
    if re.search("[ns]$|th$", str(parts[1]).strip().lower()):
        parts.reverse()
    return Site(_degrees(parts[0], "ns", 90, "latitude such as 50N"), _longitude(parts[1]))


def _longitude(value: Any) -> float:
    return math.remainder(_degrees(value, "ew", 360, "longitude such as 19.2E or 55.5W"), 360)


def _degrees(value: Any, letters: str, most: int, what: str) -> float:
    """Negative towards the second of `letters`."""
    if found := _DEGREES.fullmatch(plain(str(value)).strip().lower()):
        sign, size, letter = found[1], float(found[2]), (found[3] or "")[:1]
        if size <= most and letter in letters and not (sign and letter):
            return -size if sign == "-" or letter == letters[1] else size
    raise InputError(f"{shown(value)} is not a {what}")

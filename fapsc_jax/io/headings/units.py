"""Units of frequency and power, polarisations, and frequencies typed as options."""

import math
import re
from decimal import Decimal
from functools import lru_cache

from fapsc_jax.io.headings.headings import read_heading
from fapsc_jax.io.tables.grid import plain
from fapsc_jax.io.tables.words import means
from fapsc_jax.planning.model import MAX_HERTZ, Stretch
from fapsc_jax.problem.errors import InputError, shown

FREQUENCY_UNITS = {"Hz": 1, "kHz": 10**3, "MHz": 10**6, "GHz": 10**9}

_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}
_FREQUENCY = re.compile(r"([kmg]?)(?:hz|sps|s/s|s[yi]m(?:b|bols?)?(?:/s|/sec|ps)?|baud|bd)")
_POWER = re.compile(r"(dbw|dbm|db|kw|mw|w|watts?)(?:/(\d*)([kmg]?)hz)?")
_METRES = {"m": "1", "metres": "1", "meters": "1", "cm": "0.01", "ft": "0.3048"}
_AMOUNT = r"(\d+(?:\.\d*)?|\.\d+)(e[-+]?\d{1,2})? ?([kmg]?hz)?"
_STRETCH = re.compile(rf"{_AMOUNT} ?(?:-|\.\.|:|to|,) ?{_AMOUNT}(?:[ :]+(\w+))?")


def _squashed(unit: str) -> str:
    return unit.lower().replace(" ", "")


def frequency_scale(unit: str) -> int | None:
    """Hertz, or symbols a second, in one `unit`. Case is ignored: nobody means millihertz."""
    return _PREFIXES[found[1]] if (found := _FREQUENCY.fullmatch(_squashed(unit))) else None


def is_unit(text: str) -> bool:
    unit = _squashed(text)
    return bool(frequency_scale(unit) or _POWER.fullmatch(unit) or unit in (*_METRES, "%"))


def to_metres(number: Decimal, unit: str) -> float:
    if _squashed(unit) not in _METRES:
        raise InputError(f"{shown(unit)} is no unit for a dish; use m or cm")
    return float(number * Decimal(_METRES[_squashed(unit)]))


def to_dbw(number: Decimal, unit: str, bandwidth: int) -> float:
    """A carrier's whole power, from a power or a density such as dBW/4kHz."""
    if not (found := _POWER.fullmatch(_squashed(unit))):
        raise InputError(f"{shown(unit)} is no unit of power; use dBW, dBm, W or dBW/Hz")
    kind, count, prefix = found.groups()
    if kind.startswith("db"):
        level = float(number) - 30 * (kind == "dbm")
    elif number > 0:
        level = 10 * float(number.log10()) + {"kw": 30, "mw": -30}.get(kind, 0)
    else:
        raise InputError("a power in watts must be above 0")
    if prefix is not None:
        level += 10 * math.log10(bandwidth / (max(int(count or 1), 1) * _PREFIXES[prefix]))
    return decibels(level)


def decibels(level: float, least: float = -300) -> float:
    if not least <= level <= 300:
        raise InputError(f"{level:g} dB is outside {least:g} to 300 dB")
    return level


def to_hertz(number: Decimal, scale: int, least: int = 1) -> int:
    if not least <= number * scale < MAX_HERTZ:
        raise InputError(f"{float(number * scale):g} Hz is outside {least} Hz to 1,000 GHz")
    return round(number * scale)


def polarisation(text: str) -> str:
    """H, V, L or R; empty for a carrier that is said to be on either."""
    if not (letter := polarisation_in(text, alone=True)) and not means(text, "both"):
        raise InputError(f"{shown(text)} is no polarisation; use H, V, L, R or 'both'")
    return letter


@lru_cache(maxsize=256)
def polarisation_in(text: str, alone: bool = False) -> str:
    """The one polarisation that a title names, or that a cell names `alone`; else empty."""
    words = re.findall(r"\w+", text[:200])
    letters = [next((x for x in "HVLR" if means(word, x)), "") for word in (text, *words)]
    if letters[0] or alone:  # a cell may say it twice, as "V - Dikey"
        return letters[0] or (letters[1] if len(set(letters[1:])) == 1 else "")
    # In a title, a lone letter as in "X band" counts only beside the word for polarisation.
    is_said = "polarisation" in read_heading(text).meanings
    named = {x for x, word in zip(letters[1:], words, strict=True) if x and (is_said or word[3:])}
    return named.pop() if len(named) == 1 else ""


def parse_frequency(value: object, least: int = 1) -> int:
    """Hertz from `250kHz`, or from a bare number of MHz."""
    if not (found := re.fullmatch(_AMOUNT, plain(str(value)).lower())):
        raise InputError(f"{shown(value)} is not a frequency such as 0.25 (MHz) or 250kHz")
    return _amount(found[1], found[2], found[3], least)


def parse_stretch(value: object) -> Stretch:
    """From `3700-3736`, `3.7-4.2GHz`, `3700-3736:H` or a pair of frequencies."""
    text = "-".join(map(str, value)) if isinstance(value, list) else str(value)
    if not (found := _STRETCH.fullmatch(plain(text).lower())):
        raise InputError(f"{shown(value)} is not a range such as 3700-4200 (MHz) or 3.7-4.2GHz")
    low = _amount(found[1], found[2], found[3] or found[6], 0)
    high = _amount(found[4], found[5], found[6] or found[3], 0)
    if low >= high:
        raise InputError(f"{shown(value)} must go from a lower frequency to a higher")
    return Stretch(low, high, polarisation(found[7]) if found[7] else "")


def _amount(digits: str, exponent: str | None, unit: str | None, least: int) -> int:
    scale = _PREFIXES[(unit or "mhz").removesuffix("hz")]
    return to_hertz(Decimal(digits + (exponent or "")), scale, least)

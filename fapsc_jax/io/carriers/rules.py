"""A planner's rules and model figures, from a TOML file and from flags of the same names."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fapsc_jax.files.documents import check_version
from fapsc_jax.files.messages import about
from fapsc_jax.files.toml import read_toml
from fapsc_jax.io.carriers import units
from fapsc_jax.planning.model import Stretch
from fapsc_jax.problem.errors import InputError, one_of, real_number, shown, whole_number

RULES_VERSION = 1


@dataclass(frozen=True)
class Rules:
    """Frequencies are in hertz and levels in dB."""

    band: Stretch | None = None
    segment: int | None = None
    guard: int = 0
    block: tuple[Stretch, ...] = ()
    transponder: tuple[Stretch, ...] = ()
    pin: tuple[str, ...] = ()
    range: tuple[tuple[str, Stretch], ...] = ()
    min_ci: float | None = None
    max_moves: int | None = None
    max_shift: int | None = None
    sharing: bool = True
    roll_off: float = 0.2
    isolation: float = 20.0
    xpd: float = 15.0


def load_rules(path: Path | None, flags: Mapping[str, Any]) -> Rules:
    """The file's rules, then those of the flags that are not None. Lists add up."""
    rules = Rules()
    if path:
        document = read_toml(path)
        with about(path):
            check_version(document, RULES_VERSION)
            document.pop("version", None)
            for key, value in document.items():
                name = one_of("key", key.replace("-", "_"), _PARSERS)
                with about(key):
                    rules = _with(rules, name, value)
    for name in _PARSERS:
        if flags.get(name) is not None:
            with about("--" + name.replace("_", "-")):
                rules = _with(rules, name, flags[name])
    return rules


def _with(rules: Rules, name: str, value: Any) -> Rules:
    parse, now = _PARSERS[name], getattr(rules, name)
    if isinstance(value, dict) and name == "range":
        value = list(value.items())
    if type(now) is tuple:
        parsed: Any = now + tuple(map(parse, value if isinstance(value, list) else [value]))
    else:
        parsed = parse(value)
    return replace(rules, **{name: parsed})


def _for_all_polarisations(value: Any) -> Stretch:
    if (stretch := units.parse_stretch(value)).polarisation:
        raise InputError("only a block or a transponder takes a polarisation")
    return stretch


def _named_range(value: Any) -> tuple[str, Stretch]:
    name, stretch = value if isinstance(value, tuple) else str(value).rpartition("=")[::2]
    if not name:
        raise InputError(f"{shown(value)} is not of the form NAME=3700-3800")
    return name, _for_all_polarisations(stretch)


def _number(unit: str, least: float, most: float, scale: float = 1) -> Callable[[Any], float]:
    def parse(value: Any) -> float:
        if isinstance(value, str):
            digits = value.strip().lower().removesuffix(unit)
            try:
                value = float(digits) / (scale if digits != value.strip() else 1)
            except ValueError:
                raise InputError(f"{shown(value)} is not a number") from None
        return real_number("it", value, least, most)

    return parse


def _count(value: Any) -> int:
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*-?\d{1,18}\s*", value)
    return whole_number("it", int(value) if is_digits else value, 0, 10**9)


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"must be true or false, not {shown(value)}")
    return value


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "band": _for_all_polarisations,
    "segment": units.parse_frequency,
    "guard": lambda value: units.parse_frequency(value, least=0),
    "block": units.parse_stretch,
    "transponder": units.parse_stretch,
    "pin": str,
    "range": _named_range,
    "min_ci": _number("db", -300, 300),
    "max_moves": _count,
    "max_shift": lambda value: units.parse_frequency(value, least=0),
    "sharing": _switch,
    "roll_off": _number("%", 0, 1, scale=100),
    "isolation": _number("db", 0, 300),
    "xpd": _number("db", 0, 300),
}

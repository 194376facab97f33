"""The methods by name. A method's code, and JAX with it, is imported only when it runs."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import numpy as np

from fapsc_jax.problem.checker import check
from fapsc_jax.problem.errors import InputError, one_of
from fapsc_jax.problem.lanes import obstacle
from fapsc_jax.problem.model import Problem
from fapsc_jax.problem.search import Meter, Request, Search, Snapshot

# name: (package, its frozen dataclass in settings.py, the module that holds `search`)
_METHODS = {
    "auto": ("exact", "AutoSettings", "search"),
    "ng": ("ng", "Settings", "search"),
    "hnn": ("baselines", "HnnSettings", "hnn"),
    "hnn-local": ("baselines", "HnnLocalSettings", "hnn"),
    "gnn": ("baselines", "GnnSettings", "gnn"),
}

METHODS = tuple(_METHODS)

AUTO_SECONDS = 60.0


def make_settings(method: str, values: Mapping[str, Any]) -> Any:
    """The method's settings, checked: its defaults, changed by `values`."""
    package, name, _ = _METHODS[one_of("method", method, METHODS)]
    kind = getattr(import_module(f"fapsc_jax.{package}.settings"), name)
    for key in values:
        one_of(f"{method} setting", key, [field.name for field in dataclasses.fields(kind)])
    return kind(**values)


def overridden(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A file's settings after the user's changes. A given rate wins over the file's flips."""
    hidden = "mutation_flips" if "mutation_rate" in changes else None
    return {key: value for key, value in values.items() if key != hidden} | dict(changes)


def default_time_limit(method: str, settings: Any) -> float:
    """Only `auto` without a work budget has no end of its own."""
    return AUTO_SECONDS if method == "auto" and settings.work is None else math.inf


def starting_plan(problem: Problem, settings: Any) -> np.ndarray | None:
    """The plan that the settings start from, if any. One that is not valid is refused."""
    if (start := getattr(settings, "start", None)) is None:
        return None
    if faults := check(problem, start).violations:
        raise InputError(f"the starting plan is not valid: {faults[0]}")
    return np.array(start, np.int64)


def searcher(method: str) -> Search:
    """The method's search, preceded by the simple proofs that no plan exists."""
    package, _, module = _METHODS[method]

    def search(request: Request, meter: Meter) -> Iterator[Snapshot]:
        if reason := obstacle(request.problem):
            yield Snapshot([None] * len(request.runs), done=1.0, proven=True, reason=reason)
        else:
            yield from import_module(f"fapsc_jax.{package}.{module}").search(request, meter)

    return search

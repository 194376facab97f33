"""The methods by name. A method's code, and JAX with it, is imported only when it runs."""

import dataclasses
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from fapsc_jax.problem.errors import one_of
from fapsc_jax.problem.lanes import obstacle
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


def make_settings(method: str, values: Mapping[str, Any]) -> Any:
    """The method's settings, checked: its defaults, changed by `values`."""
    package, name, _ = _METHODS[one_of("method", method, METHODS)]
    kind = getattr(import_module(f"fapsc_jax.{package}.settings"), name)
    for key in values:
        one_of(f"{method} setting", key, [field.name for field in dataclasses.fields(kind)])
    return kind(**values)


def searcher(method: str) -> Search:
    """The method's search, preceded by the simple proofs that no plan exists."""
    package, _, module = _METHODS[method]

    def search(request: Request, meter: Meter) -> Iterator[Snapshot]:
        if reason := obstacle(request.problem):
            yield Snapshot([None] * len(request.runs), done=1.0, proven=True, reason=reason)
        else:
            yield from import_module(f"fapsc_jax.{package}.{module}").search(request, meter)

    return search

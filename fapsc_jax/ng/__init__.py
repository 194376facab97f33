"""The paper's neural-genetic algorithm as pure functions; docs/algorithm.md describes it.

The names are loaded on first use, so that `Settings` can be checked without importing JAX.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fapsc_jax.ng.settings import Settings

if TYPE_CHECKING:
    from fapsc_jax.ng.generation import Info, State, init, step
    from fapsc_jax.ng.params import Params, prepare

__all__ = ["Info", "Params", "Settings", "State", "init", "prepare", "step"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "params" if name in ("Params", "prepare") else "generation"
    return getattr(import_module(f"{__name__}.{module}"), name)

"""Compilation ahead of a call, timed."""

from collections.abc import Callable
from typing import Any, cast

from fapsc_jax.problem.search import Meter


def compile_for(meter: Meter, jitted: Any, *args: Any, **static: Any) -> Callable[..., Any]:
    """Compile a jitted function for these arguments, or find it compiled, on the meter's bill."""
    with meter.compiling():
        return cast(Callable[..., Any], jitted.lower(*args, **static).compile())

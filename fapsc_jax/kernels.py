"""What every JAX method shares: whole-loop compilation on the CPU, and timed compilation."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import jax
from jax.experimental.xla_metadata import set_xla_metadata

from fapsc_jax.problem.search import Meter

_Function = TypeVar("_Function", bound=Callable[..., Any])


def one_kernel(function: _Function) -> _Function:
    """Ask XLA's CPU backend to compile `function`, loops and all, into one native kernel.

    Otherwise its runtime dispatches each operation of each loop pass, which costs more than a
    short pass does. Results are the same, and other backends get the plain function. It must
    take arrays only and hold no sort, scatter, custom call or collective. XLA aborts on an
    argument that is read only for a value that the function then drops.
    """

    def tagged(*args: Any) -> Any:
        first, *rest = jax.tree.leaves(result := jax.jit(function)(*args))
        first = set_xla_metadata(first, xla_cpu_small_call="true", inlineable="false")
        return jax.tree.unflatten(jax.tree.structure(result), [first, *rest])

    @functools.wraps(function)
    def dispatch(*args: Any) -> Any:
        return jax.lax.platform_dependent(*args, cpu=tagged, default=function)

    return cast(_Function, dispatch)


def compile_for(meter: Meter, jitted: Any, *args: Any, **static: Any) -> Callable[..., Any]:
    """Compile a jitted function for these arguments, or find it compiled, on the meter's bill."""
    with meter.compiling():
        return cast(Callable[..., Any], jitted.lower(*args, **static).compile())

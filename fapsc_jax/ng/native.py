"""Ways to get vectorised native code from XLA on a CPU, at no cost to other devices."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import jax
import jax.numpy as jnp
from jax import Array, lax

from fapsc_jax.kernels import one_kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])


def native(function: _Function) -> _Function:
    """XLA aborts on a kernel with an unread argument, and which are read depends on the shapes.

    So the kernel also returns one element of each, behind a barrier that keeps it alive.
    """

    @jax.jit  # so that it is traced once for all platforms
    @functools.wraps(function)
    def reading_all(*args: Any) -> Any:
        return function(*args), [leaf.ravel()[0] for leaf in jax.tree.leaves(args)]

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        return lax.optimization_barrier(one_kernel(reading_all)(*args))[0]

    return cast(_Function, call)


def running_sum(values: Array) -> Array:
    """`cumsum` along the first axis, which the CPU backend would do by sums over windows."""

    def by_loop(values: Array) -> Array:
        return lax.scan(lambda sum_, x: (sum_ + x,) * 2, jnp.zeros_like(values[0]), values)[1]

    return lax.platform_dependent(values, cpu=by_loop, default=lax.cumsum)


def fold(combine: Callable[[Array, Array], Array], values: Array, axis: int = 0) -> Array:
    """Reduce `values` along an axis that is not the last, with a binary ufunc of `jnp`.

    The CPU backend puts the reduced axis innermost, which is not vectorised. A loop is.
    """

    def by_loop(values: Array) -> Array:
        def item(k: Any) -> Array:
            return lax.dynamic_index_in_dim(values, k, axis, keepdims=False)

        return lax.fori_loop(1, values.shape[axis], lambda k, all_: combine(all_, item(k)), item(0))

    def at_once(values: Array) -> Array:
        return cast(Any, combine).reduce(values, axis=axis).astype(values.dtype)

    return lax.platform_dependent(values, cpu=by_loop, default=at_once)

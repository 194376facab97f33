"""Ways to get vectorised native code from XLA on a CPU, at no cost to other devices."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_batching import sequential_vmap

from fapsc_jax.runtime.hooks import as_one_call

_VECTOR = 8  # words

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Tree = TypeVar("_Tree")


def one_kernel(function: _Function) -> _Function:
    """Ask XLA's CPU backend to compile `function`, loops and all, into one native kernel.

    Otherwise its runtime dispatches each operation of each loop pass, which costs more than a
    short pass does. Results are the same, and other backends get the plain function. It must
    take arrays only and hold no sort, scatter, custom call or collective. XLA aborts on an
    argument that is read only for a value that the function then drops.
    """

    def tagged(*args: Any) -> Any:
        first, *rest = jax.tree.leaves(result := jax.jit(function)(*args))
        first = as_one_call(first)
        return jax.tree.unflatten(jax.tree.structure(result), [first, *rest])

    @functools.wraps(function)
    def dispatch(*args: Any) -> Any:
        return jax.lax.platform_dependent(*args, cpu=tagged, default=function)

    return cast(_Function, dispatch)


def native(function: _Function) -> _Function:
    """`one_kernel`, made safe under whatever a user's `jit` and `vmap` do to it.

    XLA aborts on a kernel that does not read an argument, or that holds a scatter. So barriers
    keep constants from being folded into the arguments, the kernel also returns one element of
    each, and `vmap`, which may bring scatters, becomes a loop around the kernel. Kernels may
    be nested, and the inner ones keep XLA from fusing loops that vectorise better apart.
    """
    jitted = jax.jit(function)  # so that it is traced once for all platforms

    def reading_all(*args: Any) -> Any:
        return jitted(*args), [leaf.ravel()[0] for leaf in jax.tree.leaves(args)]

    @sequential_vmap
    def on_cpu(*args: Any) -> Any:
        return lax.optimization_barrier(one_kernel(reading_all)(*lax.optimization_barrier(args)))[0]

    @functools.wraps(function)
    def dispatch(*args: Any) -> Any:
        return lax.platform_dependent(*args, cpu=on_cpu, default=jitted)

    return cast(_Function, dispatch)


def stored(values: _Tree) -> _Tree:
    """The same arrays, but written to memory before they are used.

    The CPU backend would compute them afresh inside each loop that reads them, often unvectorised.
    """
    return native(lambda same: same)(values)


def whole_vectors(values: Array) -> Array:
    """Pad the last axis with zeros to whole vectors: a CPU does the odd items one at a time."""
    return jnp.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, -values.shape[-1] % _VECTOR)])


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


def running_min(values: Array) -> Array:
    """`cummin` of a vector of floats, none NaN. A CPU takes it in a few vectorised steps."""
    size = len(values)

    def by_steps(values: Array) -> Array:
        def widen(step: Array, padded: Array) -> Array:
            """Each entry is the least of the 4^step up to it; make that four times as many."""
            least = padded[size:]
            for k in (1, 2, 3):
                first = jnp.maximum(size - (k << 2 * step), 0)
                other = lax.dynamic_slice_in_dim(padded, first, size, allow_negative_indices=False)
                least = jnp.where(other < least, other, least)
            return lax.dynamic_update_slice_in_dim(padded, least, size, 0)

        blank = jnp.full(2 * size, jnp.inf, values.dtype)
        padded = lax.dynamic_update_slice_in_dim(blank, values, size, 0)
        return lax.fori_loop(0, -(-(size - 1).bit_length() // 2), widen, padded)[size:]

    return lax.platform_dependent(values, cpu=by_steps, default=lax.cummin)

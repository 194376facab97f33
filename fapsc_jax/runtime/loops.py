"""Reads, writes and loops in the forms that XLA compiles to plain native code."""

from collections.abc import Callable
from typing import Any, TypeVar

import jax.numpy as jnp
from jax import lax

Array = Any  # of JAX, or anything that it converts

_Carry = TypeVar("_Carry")


def _corner(array: Array, index: Any) -> tuple[list[Array], int]:
    leading = index if isinstance(index, tuple) else (index,)
    padded = (*leading, *[0] * (array.ndim - len(leading)))
    return [jnp.asarray(i, int) for i in padded], len(leading)


def get(array: Array, index: Any) -> Array:
    """`array[index]`, for scalar indices of the leading axes, none negative."""
    corner, axes = _corner(array, index)
    sizes = (1,) * axes + array.shape[axes:]
    return lax.dynamic_slice(array, corner, sizes, allow_negative_indices=False).reshape(
        array.shape[axes:]
    )


def put(array: Array, index: Any, value: Any) -> Array:
    """`array.at[index].set(value)`, without the scatter that `one_kernel` cannot hold."""
    corner, axes = _corner(array, index)
    block = jnp.asarray(value, array.dtype).reshape((1,) * axes + array.shape[axes:])
    return lax.dynamic_update_slice(array, block, corner, allow_negative_indices=False)


def repeat(count: Array, body: Callable[[Array, _Carry], _Carry], carry: _Carry) -> _Carry:
    """Apply `body(k, carry)` for k from 0 to `count` − 1."""
    return lax.fori_loop(jnp.int64(0), count, body, carry)

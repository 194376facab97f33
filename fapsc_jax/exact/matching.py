"""Carriers of one segment each: the assignment problem, which SciPy solves outright."""

import numpy as np

from fapsc_jax.exact.instance import Instance
from fapsc_jax.runtime.assignment import assign


def suits(instance: Instance) -> bool:
    """Whole costs must also be small enough that its sums in floats are exact."""
    count, segments = instance.allowed.shape
    single = (instance.separation == 1 - np.eye(count, dtype=int)).all()
    small = instance.costs.dtype.kind == "i" and int(instance.costs.max()) * count < 2**50
    return bool(single and small and instance.max_moves is None and count <= segments)


def best_plan(instance: Instance) -> np.ndarray | None:
    """The cheapest plan, or None if there is none."""
    try:
        return assign(np.where(instance.allowed, instance.costs, np.inf))[1]
    except ValueError:  # SciPy's way to say that no assignment exists
        return None

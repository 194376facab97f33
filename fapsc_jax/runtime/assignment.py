"""SciPy's solver of assignment problems, without the time that `scipy.optimize` takes to import."""

import functools
from collections.abc import Callable
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path

import numpy as np


def assign(costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `scipy.optimize.linear_sum_assignment`."""
    return _solver()(costs)


@functools.cache
def _solver() -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
    """Its extension module needs nothing else of SciPy. If that has moved, take the slow way."""
    scipy = find_spec("scipy")
    folders = [
        str(Path(top, "optimize")) for top in (scipy and scipy.submodule_search_locations) or ()
    ]
    try:
        spec = PathFinder.find_spec("_lsap", folders)
        if spec and spec.loader:
            spec.loader.exec_module(module := module_from_spec(spec))
            return module.linear_sum_assignment
    except (ImportError, AttributeError):
        pass
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment

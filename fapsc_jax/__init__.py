"""Least-interference frequency plans for neighbouring satellite systems.

The names in `__all__` here and in `fapsc_jax.ng` are the supported interface. Importing this
package does not import JAX.
"""

from fapsc_jax.io.problems import load_problem
from fapsc_jax.problem.catalog import bundled
from fapsc_jax.problem.checker import Verdict, check
from fapsc_jax.problem.errors import InputError
from fapsc_jax.problem.generator import generate
from fapsc_jax.problem.model import Problem
from fapsc_jax.problem.result import Interrupted, Progress, Result, Run
from fapsc_jax.solve import solve

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Interrupted",
    "Problem",
    "Progress",
    "Result",
    "Run",
    "Verdict",
    "bundled",
    "check",
    "generate",
    "load_problem",
    "solve",
]

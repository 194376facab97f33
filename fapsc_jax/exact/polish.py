"""Local search on its own, for a caller that has a plan and a moment to spare."""

import time

import numpy as np

from fapsc_jax.exact.heuristics.assignment import reassign
from fapsc_jax.exact.instance import instance_of
from fapsc_jax.problem.model import Problem

_PATIENCE = 4


def polished(problem: Problem, plan: np.ndarray, seconds: float) -> np.ndarray:
    """A valid plan that is no dearer. C must be one of real edges."""
    instance, random = instance_of(problem), np.random.default_rng(0)
    deadline, failures = time.perf_counter() + seconds, 0
    while failures < _PATIENCE and time.perf_counter() < deadline:
        found = reassign(instance, plan, random, 4)
        failures = 0 if instance.total(found) < instance.total(plan) else failures + 1
        plan = found
    return plan

"""Slow, literal versions of what NG computes, and random problems to try them on."""

import numpy as np

from fapsc_jax import Problem
from fapsc_jax.problem.model import cost_tables


def network(problem, neurons, order):
    """Update one neuron at a time until a cycle changes nothing: (final neurons, cycles)."""
    allowed, c = cost_tables(problem).allowed, problem.separation
    on = {(i, j) for i, j in np.argwhere(neurons).tolist()}
    c, cycles, before = c.tolist(), 0, None
    while on != before:
        before, cycles = set(on), cycles + 1
        for i in order:
            for j in range(problem.segments):
                on.discard((i, j))
                if allowed[i, j] and not any(
                    p == i or j - c[p][i] < q < j + c[i][p] for p, q in on
                ):
                    on.add((i, j))
    final = np.zeros_like(neurons)
    for cell in on:
        final[cell] = True
    return final, cycles


def clashes(problem, starts):
    """Whether the placed carriers of a partial plan break any constraint."""
    placed = [(i, j) for i, j in enumerate(starts) if j >= 0]
    allowed, c = cost_tables(problem).allowed, problem.separation
    return any(not allowed[i, j] for i, j in placed) or any(
        -c[p, i] < q - j < c[i, p] for i, j in placed for p, q in placed if p != i
    )


def random_problem(seed, carriers, segments, longest, separation, holes=0.0):
    """`separation` is "default", "guard", "edges", "mixed" or "any".

    The last has zeros and values below a length. The two before it have real edges, some narrower
    than a segment, on two polarisations or on linear, circular and unknown ones.
    """
    random = np.random.default_rng(seed)
    lengths = random.integers(1, longest + 1, carriers)
    lengths[0] = longest
    costs = random.integers(0, 50, (carriers, segments))
    extra = {"guard": 1} if separation == "guard" else {}
    if separation == "any":
        matrix = random.integers(0, longest + 1, (carriers, carriers))
        matrix[random.random(matrix.shape) < 0.3] = 0
        matrix[0, 1] = longest
        extra = {"separation": matrix}
    if separation in ("edges", "mixed"):
        low = random.integers(0, 4, carriers)
        high = np.maximum(4 * lengths - random.integers(0, 4, carriers), low + 1)
        kind = random.integers(0, 2 if separation == "edges" else 5, carriers)
        rivals = kind[:, None] ^ kind != 1
        extra = {"separation": -((low - high[:, None]) // 4) * rivals}
    mask = random.random(costs.shape) < holes
    return Problem(lengths, start_costs=np.ma.array(costs, mask=mask), **extra)


def with_today(problem, seed, max_moves):
    """The problem with random starts for today, which may clash or be forbidden, and a cap."""
    today = np.random.default_rng(seed).integers(0, problem.segments - problem.lengths + 1)
    return Problem(
        problem.lengths,
        start_costs=problem.start_costs,
        separation=problem.separation,
        today=today,
        max_moves=max_moves,
    )

"""Problems of one shape, so that they share compiled code, and of every kind otherwise."""

import numpy as np

from fapsc_jax import Problem

CARRIERS, SEGMENTS = 5, 14


def random_problem(seed, *, directed, costs="small"):
    random = np.random.default_rng(seed)
    lengths = random.integers(1, 4, CARRIERS) if seed % 4 else np.array([2, 3, 3, 3, 3])
    shape = lengths.sum(), SEGMENTS
    entries = {
        "small": random.integers(0, 6, shape),
        "huge": 2**62 + random.integers(0, 6, shape) * 2**19,
        "real": random.integers(1, 60, shape) / 8,
    }[costs]
    entries = np.ma.array(entries, mask=random.random(shape) < 0.04)
    separation = random.integers(0, 5, (CARRIERS, CARRIERS)) if directed else None
    return Problem(lengths, entries, separation=separation)

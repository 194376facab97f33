"""Seeded random problems. The same arguments give the same problem on every machine."""

import numpy as np

from fapsc_jax.problem import limits
from fapsc_jax.problem.errors import InputError, one_of, whole_number
from fapsc_jax.problem.model import Problem

KINDS = ("uniform", "slack", "holes", "blocks")

_SLACK_FILL = 0.85
_HOLE_SHARE = 0.3


def generate(
    kind: str,
    carriers: int,
    segments: int,
    *,
    top: int = 1000,
    seed: int = 0,
    longest: int | None = None,
) -> Problem:
    """A problem with entries in 1..top and carrier lengths in 1..longest.

    `uniform` fills the band, `slack` fills 85% of it, `holes` forbids 30% of the entries (and
    may have no plan), and `blocks` is constant for each pair of carriers. `longest` defaults to
    8, or to twice the mean length where that is more.
    """
    one_of("kind", kind, KINDS)
    carriers = whole_number("carriers", carriers, 1, limits.MAX_CARRIERS)
    segments = whole_number("segments", segments, carriers, limits.MAX_SEGMENTS)
    top = whole_number("top", top, 1, 2**62)
    seed = whole_number("seed", seed, 0, limits.MAX_SEED)
    filled = max(carriers, int(_SLACK_FILL * segments)) if kind == "slack" else segments
    limits.check_size(carriers, segments, filled)
    if longest is None:
        longest = max(8, -(-2 * segments // carriers))
    if whole_number("longest", longest, 1, 2 * limits.MAX_SEGMENTS) * carriers < segments:
        raise InputError(f"{carriers} carriers of length {longest} cannot fill {segments} segments")

    # NumPy freezes the streams of RandomState for good; those of Generator may change.
    random = np.random.RandomState(seed)
    lengths = _lengths(random, carriers, filled, longest)
    if kind == "blocks":
        fixed = _lengths(random, carriers, segments, longest)
        pairs = random.randint(1, top + 1, (carriers, carriers), dtype=np.int64)
        entries = np.repeat(np.repeat(pairs, lengths, axis=0), fixed, axis=1)
    else:
        entries = random.randint(1, top + 1, (filled, segments), dtype=np.int64)
    holes = random.random_sample(entries.shape) < _HOLE_SHARE if kind == "holes" else False
    name = f"{kind}-{carriers}x{segments}-{top}-{seed}"
    return Problem(lengths, np.ma.array(entries, mask=holes), name=name)


def _lengths(random: "np.random.RandomState", count: int, total: int, longest: int) -> np.ndarray:
    lengths = random.randint(1, min(longest, total) + 1, count, dtype=np.int64)
    while excess := int(lengths.sum()) - total:
        free = np.flatnonzero(lengths > 1 if excess > 0 else lengths < longest)
        lengths[free[random.randint(len(free))]] -= np.sign(excess)
    return lengths

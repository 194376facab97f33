"""Problems by name. What a name holds never changes."""

from fapsc_jax.problem.errors import one_of
from fapsc_jax.problem.generator import generate
from fapsc_jax.problem.model import Problem

# Figure 2 of Salcedo-Sanz and Bousoño-Calzón, the only matrix that the paper prints.
_PAPER_1 = (
    (20, 20, 40, 0, 25, 25),
    (50, 10, 30, 0, 55, None),
    (None, 50, 30, 0, 15, 55),
    (30, 20, 45, 0, 15, 35),
    (45, 5, 25, 0, 50, None),
    (None, 45, 25, 0, 10, 50),
)

# Carriers, segments, longest carrier and top entry of problems 2-9 in its Table 1. The matrices
# are ours, so costs on these stand-ins cannot be compared with the published ones.
_STAND_INS = {
    "standin-2": (4, 6, 2, 9),
    "standin-3": (10, 32, 8, 10),
    "standin-4": (10, 32, 8, 100),
    "standin-5": (10, 32, 8, 1000),
    "standin-6": (18, 60, 8, 50),
    "standin-7": (20, 100, 8, 100),
    "standin-8": (15, 50, 7, 1000),
    "standin-9": (50, 200, 8, 1000),
}

NAMES = ("paper-1", *_STAND_INS)


def bundled(name: str) -> Problem:
    """`paper-1`, or one of `standin-2` to `standin-9`, which have the paper's sizes only."""
    if one_of("problem", name, NAMES) == "paper-1":
        return Problem((1, 2, 1, 2), _PAPER_1, name=name)
    carriers, segments, longest, top = _STAND_INS[name]
    seed = int(name.removeprefix("standin-"))
    made = generate("uniform", carriers, segments, top=top, seed=seed, longest=longest)
    return Problem(made.lengths, made.interference, name=name)

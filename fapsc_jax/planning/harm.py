"""What the movable carriers do to each neighbour, today and under a plan."""

from typing import NamedTuple

import numpy as np

from fapsc_jax.planning.assessment import Comparison, Interference

NOTICEABLE_DB = 0.005  # a smaller change does not show in two decimals


class Harm(NamedTuple):
    name: str
    carriers: np.ndarray  # (K,) indices into the study's fixed carriers
    before: Interference
    after: Interference

    @property
    def worse(self) -> np.ndarray:
        """Those of `carriers` whose C/I the plan lowers, the lowest C/I first."""
        falls = self.after.ratios > self.before.ratios * 10 ** (NOTICEABLE_DB / 10)
        return self.carriers[falls][np.argsort(-self.after.ratios[falls], kind="stable")]


def harms(comparison: Comparison) -> list[Harm]:
    """In the order of the fixed lists."""
    study, before, after = comparison.study, comparison.before.harm, comparison.after.harm
    members = map(study.carriers_of, range(len(study.neighbours)))
    return [
        Harm(neighbour.name, own, Interference(before[own]), Interference(after[own]))
        for neighbour, own in zip(study.neighbours, members, strict=True)
    ]

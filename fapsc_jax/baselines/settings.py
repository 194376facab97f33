"""The settings of the baselines. Nothing here imports JAX."""

from dataclasses import dataclass
from typing import ClassVar

from fapsc_jax.problem.errors import whole_number
from fapsc_jax.problem.model import Problem

_MOST_NETWORKS = 100_000_000


@dataclass(frozen=True)
class HnnSettings:
    """A run keeps the best of `networks` Hopfield networks, each from a random state."""

    block: ClassVar[int] = 64  # networks that are computed side by side
    networks: int = 5000

    def __post_init__(self) -> None:
        whole_number("networks", self.networks, 1, _MOST_NETWORKS)


@dataclass(frozen=True)
class HnnLocalSettings(HnnSettings):
    """Each network is followed by `swaps` (the paper's κ) tries to exchange two carriers."""

    swaps: int = 100

    def __post_init__(self) -> None:
        super().__post_init__()
        whole_number("swaps", self.swaps, 0, 100_000)


@dataclass(frozen=True)
class GnnSettings:
    """A run keeps the best of `networks` gradual networks.

    Each admits its neurons in `groups` equal groups, one more after every `iterations` passes.
    """

    block: ClassVar[int] = 1
    networks: int = 30
    groups: int = 100
    iterations: int | None = None

    def __post_init__(self) -> None:
        whole_number("networks", self.networks, 1, _MOST_NETWORKS)
        whole_number("groups", self.groups, 1, 10_000)
        if self.iterations is not None:
            whole_number("iterations", self.iterations, 1, 10_000)

    def passes_a_group(self, carriers: int) -> int:
        """By default more for more carriers: a slow expansion ends every small network alike."""
        return self.iterations or min(-(-carriers // 3), 30)


def run_bytes(problem: Problem, networks: int) -> int:
    """An upper estimate of the memory for a run that holds this many networks at a time."""
    return problem.carriers * (2 * networks + 32) * (problem.segments + 128)

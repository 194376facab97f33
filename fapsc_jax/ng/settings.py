"""What a user may change about NG. Nothing here imports JAX."""

from dataclasses import dataclass

from fapsc_jax.problem.errors import real_number, whole_number

_WHOLE_RANGES = {
    "population": (2, 100_000),
    "generations": (0, 10**9),
    "tournament": (0, 1_000),
    "local_search": (0, 10_000),
    "reinsertions": (0, 10_000),
}


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's.

    `mutation_flips`, if given, replaces `mutation_rate` by that many flips for each individual on
    average. `tournament`, unless 0, replaces the roulette by tournaments of that size.
    `local_search` is the most passes of the search for a chain that a child gets, and
    `reinsertions` its rounds of reinsertion. Given both, a problem gets the one that suits it.
    """

    population: int = 50
    crossover_rate: float = 0.6
    mutation_rate: float = 0.01
    generations: int = 1000
    mutation_flips: float | None = None
    tournament: int = 0
    local_search: int = 0
    reinsertions: int = 0

    def __post_init__(self) -> None:
        checked: dict[str, float] = {
            name: whole_number(name, getattr(self, name), *span)
            for name, span in _WHOLE_RANGES.items()
        }
        for name in ("crossover_rate", "mutation_rate"):
            checked[name] = real_number(name, getattr(self, name), 0, 1)
        if self.mutation_flips is not None:
            checked["mutation_flips"] = real_number("mutation_flips", self.mutation_flips, 0, 1e9)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def flip_rate(self, bits: int) -> float:
        """The paper's Pm for a string of this many bits."""
        if self.mutation_flips is None:
            return self.mutation_rate
        return min(self.mutation_flips / bits, 1.0)

"""Everything that a generation reads, as one pytree."""

from dataclasses import dataclass, field

import jax
import numpy as np

from fapsc_jax.ng.fitness import Costs, build_costs
from fapsc_jax.ng.moves import Homes, build_homes
from fapsc_jax.ng.network import Network, build_network
from fapsc_jax.ng.operators import survival_table
from fapsc_jax.ng.settings import Settings
from fapsc_jax.ng.tuned import chains, reinsertion
from fapsc_jax.problem.errors import InputError, one_of
from fapsc_jax.problem.model import OBJECTIVES, Problem
from fapsc_jax.runtime.indexing import Table


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Params:
    """What `prepare` returns. Its fields are not part of the supported interface."""

    network: Network
    costs: Costs
    crossover_rate: Table
    survival: Table
    homes: Homes | None
    guide: chains.Guide | reinsertion.Guide | None
    population: int = field(metadata={"static": True})
    tournament: int = field(metadata={"static": True})


def prepare(problem: Problem, objective: str = "total", settings: Settings | None = None) -> Params:
    """Precompute the masks and tables for `init` and `step`.

    Costs, rates and the objective are arrays in the result, so changing them compiles nothing.
    """
    settings = Settings() if settings is None else settings
    for name, value, kind in (("problem", problem, Problem), ("settings", settings, Settings)):
        if not isinstance(value, kind):
            raise InputError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    one_of("objective", objective, OBJECTIVES)
    return jax.device_put(build_params(problem, objective, settings))


def build_params(problem: Problem, objective: str, settings: Settings) -> Params:
    """The same as host arrays."""
    rate = settings.flip_rate(problem.carriers * problem.segments)
    return Params(
        network=build_network(problem),
        costs=build_costs(problem, objective),
        crossover_rate=np.asarray(settings.crossover_rate, np.float32),
        survival=survival_table(rate, problem.carriers, problem.segments),
        homes=build_homes(problem, objective),
        guide=_guide(problem, settings),
        population=settings.population,
        tournament=settings.tournament,
    )


def _guide(problem: Problem, settings: Settings) -> chains.Guide | reinsertion.Guide | None:
    """The tables of the local search, if the settings ask for one."""
    if settings.reinsertions and (not settings.local_search or reinsertion.is_like_a_list(problem)):
        guide = reinsertion.build_guide(problem, settings.reinsertions)
        if guide is not None:
            return guide
    return chains.build_guide(problem, settings.local_search) if settings.local_search else None

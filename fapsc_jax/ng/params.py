"""Everything that a generation reads, as one pytree."""

from dataclasses import dataclass, field

import jax
import numpy as np

from fapsc_jax.ng.fitness import Costs, build_costs
from fapsc_jax.ng.local_search import Guide, build_guide
from fapsc_jax.ng.network import Network, Table, build_network
from fapsc_jax.ng.operators import survival_table
from fapsc_jax.ng.settings import Settings
from fapsc_jax.problem.errors import InputError, one_of
from fapsc_jax.problem.model import OBJECTIVES, Problem


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Params:
    """What `prepare` returns. Its fields are not part of the supported interface."""

    network: Network
    costs: Costs
    crossover_rate: Table
    survival: Table
    guide: Guide | None
    passes: Table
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
    rate = settings.flip_rate(problem.carriers * problem.segments)
    params = Params(
        network=build_network(problem),
        costs=build_costs(problem, one_of("objective", objective, OBJECTIVES)),
        crossover_rate=np.asarray(settings.crossover_rate, np.float32),
        survival=survival_table(rate, problem.carriers, problem.segments),
        guide=build_guide(problem) if settings.local_search else None,
        passes=np.asarray(settings.local_search, np.int32),
        population=settings.population,
        tournament=settings.tournament,
    )
    return jax.device_put(params)

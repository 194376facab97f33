"""What NG lends to the baselines: its network, its repairs and its scores. None of it is public."""

from fapsc_jax.ng.fitness import (
    DIGIT,
    Costs,
    Scale,
    best_of,
    build_costs,
    faults,
    find_scale,
    score,
)
from fapsc_jax.ng.generation import random_neurons, repair
from fapsc_jax.ng.moves import Homes, build_homes, limit_moves
from fapsc_jax.ng.network import Network, build_network

__all__ = [
    "DIGIT",
    "Costs",
    "Homes",
    "Network",
    "Scale",
    "best_of",
    "build_costs",
    "build_homes",
    "build_network",
    "faults",
    "find_scale",
    "limit_moves",
    "random_neurons",
    "repair",
    "score",
]

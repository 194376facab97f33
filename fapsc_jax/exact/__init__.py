"""The default method, which proves its plans optimal. docs/exact.md explains it.

Read `search`, `objectives` and `components`, and then `portfolio`, which shares the work between
two exact searches: `refinement/` for carrier lists and `tree/` for the rest. Both get their plans
from `heuristics/` and their prices from `bound/`. `subsets`, `matching` and `russian_dolls`
each settle one kind of problem without JAX. Other folders use `solve`, and `polished`.
"""

from fapsc_jax.exact.polish import polished

__all__ = ["polished"]

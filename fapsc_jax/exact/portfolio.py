"""Choose between the two exact searches for one connected set of carriers."""

from collections.abc import Iterator

import numpy as np

from fapsc_jax.exact.context import Context
from fapsc_jax.exact.incumbent import Incumbent
from fapsc_jax.exact.refinement.classes import classes_of


def prove(incumbent: Incumbent, context: Context, random: np.random.Generator) -> Iterator[None]:
    """Improve `incumbent` until it is proven, pausing after each piece of work."""
    instance = incumbent.instance
    intervals = instance.intervals()
    exact = (intervals.separation() == instance.separation).all()
    import os
    if exact and os.environ.get("R","1")=="1":
        from fapsc_jax.exact.refinement.passes import Refinement

        classes = classes_of(instance, intervals)
        yield from Refinement(incumbent, intervals, classes, context, random).run()
    if not incumbent.proven and instance.max_moves is None:
        engine = context.engine
        from fapsc_jax.exact.tree.branch_and_bound import prove

        yield from prove(incumbent, engine, random)

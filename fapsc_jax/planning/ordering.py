"""Order a plan's moves, parking carriers where they wait for each other in a cycle."""

import numpy as np

from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.parking import Parking


def order_moves(comparison: Comparison) -> list[list[tuple[int, int]]]:
    parking, goal = Parking(comparison.study), comparison.after.centres
    centres, everyone = comparison.study.today, np.arange(len(goal))
    steps = []
    waits = {
        i: set(np.flatnonzero(parking.too_close(i, goal[i], centres)).tolist())
        for i in np.flatnonzero(comparison.moved).tolist()
    }

    def reach(i: int) -> set[int]:
        found, queue = {i}, [i]
        for p in queue:
            queue += waits[p] - found
            found |= waits[p]
        return found

    while waits:
        first = min(waits, key=lambda i: len(waits[i]))
        knot = sorted(min(map(reach, reach(first)), key=len))
        step = [(i, int(goal[i])) for i in knot]
        for i in knot if len(knot) > 1 else []:
            gaps = parking.gaps(i, np.append(everyone, knot), np.append(centres, goal[knot]))
            if gaps.size and len((found := parking.places(i, gaps))[0]):
                step = [(i, int(found[0][found[1].argmin()]))]
                break
        steps.append(step)
        for i, centre in step:
            centres[i] = centre
            if centre == goal[i]:
                del waits[i]
        for i, centre in step:
            close = parking.too_close(i, centre, goal)
            for p, others in waits.items():
                (others.add if close[p] else others.discard)(i)
    return steps

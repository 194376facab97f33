"""The last resort before a few carriers retune together: slide them about until one can pass."""

import heapq
from collections.abc import Iterator
from itertools import chain

import numpy as np

from fapsc_jax.planning.retuning.parking import Parking, Step

_MOST_CARRIERS = 8  # in one search
_MOST_SEARCHES = 3
_MOST_STATES = 100  # that one search expands


def one_at_a_time(parking: Parking, steps: list[Step], today: np.ndarray) -> list[Step]:
    """The steps, with single retunes for each joint one where a short search finds them."""
    # Carriers outside a joint step can make room too, so a short plan is first tried as a whole.
    if singles := _search(parking, today, dict(chain.from_iterable(steps))):
        return singles
    joint = [step for step in steps if 1 < len(step) <= _MOST_CARRIERS][:_MOST_SEARCHES]
    centres, parted = today.copy(), []
    for step in steps:
        parted += (step in joint and _search(parking, centres, dict(step))) or [step]
        for i, centre in step:
            centres[i] = centre
    return parted


def _search(parking: Parking, start: np.ndarray, goals: dict[int, int]) -> list[Step] | None:
    """Best first, by the retunes made and the carriers left."""
    queue: list[tuple[int, int, list[Step]]] = [(0, len(goals), [])]
    seen: set[tuple[int, ...]] = set()
    expanded = 0
    while queue and expanded < _MOST_STATES and len(goals) <= _MOST_CARRIERS:
        _, left, steps = heapq.heappop(queue)
        if not left:
            return steps
        centres, expanded = start.copy(), expanded + 1
        for [(i, centre)] in steps:
            centres[i] = centre
        for i, centre in _retunes(parking, centres, goals):
            state = tuple(centre if p == i else centres[p] for p in goals)
            if state not in seen:
                seen.add(state)
                rest = left - (centre == goals[i])
                heapq.heappush(queue, (len(steps) + 2 * rest, rest, [*steps, [(i, centre)]]))
    return None


def _retunes(
    parking: Parking, centres: np.ndarray, goals: dict[int, int]
) -> Iterator[tuple[int, int]]:
    """To a free goal, or hard against either side of a gap, which leaves the most room."""
    for i, goal in goals.items():
        if centres[i] == goal:
            continue
        if not parking.too_close(i, goal, centres).any():
            yield i, goal
            continue
        gaps = parking.gaps(i, centres, [], centres[:0])
        if (gaps == centres[i]).all():
            continue
        places, _ = parking.places(i, gaps)
        for low, high in gaps.T:
            within = places[(low <= places) & (places <= high)].tolist()
            yield from ((i, end) for end in {*within[:1], *within[-1:]} - {centres[i]})

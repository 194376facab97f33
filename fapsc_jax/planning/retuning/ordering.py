"""Order a plan's moves, parking carriers where they wait for each other in a cycle.

The fewest parkings are a minimum feedback vertex set even with room to spare, so this is a greedy
search, made a few times over with seeded variations.
"""

import random
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.retuning.parking import Parking, Step
from fapsc_jax.planning.retuning.sliding import one_at_a_time
from fapsc_jax.planning.retuning.waiting import Waiting

_MOST_ATTEMPTS = 16
_MOVES_IN_ALL = 300  # over the attempts, so that a long list gets few
_TRIES_BY_MOVES = 5_000  # carriers to make way for in one knot, times the plan's moves
_MOST_RANKED = 150  # carriers of one knot
_TIES = 4  # equally good ways, compared by their C/I
_KNOTS = 4  # tried before one of them retunes together


def order_moves(comparison: Comparison) -> list[Step]:
    """Fewest carriers that retune together, then fewest parkings, then the best C/I parked."""
    parking, moves = Parking(comparison.study), int(comparison.moved.sum())
    today, goals = comparison.before.centres, comparison.after.centres
    attempts = min(_MOVES_IN_ALL // max(moves, 1), _MOST_ATTEMPTS)
    found = []
    for seed in range(max(attempts, 2)):
        steps, ratios = parking.improve(_Attempt(parking, comparison, seed).run(), today, goals)
        together = sum(len(step) for step in steps if len(step) > 1)
        found.append((together, len(ratios), sorted(ratios, reverse=True), steps))
        if not together and (not ratios or seed + 1 >= attempts):
            break
    together, *_, steps = min(found)
    if together and (parted := one_at_a_time(parking, steps, today)) != steps:
        steps, _ = parking.improve(parted, today, goals)
    return steps


class _Place(NamedTuple):
    ratio: float
    carrier: int
    centre: int


class _Attempt:
    def __init__(self, parking: Parking, comparison: Comparison, seed: int) -> None:
        self.parking, self.ratios_today = parking, comparison.before.ratios
        self.waiting = Waiting(parking, comparison.before.centres, comparison.after.centres)
        self.tries = max(_TRIES_BY_MOVES // max(len(self.waiting.waits_for), 1), 2 * _TIES)
        self.saves_room = seed % 2 == 1  # parks narrow carriers, in the gaps that they fill best
        self.parks_first = seed % 8 >= 6  # before a carrier that is ready takes the only gap
        self.random = random.Random(seed) if seed > 1 else None

    def run(self) -> list[Step]:
        waiting = self.waiting
        while waiting.waits_for:
            ready = sorted(waiting.ready, key=lambda i: (-self.ratios_today[i], i))
            knots = [] if ready and not self.parks_first else [*islice(waiting.knots(), _KNOTS)]
            if any(map(self._loosen, knots)):
                continue
            for i in ready:
                waiting.finish([i])
            if not ready:
                smallest = min(knots, key=len)
                waiting.finish(smallest)
        return waiting.steps

    def _loosen(self, knot: list[int]) -> bool:
        """Bring one carrier to its goal or, failing that, take one out of every cycle."""
        waiting = self.waiting
        worth = {i: self._worth(i) for i in self._hopeful(knot)}
        promising = sorted(worth, key=worth.__getitem__, reverse=True)[: self.tries]
        # A place on the goal of a third carrier may close a new cycle, so it comes second.
        for is_strict in (True, False):
            ways: list[tuple[float, int, list[_Place]]] = []
            for i in promising:
                if ways and (len(ways) == _TIES or worth[i] < worth[ways[0][1]]):
                    break
                shunned = [knot] if is_strict else [waiting.freed_by(waiting.waits_for[i]), [i]]
                if way := self._make_way(i, shunned):
                    ways.append((max(way).ratio, i, way))
            if ways:
                _, i, way = min(ways)
                for place in way:
                    waiting.retune([(place.carrier, place.centre)])
                waiting.finish([i])
                return True
        for i in sorted(knot, key=self.parking.widths.__getitem__)[: self.tries]:
            if aside := self._place(i, waiting.centres, [knot]):
                waiting.retune([(i, aside.centre)])
                return True
        return False

    def _hopeful(self, knot: list[int]) -> list[int]:
        """Those that wait for the fewest, without any that the widest gap shows to be stuck."""
        waits_for, centres = self.waiting.waits_for, self.waiting.centres
        waiters = np.repeat(knot, [len(waits_for[i]) for i in knot])
        blockers = np.fromiter(chain.from_iterable(waits_for[i] for i in knot), int)
        widths = self.parking.widths
        overlap = (widths[waiters] + widths[blockers]) // 2
        overlap -= np.abs(self.waiting.goals[waiters] - centres[blockers])
        # To leave, a carrier must fit a gap, or slide into one by as much as it overlaps.
        is_stuck = np.minimum(widths[blockers], overlap) > self.parking.room(centres)[blockers]
        hopeful = np.setdiff1d(knot, waiters[is_stuck]).tolist()
        return sorted(hopeful, key=lambda i: len(waits_for[i]))[:_MOST_RANKED]

    def _worth(self, i: int) -> float:
        """The carriers that reach their goals for each one that is parked to make way for i."""
        parked = self.waiting.waits_for[i]
        cost = sum(self.parking.widths[p] for p in parked) if self.saves_room else len(parked)
        noise = 1 + 3 * self.random.random() ** 2 if self.random else 1
        return noise * len(self.waiting.freed_by(parked)) / cost

    def _make_way(self, i: int, shunned: list[list[int]]) -> list[_Place] | None:
        """A place for each carrier that i waits for, the widest first."""
        centres, way = self.waiting.centres.copy(), []
        for p in sorted(self.waiting.waits_for[i], key=lambda p: (-self.parking.widths[p], p)):
            if not (place := self._place(p, centres, shunned)):
                return None
            centres[p] = place.centre
            way.append(place)
        return way

    def _place(self, i: int, centres: np.ndarray, shunned: list[list[int]]) -> _Place | None:
        """Clear of all at `centres`, and of the goals of the first list that leaves a place."""
        goal = int(self.waiting.goals[i])
        if not self.parking.too_close(i, goal, centres).any():
            return _Place(0, i, goal)
        for others in shunned:
            gaps = self.parking.gaps(i, centres, others, self.waiting.goals[others])
            places, ratios = self.parking.places(i, gaps)
            if len(places):
                room = (gaps[1] - gaps[0])[gaps[1].searchsorted(places)]
                best = (room if self.saves_room else ratios).argmin()
                return _Place(ratios[best], i, int(places[best]))
        return None

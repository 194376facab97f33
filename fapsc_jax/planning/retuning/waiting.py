"""Who waits for whom, as carriers retune: one waits for all that are in the way of its goal."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from fapsc_jax.planning.retuning.parking import Parking, Step


class Waiting:
    """The steps so far, and the wait-for graph of the carriers that are not yet at their goals."""

    def __init__(self, parking: Parking, today: np.ndarray, goals: np.ndarray) -> None:
        self.parking, self.centres, self.goals = parking, today.copy(), goals
        self.steps: list[Step] = []
        pending = np.flatnonzero(today != goals).tolist()
        self.waits_for: dict[int, set[int]] = {i: set() for i in pending}
        self.holds_up: dict[int, set[int]] = {i: set() for i in pending}
        for i in pending:
            self._enter(i)
        self.ready = {i for i in pending if not self.waits_for[i]}

    def retune(self, step: Step) -> None:
        self.steps.append(step)
        for i, centre in step:
            self.centres[i] = centre
            for p in self.holds_up[i]:
                self.waits_for[p].remove(i)
                if not self.waits_for[p]:
                    self.ready.add(p)
            self.holds_up[i] = set()
        for i, centre in step:
            if centre == self.goals[i]:
                del self.waits_for[i], self.holds_up[i]
                self.ready.remove(i)
            else:
                self._enter(i)
                self.ready -= self.holds_up[i]

    def finish(self, carriers: Iterable[int]) -> None:
        """One step that takes these carriers to their goals."""
        self.retune([(i, int(self.goals[i])) for i in carriers])

    def knots(self) -> Iterator[list[int]]:
        """Each set of carriers that wait for one another in cycles, and for no one else."""
        unseen = set(self.waits_for)
        while unseen:
            ahead = [min(unseen)]
            while ahead:
                knot = _reached(ahead[-1], self.waits_for, unseen)
                behind = _reached(ahead[-1], self.holds_up, unseen)
                unseen.difference_update(behind)
                ahead = [i for i in knot if i in unseen]
            members = set(knot)
            if len(knot) > 1 and all(self.waits_for[i] <= members for i in knot):
                yield sorted(knot)

    def freed_by(self, parked: set[int]) -> list[int]:
        """Who could reach their goals, one after another, with these out of the way."""
        gone, freed = list(parked), []
        left: dict[int, int] = {}
        for i in gone:
            for p in self.holds_up[i]:
                left[p] = left.get(p, len(self.waits_for[p])) - 1
                if not left[p]:
                    freed.append(p)
                    if p not in parked:
                        gone.append(p)
        return freed

    def _enter(self, i: int) -> None:
        close = self.parking.too_close(i, self.centres[i], self.goals)
        self.holds_up[i] = {p for p in np.flatnonzero(close).tolist() if p in self.waits_for}
        for p in self.holds_up[i]:
            self.waits_for[p].add(i)


def _reached(first: int, edges: Mapping[int, set[int]], among: set[int]) -> list[int]:
    """Breadth first, so the last is a farthest one."""
    found, seen = [first], {first}
    for i in found:
        for p in edges[i]:
            if p not in seen and p in among:
                seen.add(p)
                found.append(p)
    return found

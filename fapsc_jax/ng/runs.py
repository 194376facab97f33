"""The state of many runs between chunks, on the host, and its form in a checkpoint."""

import numpy as np

from fapsc_jax.ng.fitness import Scale
from fapsc_jax.ng.generation import Pool
from fapsc_jax.problem.errors import InputError
from fapsc_jax.problem.model import Cost
from fapsc_jax.problem.search import Snapshot


class Runs:
    """R populations, how many generations each has made, and the improvements of each."""

    def __init__(self, count: int, blank: Pool, scale: Scale) -> None:
        self.starts, self.scores = (np.repeat(array[None], count, axis=0) for array in blank)
        self.made = np.zeros(count, np.int32)  # the random first generation is one of them
        self._scale = scale
        self._plans: list[np.ndarray | None] = [None] * count
        self._histories: list[tuple[tuple[int, Cost], ...]] = [()] * count
        self._log: list[list[int]] = []  # [run, generation, *score] for each improvement

    def update(self, run: int, pool: Pool, bests: np.ndarray) -> None:
        """Take a run's population after a chunk, and the best score (G, S) of each generation."""
        self.starts[run], self.scores[run] = pool
        changed = np.ones(len(bests), bool)
        changed[1:] = (bests[1:] != bests[:-1]).any(axis=1)
        for offset in np.flatnonzero(changed & (bests[:, 0] == 0)).tolist():
            self._record(run, int(self.made[run]) + offset, bests[offset])
        self.made[run] += len(bests)
        self._choose_plan(run)

    def snapshot(self, generations: int) -> Snapshot:
        done = float(self.made.mean()) / (generations + 1)
        return Snapshot(list(self._plans), list(self._histories), done)

    def to_arrays(self) -> dict[str, np.ndarray]:
        log = np.array(self._log, np.int32).reshape(-1, 2 + self.scores.shape[2])
        return {"starts": self.starts, "scores": self.scores, "made": self.made, "log": log}

    def restore(self, arrays: dict[str, np.ndarray]) -> None:
        """Continue from what `to_arrays` gave."""
        for name, blank in self.to_arrays().items():
            found, skip = arrays.get(name), int(name == "log")
            if found is None or (found.dtype, found.shape[skip:]) != (np.int32, blank.shape[skip:]):
                raise InputError(f"the checkpoint does not hold the {name} of these NG runs")
        self.starts, self.scores, self.made = (
            arrays[name].copy() for name in ("starts", "scores", "made")
        )
        for row in arrays["log"]:
            self._record(int(row[0]), int(row[1]), row[2:])
        for run in range(len(self.made)):
            self._choose_plan(run)

    def _record(self, run: int, generation: int, score: np.ndarray) -> None:
        cost, history = self._scale.cost(score), self._histories[run]
        if not history or cost < history[-1][1]:
            self._histories[run] = (*history, (generation, cost))
            self._log.append([run, generation, *score.tolist()])

    def _choose_plan(self, run: int) -> None:
        best = np.lexsort(self.scores[run].T[::-1])[0]
        if self.scores[run, best, 0] == 0:
            self._plans[run] = self.starts[run, best].copy()

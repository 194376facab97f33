"""What the baselines share: a run launches many independent networks and keeps the best plan."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from fapsc_jax.baselines.settings import run_bytes
from fapsc_jax.ng.parts import (
    Costs,
    Homes,
    Scale,
    best_of,
    build_costs,
    build_homes,
    find_scale,
    score,
)
from fapsc_jax.problem.model import Cost
from fapsc_jax.problem.search import Meter, Request, Snapshot
from fapsc_jax.runtime import draws
from fapsc_jax.runtime.batching import over_runs, plan_batching, run_key
from fapsc_jax.runtime.compiling import compile_for
from fapsc_jax.runtime.indexing import Table

# launch(key, tables, costs, homes) gives the starts (N, B) of B networks, -1 where unplaced.
Launch = Callable[[Array, Any, Costs, Homes | None], Array]

_CALL_SECONDS = 0.1
_MOST_BLOCKS = 128  # in one call


class _Shared(NamedTuple):
    tables: Any
    costs: Costs
    homes: Homes | None
    seed: Table
    networks: Table


class _Best:
    """One run's best plan so far, and its improvements."""

    def __init__(self, scale: Scale) -> None:
        self.scale = scale
        self.score: list[int] | None = None
        self.plan: np.ndarray | None = None
        self.history: tuple[tuple[int, Cost], ...] = ()

    def offer(self, launched: int, scored: np.ndarray, starts: np.ndarray) -> None:
        if scored[0] or (self.score is not None and scored.tolist() >= self.score):
            return
        self.score, self.plan, cost = scored.tolist(), starts.copy(), self.scale.cost(scored)
        if not self.history or cost < self.history[-1][1]:
            self.history += ((launched, cost),)


def best_of_many(launch: Launch, tables: Any, request: Request, meter: Meter) -> Iterator[Snapshot]:
    """Search by `launch`. Block b of a run has the key `fold_in(run key, b)`."""
    problem, settings, count = request.problem, request.settings, len(request.runs)
    batching = plan_batching(
        count, working=run_bytes(problem, settings.block), kept=8 * problem.carriers + 1024
    )
    costs = build_costs(problem, request.objective)
    shared = batching.share(
        _Shared(
            tables,
            costs,
            build_homes(problem, request.objective),
            np.array(request.seed, np.uint32),
            np.array(settings.networks, np.int32),
        )
    )
    scale, numbers = find_scale(problem), np.array(request.runs, np.uint32)
    bests = [_Best(scale) for _ in range(count)]
    blocks, batches = -(-settings.networks // settings.block), list(batching.batches(count))
    advance, begin, stride, shown = None, 0, 1, -np.inf

    def snapshot() -> Snapshot:
        plans, histories = zip(*((best.plan, best.history) for best in bests), strict=True)
        return Snapshot(plans, histories, begin / blocks)

    while begin < blocks:
        end = min(begin + stride, blocks)
        for batch in batches:
            chunk = numbers[batch], np.tile(np.array([begin, end], np.int32), (len(batch), 1))
            advance = advance or compile_for(
                meter, over_runs(_advancer(launch), batching), shared, chunk
            )
            started = meter.elapsed()
            scores, starts = jax.device_get(advance(shared, chunk))
            seconds = max(meter.elapsed() - started, 1e-6)
            for slot, run in enumerate(batch):
                for k in range(end - begin):
                    launched = min((begin + k + 1) * settings.block, settings.networks)
                    bests[run].offer(launched, scores[slot, k], starts[slot, k])
            if meter.elapsed() - shown >= _CALL_SECONDS:
                shown = meter.elapsed()
                yield snapshot()
        begin, stride = end, int(np.clip(_CALL_SECONDS * (end - begin) / seconds, 1, _MOST_BLOCKS))
    yield snapshot()


@functools.cache
def _advancer(launch: Launch) -> Callable[[_Shared, tuple[Array, Array]], tuple[Array, Array]]:
    def advance(shared: _Shared, chunk: tuple[Array, Array]) -> tuple[Array, Array]:
        """The best score and starts of each of a run's blocks from `begin` up to `end`."""
        run, (begin, end) = chunk
        key = run_key(shared.seed, run)

        def best_in(block: Array) -> tuple[Array, Array]:
            starts = launch(
                draws.own_key(jax.random.fold_in(key, block)),
                shared.tables,
                shared.costs,
                shared.homes,
            )
            numbers = block * starts.shape[1] + lax.broadcasted_iota(jnp.int32, starts.shape, 1)
            scores = score(shared.costs, jnp.where(numbers < shared.networks, starts, -1))
            best = best_of(scores)
            return scores[best], starts[:, best]

        def log(block: Array, logs: tuple[Array, Array]) -> tuple[Array, Array]:
            return jax.tree.map(
                lambda old, new: old.at[block - begin].set(new), logs, best_in(block)
            )

        carriers = shared.costs.level.shape[0]
        blank = jax.eval_shape(score, shared.costs, jnp.zeros((carriers, _MOST_BLOCKS), jnp.int32))
        logs = jnp.zeros_like(blank), jnp.zeros((_MOST_BLOCKS, carriers), jnp.int32)
        return lax.fori_loop(begin, end, log, logs)

    return advance

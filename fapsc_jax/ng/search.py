"""NG for the driver: any number of runs, advanced in turn by short chunks of generations."""

from collections.abc import Iterator
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from fapsc_jax.ng.fitness import Scale, best_of, find_scale
from fapsc_jax.ng.generation import Pool, blank_pool, next_pool
from fapsc_jax.ng.params import Params, build_params
from fapsc_jax.ng.runs import Runs
from fapsc_jax.ng.settings import Settings
from fapsc_jax.problem.search import Meter, Request, Snapshot
from fapsc_jax.runtime import bits
from fapsc_jax.runtime.batching import Batching, over_runs, plan_batching, run_key
from fapsc_jax.runtime.compiling import compile_for
from fapsc_jax.runtime.indexing import Table
from fapsc_jax.runtime.kernels import native
from fapsc_jax.runtime.loops import put

_CHUNK_SECONDS = 0.15
_LEAST_CALL_SECONDS = 0.04  # below this, the host's share of a call would show
_MOST_GENERATIONS = 1024  # in one call


class _Chunk(NamedTuple):
    """Make generations `begin` up to `end` of one run."""

    run: Table
    begin: Table
    end: Table
    pool: Pool


def search(request: Request, meter: Meter) -> Iterator[Snapshot]:
    """Generation g of a run has the key `fold_in(run key, g)`, whatever the chunks are."""
    settings = request.settings or Settings()
    scale, count = find_scale(request.problem), len(request.runs)
    batching = _batching(request, settings, scale)
    params = build_params(request.problem, request.objective, settings)
    runs = Runs(count, blank_pool(params), scale)
    store = request.store
    if store and (saved := store.load()) is not None:
        runs.restore(saved)
        yield runs.snapshot(settings.generations)

    shared = batching.share((params, np.uint32(request.seed)))
    numbers, batches = np.array(request.runs, np.uint32), list(batching.batches(count))
    call_seconds = max(_CHUNK_SECONDS / len(batches), _LEAST_CALL_SECONDS)
    advance, stride, fitting, shown = None, 1, 1.0, -np.inf
    while (runs.made <= settings.generations).any():
        for batch in batches:
            begin = runs.made[batch]
            # A run that is ahead, as after a resume, waits for the others.
            end = np.maximum(begin, min(begin.min() + stride, settings.generations + 1))
            chunk = _Chunk(numbers[batch], begin, end, Pool(runs.starts[batch], runs.scores[batch]))
            advance = advance or compile_for(meter, over_runs(_advance, batching), shared, chunk)
            started = meter.elapsed()
            pool, bests = jax.device_get(advance(shared, chunk))
            if made := int((end - begin).max()):
                fitting = call_seconds * made / max(meter.elapsed() - started, 1e-6)
            for run, slot in zip(*np.unique(batch, return_index=True), strict=True):
                own = Pool(pool.starts[slot], pool.scores[slot])
                runs.update(int(run), own, bests[slot, : end[slot] - begin[slot]])
            if store and store.due():
                store.save(runs.to_arrays())
            if meter.elapsed() - shown >= _CHUNK_SECONDS / 2:
                shown = meter.elapsed()
                yield runs.snapshot(settings.generations)
        stride = int(np.clip(fitting, 1, _MOST_GENERATIONS))
    if store:
        store.save(runs.to_arrays())
    yield runs.snapshot(settings.generations)


@native
def _advance(shared: tuple[Params, Array], chunk: _Chunk) -> tuple[Pool, Array]:
    """The population after the chunk, and the best score of each of its generations.

    As one kernel it stays on one core; XLA's runtime would pass it between threads many times a
    generation.
    """
    params, seed = shared
    key = run_key(seed, chunk.run)

    def generation(number: Array, carry: tuple[Pool, Array]) -> tuple[Pool, Array]:
        pool, _ = next_pool(jax.random.fold_in(key, number), params, carry[0], number == 0)
        best = pool.scores[best_of(pool.scores)]
        return pool, put(carry[1], number - chunk.begin, best)

    bests = jnp.zeros((_MOST_GENERATIONS, chunk.pool.scores.shape[1]), jnp.int32)
    return lax.fori_loop(chunk.begin, chunk.end, generation, (chunk.pool, bests))


def _batching(request: Request, settings: Settings, scale: Scale) -> Batching:
    """Batches for these runs, from an upper estimate of the bytes that they need."""
    carriers, segments = request.problem.carriers, request.problem.segments
    individual = 4 * carriers * (12 * bits.word_count(segments) + 2 * scale.digits + 32)
    if settings.local_search or settings.reinsertions:
        individual += 24 * carriers * segments
    pool = 4 * settings.population * (carriers + 1 + 2 * scale.digits)
    return plan_batching(
        len(request.runs),
        working=settings.population * individual,
        kept=2 * pool + 4096,
        shared=8 * carriers * segments * (2 * scale.digits + 4),
    )

"""The dynamics of the gradual network: N×M binary neurons V, each with an integer input U.

An update of row i adds

    ΔU[i, j] = −A·(Σ V[i] − 1) − B·overlap[i, j] + (hill[i] + noise)·[Σ V[i] = 0]

to its admitted neurons, then flips the one whose input disagrees most with its output.
`overlap[i, j]` counts the segments by which carrier i, starting at j, would intrude on the
neurons that are on in other rows. It is kept up to date as they flip.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from fapsc_jax.problem.lanes import find_lanes
from fapsc_jax.problem.model import Problem
from fapsc_jax.runtime import draws
from fapsc_jax.runtime.indexing import Table
from fapsc_jax.runtime.kernels import native
from fapsc_jax.runtime.loops import get, put

NEVER = 2**31 - 1

A = B = 8
CEILING = 7  # of U: less than B, so any overlap turns a neuron off
_HILL, _FLOOR, _NOISE = 10, 12.5, 0.5  # for each segment of a carrier's span
_REST = 16  # passes between the updates of a row that breaks no constraint
_COLUMN_BITS = 15


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Dynamics:
    """The constants of the motion equation for one problem. All are int32."""

    admitted: Table  # (N, M) the pass at which each neuron joins
    separation: Table  # (N, N)
    hill: Table  # (N,) the hill-climbing term
    floor: Table  # () the least U
    noise: Table  # () noise is drawn from 0 up to this
    visits: Table  # () the most rows that a network may visit
    reach: int = field(metadata={"static": True})  # at least the largest separation


class State(NamedTuple):
    inputs: Array  # (N, M) U
    outputs: Array  # (N, M) V, as 0 or 1
    overlap: Array  # (N, M + 2·reach), with column j at j + reach
    on: Array  # (N,) Σ V[i]
    start: Array  # (N,) Σ j·V[i, j], which is the start if one neuron is on


def build_dynamics(problem: Problem, admitted: np.ndarray, passes: int) -> Dynamics:
    """The constants as host arrays. They scale with the carriers, as overlaps do."""
    span = find_lanes(problem.separation, problem.lengths).span
    return Dynamics(
        admitted=admitted,
        separation=problem.separation.astype(np.int32),
        hill=(_HILL * span).astype(np.int32),
        floor=np.asarray(-_FLOOR * span.mean(), np.int32),
        noise=np.asarray(max(2, _NOISE * span.mean()), np.int32),
        visits=np.asarray(min(passes * problem.carriers, NEVER), np.int32),
        reach=max(8, 1 << int(problem.separation.max() - 1).bit_length()),
    )


def settle(key: Array, dynamics: Dynamics) -> Array:
    """Run one network: its starts (N,), or all -1 if it does not converge."""
    carriers, segments = dynamics.admitted.shape
    input_key, noise_key = draws.split(key, 2)
    inputs = -draws.below(draws.words(input_key, (carriers, segments)), -dynamics.floor)
    overlap = jnp.zeros((carriers, segments + 2 * dynamics.reach), jnp.int32)
    rows = jnp.zeros(carriers, jnp.int32)
    state = State(inputs, jnp.zeros_like(inputs), overlap, rows, rows)
    return _passes(noise_key, dynamics, state)


@native
def _passes(key: Array, dynamics: Dynamics, state: State) -> Array:
    carriers = len(state.on)

    def turn(carry: tuple[Array, Array, State]) -> tuple[Array, Array, State]:
        """Visit a row. `calm` counts the latest visits that found and left a row satisfied."""
        number, calm, state = carry
        time, row = lax.div(number, jnp.int32(carriers)), lax.rem(number, jnp.int32(carriers))
        start = get(state.start, row)
        broken = (get(state.on, row) != 1) | (get(state.overlap, (row, start + dynamics.reach)) > 0)

        def update(carry: tuple[Array, Array, State]) -> tuple[Array, Array, State]:
            _, made, state = carry
            salt = draws.words(key, (), 2 * number + made)
            state = update_row(dynamics, state, row, time, salt)
            # A carrier that has just lost its start may take another at once.
            return (made == 0) & (get(state.on, row) != 1), made + 1, state

        due = broken | ((time + row) % _REST == 0)
        state = lax.while_loop(lambda carry: carry[0], update, (due, jnp.int32(0), state))[2]
        moved = (get(state.on, row) != 1) | (get(state.start, row) != start)
        return number + 1, jnp.where(broken | moved, 0, calm + 1), state

    _, calm, state = lax.while_loop(
        lambda carry: (carry[0] < dynamics.visits) & (carry[1] < carriers),
        turn,
        (jnp.int32(0), jnp.int32(0), state),
    )
    return jnp.where(calm == carriers, state.start, -1)


def update_row(dynamics: Dynamics, state: State, row: Array, time: Array, salt: Array) -> State:
    """Apply the motion equation to one row, with noise from the uint32 `salt`."""
    inputs, outputs, on = (get(array, row) for array in (state.inputs, state.outputs, state.on))
    columns = jnp.arange(len(inputs), dtype=jnp.int32)
    chance = ((columns + 1).astype(jnp.uint32) * (salt | 1) >> 24).astype(jnp.int32)
    change = -A * (on - 1) - B * get(state.overlap, row)[dynamics.reach : -dynamics.reach]
    change += jnp.where(on == 0, get(dynamics.hill, row) + (chance * dynamics.noise >> 8), 0)
    moved = jnp.clip(inputs + change, dynamics.floor, CEILING)
    inputs = jnp.where(get(dynamics.admitted, row) <= time, moved, inputs)

    # One maximum finds the most driven neuron, breaks ties at random and tells which way it flips.
    drive = ((jnp.minimum(abs(inputs), 127) << 8 | chance) << _COLUMN_BITS | columns) << 1 | outputs
    chosen = jnp.where((inputs > 0) != (outputs > 0), drive, -1).max()
    column = chosen >> 1 & (1 << _COLUMN_BITS) - 1
    flip = jnp.where(chosen < 0, 0, 1 - 2 * (chosen & 1))
    # A neuron that flips goes to the bound of its new side, so that it does not flip straight back.
    inputs = jnp.where(columns == column, jnp.where(flip > 0, CEILING, dynamics.floor), inputs)
    return State(
        put(state.inputs, row, inputs),
        _added(state.outputs, flip[None, None], row, column),
        _added(state.overlap, flip * _intrusion(dynamics, row), jnp.int32(0), column),
        _added(state.on, flip[None], row),
        _added(state.start, flip[None] * column, row),
    )


def _intrusion(dynamics: Dynamics, row: Array) -> Array:
    """(N, 2·reach): the overlap that a neuron of this row causes in the columns around it."""
    up = get(dynamics.separation, row)[:, None]
    down = lax.dynamic_index_in_dim(dynamics.separation, row, 1)
    above = jnp.arange(-dynamics.reach, dynamics.reach, dtype=jnp.int32)[None]
    return jnp.clip(jnp.minimum(up - above, down + above), 0, jnp.maximum(jnp.minimum(up, down), 1))


def _added(array: Array, block: Array, *corner: Array) -> Array:
    old = lax.dynamic_slice(array, corner, block.shape, allow_negative_indices=False)
    return lax.dynamic_update_slice(array, old + block, corner, allow_negative_indices=False)

"""Local search for real carrier lists: take a few carriers out, and put each back at its best.

Such lists have slack, wide carriers and smooth costs, so a carrier that comes back may push its
new neighbours aside, and those that it left spread out. `timing` weighs all of that at once. A
round works on one lane of a repaired child, around the carriers of the other lanes, and is kept
unless it costs much more. The result has no clash.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

from fapsc_jax.ng.fitness import Costs, steering_costs
from fapsc_jax.ng.tuned.timing import Lane, Order, best_starts, insertion_costs, moved
from fapsc_jax.problem.edges import find_edges
from fapsc_jax.problem.lanes import cliques, find_lanes
from fapsc_jax.problem.model import Problem
from fapsc_jax.runtime import draws
from fapsc_jax.runtime.indexing import Table, lookup
from fapsc_jax.runtime.kernels import native
from fapsc_jax.runtime.loops import get

_LANES_A_CHILD = 2
_MOST_OUT = 6  # carriers in one round
_MOST_RISE = 0.4  # of the cost, in a round that is kept
_SMOOTH = 0.2  # the most that costs change from start to start, as a share of how far they vary
_FULL = 0.95


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Guide:
    """The problem as this search sees it."""

    costs: Table  # (N, M) float32
    separation: Table  # (N, N)
    span: Table  # (N,)
    lane: Table  # (N,)
    lots: Table  # (N,) the same, sorted
    rounds: Table  # () for each lane that a child draws
    window: int = field(metadata={"static": True})  # the starts within which a carrier is pushed
    longest: int = field(metadata={"static": True})  # the most carriers in a lane


class _Trial(NamedTuple):
    order: Order
    faults: Array  # carriers that wait, and moves over the cap
    cost: Array

    def unless_worse(self, other: "_Trial", leeway: ArrayLike) -> "_Trial":
        cheap = (self.faults == other.faults) & (self.cost - other.cost <= leeway)
        kept = cheap | (self.faults < other.faults)
        return jax.tree.map(lambda own, others: jnp.where(kept, own, others), self, other)


def is_like_a_list(problem: Problem) -> bool:
    """Whether the carriers have places today, or else slack and smooth costs."""
    if problem.today is not None:
        return True
    lanes = find_lanes(problem.separation, problem.lengths)
    if np.bincount(lanes.lane, lanes.span).min() > _FULL * problem.segments:
        return False
    costs = steering_costs(problem, "total")
    allowed = np.isfinite(costs)
    costs[~allowed] = 0
    steps = np.abs(np.diff(costs))[allowed[:, 1:] & allowed[:, :-1]]
    return bool(steps.sum() < _SMOOTH * costs.sum() / 2)


def build_guide(problem: Problem, rounds: int) -> Guide | None:
    """The guide as host arrays. None if keeping clear of two neighbours is not enough under C."""
    if (edges := find_edges(problem.separation)) is None:
        return None
    span = np.maximum(problem.separation.max(axis=1), 1)
    lane = cliques(edges.rivals).astype(np.int32)
    usual = (span**2).sum() / span.sum()  # of the carrier that covers a typical segment
    return Guide(
        costs=steering_costs(problem, "total"),
        separation=problem.separation.astype(np.int32),
        span=span.astype(np.int32),
        lane=lane,
        lots=np.sort(lane),
        rounds=np.asarray(-(-rounds // _LANES_A_CHILD), np.int32),
        window=max(1 << int(1.5 * usual).bit_length(), 16),
        longest=int(np.bincount(lane).max()),
    )


def improve(key: Array, guide: Guide, costs: Costs, starts: Array, ceilings: Array) -> Array:
    """The clash-free `starts` (N, B) after their rounds. `ceilings` (B,) are levels to avoid."""
    keys = draws.split(key, len(ceilings))
    return jax.vmap(_improve_child, (0, None, None, 1, 0), 1)(keys, guide, costs, starts, ceilings)


@native
def _improve_child(key: Array, guide: Guide, costs: Costs, starts: Array, ceiling: Array) -> Array:
    carriers = jnp.arange(len(starts), dtype=jnp.int32)
    today = jnp.full_like(starts, -1) if costs.today is None else costs.today
    max_moves = len(starts) if costs.max_moves is None else costs.max_moves
    # A start above the ceiling is dear but not barred, since the child may have to use it.
    usual = jnp.where(starts < 0, 0, lookup(guide.costs, carriers, jnp.maximum(starts, 0))).max()
    table = jnp.where(costs.level > ceiling, 16 * (guide.costs + usual), guide.costs)

    def improve_lane(starts: Array, turn: tuple[Array, Array]) -> tuple[Array, None]:
        search_key, member = turn[0], guide.lane == turn[1]
        others = jnp.where(member, -1, starts)
        lane = Lane.of(
            _clear_of(guide, table, others, member),
            guide.separation,
            today,
            guide.window,
            guide.longest,
        )
        spare = max_moves - ((others >= 0) & (others != today)).sum(dtype=jnp.int32)
        order = _search(search_key, guide, lane, _order(guide, starts, member), spare)
        found = jnp.where(carriers < order.count, order.anchors, -1)
        found = jnp.where(order.carriers[None] == carriers[:, None], found[None], -1).max(axis=1)
        return jnp.where(member, found, starts), None

    # Lanes are drawn by their sizes, at even distances, so that two like lanes both get a turn.
    keys = draws.split(key, 1 + _LANES_A_CHILD)
    picks = draws.below(keys[0, 0], len(starts)) + len(starts) * lax.iota(jnp.int32, _LANES_A_CHILD)
    return lax.scan(improve_lane, starts, (keys[1:], lookup(guide.lots, picks // _LANES_A_CHILD)))[
        0
    ]


def _clear_of(guide: Guide, table: Array, others: Array, member: Array) -> Array:
    """The costs (N, M), with the starts barred that clash with the `others` (N,)."""
    columns = lax.broadcasted_iota(jnp.int32, table.shape, 1)
    rivals = (guide.separation + guide.separation.T > 0) & member[None]

    def bar(state: tuple[Array, Array]) -> tuple[Array, Array]:
        left, table = state
        other = lax.argmax(left, 0, jnp.int32)
        above = columns - get(others, other)
        up, down = get(guide.separation, other)[:, None], get(guide.separation.T, other)[:, None]
        left &= lax.iota(jnp.int32, len(left)) != other
        return left, jnp.where((above < up) & (-above < down), jnp.inf, table)

    in_the_way = (others >= 0) & rivals.any(axis=1)
    return lax.while_loop(lambda state: state[0].any(), bar, (in_the_way, table))[1]


def _order(guide: Guide, starts: Array, member: Array) -> Order:
    """The lane's placed carriers from the bottom up, then its missing ones, then all others."""
    numbers = jnp.arange(len(starts), dtype=jnp.int32)
    tier = jnp.where(member, (starts < 0).astype(jnp.int32), 2)
    lower = (starts[:, None] + guide.separation <= starts[None]) & (
        numbers[:, None] != numbers[None]
    )
    lower = jnp.where(tier[None] == 0, lower, numbers[:, None] < numbers[None])
    before = jnp.where(tier[:, None] == tier[None], lower, tier[:, None] < tier[None])
    carriers = lax.argmax(
        before.sum(axis=0, dtype=jnp.int32)[None] == numbers[:, None], 1, jnp.int32
    )
    placed, size = ((tier <= last).sum(dtype=jnp.int32) for last in (0, 1))
    return Order(carriers, lookup(starts, carriers), placed, size)


def _search(key: Array, guide: Guide, lane: Lane, order: Order, spare: Array) -> Order:
    """The best order of all rounds, with up to `spare` carriers away from today's start."""
    key, (heat, _) = draws.split(key, 2)
    # No one threshold suits every problem, so each search has its own. It falls to nothing.
    threshold = _MOST_RISE / (guide.rounds << draws.below(heat, 6)).astype(jnp.float32)

    def judged(order: Order) -> _Trial:
        excess = jnp.maximum(lane.movers(order).sum(dtype=jnp.int32) - spare, 0)
        return _Trial(order, order.size - order.count + excess, lane.cost(order))

    def one_round(number: Array, state: tuple[_Trial, _Trial]) -> tuple[_Trial, _Trial]:
        now, best = state
        out_key, in_key, (count, power), (chance, _) = draws.words(key, (4, 2), 8 * number)
        # Under a cap a move has a price, so that few are pushed. No one price suits every round.
        price = now.cost / (order.size << draws.below(power, 8)).astype(jnp.float32) * 4
        priced = lane._replace(price=jnp.where(spare < order.size, price, 0))
        rest = _take_out(out_key, lane, now.order, 2 + draws.below(count, _MOST_OUT - 1))
        trial = judged(best_starts(priced, _put_back(in_key, guide, priced, rest, spare)))
        rise = threshold * (guide.rounds - number).astype(jnp.float32) * draws.uniform(chance)
        return trial.unless_worse(now, now.cost * rise), trial.unless_worse(best, 0)

    return lax.fori_loop(jnp.int32(0), guide.rounds, one_round, (judged(order),) * 2)[1].order


def _take_out(key: Array, lane: Lane, order: Order, count: Array) -> Order:
    """Take out random carriers. The first has moved, if any has, which frees a move for another."""
    places = jnp.arange(len(order.carriers), dtype=jnp.int32)

    def take_one(turn: Array, order: Order) -> Order:
        chances = 1 + (draws.words(key, places.shape, turn * len(places)) >> 3).astype(jnp.int32)
        chances += jnp.where(lane.movers(order) & (turn == 0), 1 << 29, 0)
        place = lax.argmax(jnp.where(places < order.count, chances, 0), 0, jnp.int32)
        return moved(order, place, order.count - 1)._replace(count=order.count - 1)

    return lax.fori_loop(jnp.int32(0), jnp.minimum(count, order.count), take_one, order)


def _put_back(key: Array, guide: Guide, lane: Lane, order: Order, spare: Array) -> Order:
    """Put carriers back in random order, each at its cheapest start. One with none waits."""
    segments = guide.costs.shape[1]
    columns = jnp.arange(segments, dtype=jnp.int32)

    def put_one(turn: Array, order: Order) -> Order:
        which, side, tie = draws.words(key, (3,), 3 * turn)
        place = order.count + draws.below(which, order.size - order.count)
        carrier = get(order.carriers, place)
        # It goes after the carriers whose middles are below some point of it.
        point = draws.below(side, get(guide.span, carrier) + 1)
        costs, place_at = insertion_costs(
            lane, order, carrier, point - lookup(guide.span, order.carriers) // 2
        )
        may_move = lane.movers(order).sum(dtype=jnp.int32) < spare
        costs = jnp.where(may_move | (columns == get(lane.today, carrier)), costs, jnp.inf)
        start = _cheapest(costs, draws.below(tie, segments))
        placed = order._replace(anchors=jnp.where(order.carriers == carrier, start, order.anchors))
        placed = moved(placed, place, place_at(start))._replace(count=order.count + 1)
        fits = get(costs, start) < jnp.inf
        return jax.tree.map(lambda new, old: jnp.where(fits, new, old), placed, order)

    turns = jnp.minimum(order.size - order.count, _MOST_OUT + 2)
    return lax.fori_loop(jnp.int32(0), turns, put_one, order)


def _cheapest(costs: Array, first: Array) -> Array:
    """Of the least `costs` (M,) the first from `first` on, going round. Lists have many ties."""
    # Floats from 0 up are ordered as their bits are, and the last bits are only rounding.
    rounded = lax.bitcast_convert_type(costs, jnp.int32) >> 3
    columns = jnp.arange(len(costs), dtype=jnp.int32)
    turns = jnp.where(columns < first, columns + len(costs), columns)
    return jnp.where(rounded == rounded.min(), turns, 2 * len(costs)).min() % len(costs)

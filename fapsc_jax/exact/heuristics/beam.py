"""Quick plans, on the host: fill each lane from below, keeping the most promising few ways."""

import numpy as np

from fapsc_jax.exact.instance import Instance


def greedy_plan(instance: Instance) -> np.ndarray | None:
    """A plan that needs no bound, so that there is an answer before anything has compiled."""
    costs = instance.costs.astype(float)
    costs /= costs.max() or 1
    usual = costs.sum(axis=1) / instance.allowed.sum(axis=1)
    bargain = (costs - usual[:, None]) / np.sqrt(instance.lanes.span)[:, None]
    return beam_plan(instance, bargain, bargain + 2 * np.arange(costs.shape[1]), 1)


def beam_plan(
    instance: Instance, paid: np.ndarray, outlook: np.ndarray, width: int
) -> np.ndarray | None:
    """Both tables are (N, M) floats: what a start costs, and that plus a guess at what the rest
    of the lane will. None if every way runs into a carrier that has no start left."""
    lane, plan = instance.lanes.lane, np.zeros(len(paid), np.int64)
    for number in np.unique(lane):
        members, placed = np.flatnonzero(lane == number), np.flatnonzero(lane < number)
        part = instance.part(members, placed, plan)
        starts = _fill(part, paid[members], np.where(part.allowed, outlook[members], np.inf), width)
        if starts is None:
            return None
        plan[members] = starts
    return plan


def _fill(lane: Instance, paid: np.ndarray, outlook: np.ndarray, width: int) -> np.ndarray | None:
    count, segments = outlook.shape
    everyone, span = np.arange(count), lane.lanes.span
    outlook = np.pad(outlook, ((0, 0), (0, 1)), constant_values=np.inf)
    # For each carrier and segment: its first start from there on, and its most promising.
    nearest = _next_true(outlook < np.inf)
    favourite = _next_true(outlook == np.minimum.accumulate(outlook[:, ::-1], axis=1)[:, ::-1])
    deadline = segments - 1 - lane.allowed[:, ::-1].argmax(axis=1)
    end = (deadline + span).max()
    names = np.random.default_rng(0).integers(0, 2**62, (count,))  # a set is named by their xor

    plans, earliest = np.full((1, count), -1), np.zeros((1, count), np.int64)
    spent, name = np.zeros(1), np.zeros(1, np.int64)
    for _ in range(count):
        waiting = plans < 0
        # A start must leave room for the carriers that wait, and pass no deadline of theirs.
        deadlines = np.full((len(plans), count + 1), end)
        np.copyto(deadlines[:, :count], deadline, where=waiting)
        first, second = np.partition(deadlines, 1, axis=1)[:, :2].T[:, :, None]
        latest = np.where(deadline == first, second, first) - span
        latest = np.minimum(latest, end - (waiting @ span)[:, None])
        start = favourite[everyone, earliest]
        start = np.where(start <= latest, start, nearest[everyone, earliest])
        score = spent[:, None] + outlook[everyone, start]
        options = np.flatnonzero(waiting & (start <= latest) & (score < np.inf))
        if not len(options):
            return None
        options = options[np.argsort(score.flat[options], kind="stable")[: 3 * width]]
        way, carrier = np.divmod(options, count)
        start = start[way, carrier]
        # Ways that have placed the same carriers up to the same segment have the same future.
        _, kept = np.unique((name[way] ^ names[carrier]) + start + span[carrier], return_index=True)
        way, carrier, start = (field[np.sort(kept)[:width]] for field in (way, carrier, start))
        plans, spent = plans[way], spent[way] + paid[carrier, start]
        plans[np.arange(len(way)), carrier] = start
        name = name[way] ^ names[carrier]
        earliest = np.maximum(earliest[way], start[:, None] + lane.separation[carrier])
        earliest = earliest.clip(max=segments)
    return plans[spent.argmin()]


def _next_true(flags: np.ndarray) -> np.ndarray:
    """Along each row, the first index at or after each whose flag is set; else the last index."""
    last = flags.shape[1] - 1
    return np.minimum.accumulate(np.where(flags, np.arange(last + 1), last)[:, ::-1], axis=1)[
        :, ::-1
    ]

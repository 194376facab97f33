"""Slow and literal: the problem's definition in plain Python, and problems to hold against it."""

import math
import random

from fapsc_jax import Problem

COSTS = {
    "small": lambda r: r.randint(0, 9),
    "wide": lambda r: r.randint(1, 1000),
    "ties": lambda r: r.choice([0, 0, 0, 1]),
    "zeros": lambda r: 0,
    "real": lambda r: r.random(),
    "real ties": lambda r: r.choice([0.1, 0.2, 0.3]),
    "spread": lambda r: 10 ** r.uniform(-250, 250),
    "vast": lambda r: r.random() * 1e300,
    "tiny": lambda r: r.random() * 1e-300,
    "huge": lambda r: 2**62 + r.randint(0, 9),
    "penalties": lambda r: r.choice([0, 10**18]) + r.randint(0, 3),
}
SEPARATIONS = ("default", "guard", "more", "any", "lanes")


def random_problem(seed, costs="wide", separation="default", sizes=(1, 5)):
    """Carriers of a number within `sizes`, with or without slack, holes and start costs."""
    r = random.Random(seed)
    lengths = [r.randint(1, 3) for _ in range(r.randint(*sizes))]
    count, holes = len(lengths), r.choice([0, 0, 0.1, 0.3])
    segments = sum(lengths) + r.choice([0, 0, 1, 3])
    lane = [r.randint(0, 2) for _ in lengths]
    entry = {
        "default": lambda i, p: lengths[i],
        "guard": lambda i, p: lengths[i] + 1,
        "more": lambda i, p: lengths[i] + r.choice([0, 0, 1, 2]),
        "any": lambda i, p: r.randint(0, 4),
        "lanes": lambda i, p: lengths[i] * (lane[i] == lane[p] or lane[i] + lane[p] == 3),
    }[separation]
    segments += {"guard": count - 1, "more": 1, "lanes": -r.randint(0, 2)}.get(separation, 0)
    segments = max(segments, 1)
    kind, rows = r.choice([("interference", sum(lengths)), ("start_costs", count)])
    matrix = [
        [None if r.random() < holes else COSTS[costs](r) for _ in range(segments)]
        for _ in range(rows)
    ]
    gaps = [[entry(i, p) for p in range(count)] for i in range(count)]
    return Problem(lengths, **{kind: matrix}, separation=gaps)


def list_like_problem(seed, letters="HV", capped=False):
    """Two to five carriers of a few shapes, with edges in thirds of a segment and a today."""
    r, segments = random.Random(seed), 9
    shapes = []
    for _ in range(r.randint(1, 3)):
        low, row = r.randint(0, 2), [r.choice([0, 0, 10, 20, 40, None]) for _ in range(segments)]
        shapes.append((r.choice(letters), low, low + r.randint(1, 6), row))
    carriers = [r.choice(shapes) for _ in range(r.randint(2, 5))]
    today = [r.randint(-1, segments - 2) for _ in carriers]
    costs = [
        [None if cost is None else cost + (j != start) for j, cost in enumerate(row)]
        for (*_, row), start in zip(carriers, today, strict=True)
    ]
    gaps = [
        [-((low - high) // 3) * ({a, b} != {"H", "V"}) for b, low, _, _ in carriers]
        for a, _, high, _ in carriers
    ]
    lengths = [-(-high // 3) for _, _, high, _ in carriers]
    cap = r.randint(0, len(carriers)) if capped else None
    return Problem(lengths, start_costs=costs, separation=gaps, today=today, max_moves=cap)


def entries(problem, carrier, start):
    """The matrix entries under a carrier, or None if it may not start there."""
    lengths = problem.lengths.tolist()
    if not 0 <= start <= problem.segments - lengths[carrier]:
        return None
    if problem.interference is None:
        found = [problem.start_costs[carrier].tolist()[start]]
    else:
        row = sum(lengths[:carrier])
        found = [problem.interference[row + k].tolist()[start + k] for k in range(lengths[carrier])]
    return None if None in found else found


def all_plans(problem):
    """{starts: (total, largest)} for every valid plan."""
    gaps, plans = problem.separation.tolist(), {(): []}
    for i in range(problem.carriers):
        options = {j: entries(problem, i, j) for j in range(problem.segments)}
        plans = {
            (*plan, j): so_far + found
            for plan, so_far in plans.items()
            for j, found in options.items()
            if found and not any(j - gaps[p][i] < q < j + gaps[i][p] for p, q in enumerate(plan))
        }
    return {
        plan: (math.fsum(found) if isinstance(found[0], float) else sum(found), max(found))
        for plan, found in plans.items()
        if problem.max_moves is None or sum(plan != problem.today) <= problem.max_moves
    }


def optimum(problem, objective):
    """(total, largest) of a best plan, or None."""
    order = (lambda costs: costs) if objective == "total" else (lambda costs: costs[::-1])
    return min(all_plans(problem).values(), key=order, default=None)

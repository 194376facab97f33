"""What the line charts show, whoever draws them: convergence, and the front."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fapsc_jax.planning.outcome import FrontPoint
from fapsc_jax.problem.result import Progress
from fapsc_jax.report.colours import BOUND, PLAN

Point = tuple[float, float]


class Line(NamedTuple):
    """Each value holds until the next point."""

    name: str
    colour: str
    dashed: bool
    points: list[Point]


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    x_limits: Point
    y_limits: Point
    lines: list[Line]
    marks: Mapping[str, Point]  # points to name
    whole_x: bool = False

    def is_far_right(self, point: Point) -> bool:
        """So that its name must go to its left."""
        low, high = self.x_limits
        return point[0] > low + 0.8 * (high - low)


def convergence(trace: Sequence[Progress], end: float, label: str) -> Chart | None:
    """The best cost and the lower bound over time, if there was a search to show."""
    if all(now.best is None for now in trace):
        return None
    end = max(end, trace[-1].seconds, 1e-3)
    lines = _lines([(now.seconds, now.best, now.lower_bound) for now in trace])
    for line in lines:
        line.points.append((end, line.points[-1][1]))
    costs = [cost for line in lines for _, cost in line.points]
    low, high = min(costs), max(costs)
    if high - low <= 1e-3 * high:  # or a tie would be magnified into a gap
        low = 0
    elif bound := trace[-1].lower_bound:  # the first, trivial bound would flatten the rest
        low = max(low, bound - (high - bound))
    x_label = "Seconds, compilation included"
    return Chart(
        "Convergence", x_label, label, _padded(0, end, 0.02), _padded(low, high), lines, {}
    )


def front_chart(front: Sequence[FrontPoint], milestones: Mapping[str, int]) -> Chart | None:
    """The total against the moves, with the milestones of the gain named."""
    if not front:
        return None
    lines = _lines([(point.moves, point.score.cost, point.lower_bound) for point in front])
    costs = {point.moves: point.score.cost for point in front}
    # Milestones that fall on one point go by the name of the greater.
    named = {moves: f"{words} of the gain: {moves}" for words, moves in milestones.items()}
    return Chart(
        title="The best plan for each number of moves",
        x_label="Carriers moved",
        y_label="Sum of I/C",
        x_limits=_padded(front[0].moves, max(front[-1].moves, front[0].moves + 1), 0.02),
        y_limits=_padded(0, 1.15 * max(costs.values())),
        lines=lines,
        marks={words: (moves, costs[moves]) for moves, words in named.items()},
        whole_x=True,
    )


def _lines(rows: Sequence[tuple[float, float | None, float | None]]) -> list[Line]:
    """From rows of x, the best cost and the bound."""
    looks = ("best plan", PLAN, False), ("lower bound", BOUND, True)
    xs, *columns = zip(*rows, strict=True)
    lines = [
        Line(*look, [(x, float(y)) for x, y in pairs if y is not None and math.isfinite(y)])
        for look, ys in zip(looks, columns, strict=True)
        for pairs in [zip(xs, ys, strict=True)]
    ]
    return [line for line in lines if line.points]


def _padded(low: float, high: float, share: float = 0.05) -> Point:
    margin = share * (high - low or 1)
    return low - margin, high + margin

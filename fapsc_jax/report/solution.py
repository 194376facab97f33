"""Pictures and the HTML page for the result of a solve."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fapsc_jax.files.output import Inputs, check_output, write_atomically
from fapsc_jax.io.matrices.plans import starts_table
from fapsc_jax.problem.lanes import find_lanes
from fapsc_jax.problem.model import Cost, Problem, cost_tables
from fapsc_jax.problem.result import Result
from fapsc_jax.report import colours, drawing
from fapsc_jax.report.canvas import PICTURE_SUFFIXES, Panel, render
from fapsc_jax.report.curves import convergence
from fapsc_jax.report.web import page

_MOST_RUNS_DRAWN = 64
_MOST_NAMED = 20


def write_picture(
    path: str | Path, problem: Problem, result: Result, *, inputs: Inputs = ()
) -> None:
    """As PNG, SVG or an HTML page, by the suffix. With no plan, it shows the matrix alone."""
    inputs = list(inputs)
    suffix = check_output(path, inputs, PICTURE_SUFFIXES)
    write_atomically(path, _page_bytes(problem, result, suffix), inputs=inputs)


def _page_bytes(problem: Problem, result: Result, suffix: str) -> bytes:
    figures = {
        "Status": result.status,
        "Total": _number(result.total),
        "Largest": _number(result.largest),
        "Lower bound": _number(result.lower_bound),
        "Gap": "–" if result.gap is None else f"{result.gap:.2%}",
    }
    panels = [Panel("Interference", 4.2, partial(_draw_matrix, problem, result))]
    if result.starts is not None:
        title = f"Plan: total {figures['Total']}, largest {figures['Largest']} ({result.status})"
        panels.insert(0, Panel(title, 0.9, partial(_draw_band, problem, np.array(result.starts))))
    cost = "Largest" if result.objective == "largest" else "Total"
    progress = drawing.chart_panels(convergence(result.trace, sum(result.seconds), cost))
    if result.lower_bound is None and any(len(run.history) > 1 for run in result.runs):
        progress = [Panel("Convergence", 1.5, partial(_draw_runs, result))]
    if suffix != ".html":
        return render([*panels, *progress], suffix)
    header, *rows = starts_table(problem, result)
    table = [[name.capitalize() for name in header], *(list(map(_number, row)) for row in rows)]
    lead = (
        f"{problem.carriers} carriers in {problem.segments} segments. Method {result.method}, "
        f"objective {result.objective}, {sum(result.seconds):.1f} s. Starts count from 0."
    )
    parts = [
        page.lists({"No plan": [result.reason or ""] * (result.starts is None)}, "problems"),
        page.picture(panels),
        page.picture(progress),
        page.section("Carriers", page.table(table, [c > 0 for c in range(len(header))])),
    ]
    return page.page_bytes(f"Plan for {problem.name or 'an unnamed problem'}", lead, figures, parts)


def _number(cost: Cost | None) -> str:
    return "–" if cost is None else f"{cost:,}" if isinstance(cost, int) else f"{cost:.6g}"


def _draw_band(problem: Problem, starts: np.ndarray, axes: Any) -> None:
    lanes = find_lanes(problem.separation, problem.lengths).lane
    costs = cost_tables(problem).total[np.arange(problem.carriers), starts].astype(float)
    scale = drawing.colour_scale(0, costs.max())
    axes.set(xlim=(0, problem.segments), ylim=(0, lanes.max() + 1), yticks=[], ylabel="Carriers")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.spines.left.set_visible(False)
    boxes = np.column_stack([starts, lanes, problem.lengths, np.full(len(starts), 0.9)])
    names = [str(i + 1) for i in range(problem.carriers)]
    drawing.draw_carriers(axes, boxes, scale.to_rgba(costs), names)
    drawing.add_colour_bar(axes, scale, "Cost")


def _draw_matrix(problem: Problem, result: Result, axes: Any) -> None:
    by_segment = problem.interference is not None
    matrix = problem.start_costs if problem.interference is None else problem.interference
    assert matrix is not None
    scale = drawing.colour_scale(0, float(matrix.data.max()))
    drawing.draw_heat(axes, matrix, (0, problem.segments, len(matrix), 0), scale)
    drawing.add_colour_bar(axes, scale, "Interference" if by_segment else "Cost of this start")
    heights = problem.lengths if by_segment else np.ones_like(problem.lengths)
    tops = np.cumsum(heights) - heights
    named = np.arange(problem.carriers)
    if problem.carriers > _MOST_NAMED:
        named = np.unique(tops.searchsorted(np.linspace(0, tops[-1], _MOST_NAMED // 2 + 1)))
    axes.set_yticks((tops + heights / 2)[named], [str(i + 1) for i in named])
    axes.set(xlabel="Segment", ylabel="Carrier")
    axes.xaxis.get_major_locator().set_params(integer=True)
    if result.starts is not None:
        columns = np.repeat(np.array(result.starts) - tops, heights) + np.arange(len(matrix))
        size = float(np.clip(800 / max(matrix.shape), 3, 11))
        look = {"color": colours.PLAN, "markersize": size, "markeredgewidth": 0, "label": "plan"}
        axes.plot(columns + 0.5, np.arange(len(matrix)) + 0.5, "o", **look)
    if result.starts is not None or matrix.mask.any():
        drawing.add_legend(axes, {"forbidden": colours.BARRED} if matrix.mask.any() else None)


def _draw_runs(result: Result, axes: Any) -> None:
    histories = sorted((run.history for run in result.runs if run.history), key=lambda h: h[-1][1])
    end = max(history[-1][0] for history in histories)
    for r, history in enumerate(histories[:_MOST_RUNS_DRAWN]):
        held = np.array([*history, (end, history[-1][1])], dtype=float)
        best = {"color": colours.PLAN, "zorder": 3, "label": "best run"}
        other = {"color": colours.FIXED, "linewidth": 0.6, "label": "other runs" * (r == 1)}
        axes.step(*held.T, where="post", **(other if r else best))
    axes.set(xlabel="Generation" if result.method == "ng" else "Step")
    axes.set(ylabel="Total" if result.objective == "total" else "Largest")
    drawing.add_legend(axes)

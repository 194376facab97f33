"""What the pictures of every kind of plan share: carriers in a band, heat maps, line charts."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fapsc_jax.report.canvas import WIDTH, Panel
from fapsc_jax.report.colours import BARRED, FIXED, HEAT, INK
from fapsc_jax.report.curves import Chart

_MOST_PIXELS = 1200
_LETTERS_AN_INCH = 15


def heat_colours(reverse: bool = False) -> Any:
    """Pale to red. `reverse` suits C/I, where less is worse."""
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("heat", HEAT[::-1] if reverse else HEAT)


def short(name: str, most: int = 18) -> str:
    """Cut in the middle, since the names in one list most often differ at their ends."""
    head = (most - 1) // 3
    return name if len(name) <= most else f"{name[:head]}…{name[len(name) - (most - 1 - head) :]}"


def draw_carriers(
    axes: Any, boxes: np.ndarray, colours: Any, names: Sequence[str], lane_inches: float = 0
) -> None:
    """`boxes` is (N, 4): left, bottom, width, height. A name is shown where it has room.

    It may stand on end, given the inches in a unit of height.
    """
    from matplotlib.collections import PolyCollection

    corners = boxes[:, None, :2] + boxes[:, None, 2:] * [[(0, 0), (0, 1), (1, 1), (1, 0)]]
    edge = 0.6 if len(boxes) <= 100 else 0.25
    axes.add_collection(
        PolyCollection(list(corners), facecolors=colours, edgecolors=INK, linewidths=edge),
        autolim=False,
    )
    low, high = axes.get_xlim()
    for (left, bottom, width, height), name in zip(boxes, names, strict=True):
        across = width / (high - low) * 0.85 * WIDTH * _LETTERS_AN_INCH
        down = int(abs(height) * lane_inches * _LETTERS_AN_INCH * 1.3)
        if not low <= left + width / 2 <= high:
            continue
        middle = left + width / 2, bottom + height / 2
        look = {"ha": "center", "va": "center", "color": INK, "clip_on": True}
        if len(name) <= across:
            axes.text(*middle, name, size=7.5, **look)
        elif lane_inches and 1.3 * across >= max(down, 4):
            axes.text(*middle, short(name, int(1.3 * across)), size=5.5, **look)
        elif across >= 1.3 and down >= 4:
            axes.text(*middle, short(name, down), size=5.5, rotation=90, **look)


def draw_heat(axes: Any, values: np.ma.MaskedArray, extent: Sequence[float], scale: Any) -> None:
    """Masked entries are grey. `scale` is a Matplotlib `ScalarMappable`."""
    rows, columns = (-(-size // _MOST_PIXELS) for size in values.shape)
    axes.imshow(
        values[::rows, ::columns],
        cmap=scale.cmap.with_extremes(bad=BARRED, over="white"),
        norm=scale.norm,
        extent=extent,
        aspect="auto",
        interpolation="nearest",
    )


def colour_scale(least: float, most: float, reverse: bool = False) -> Any:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    return ScalarMappable(
        Normalize(least, most if most > least else least + 1), heat_colours(reverse)
    )


def add_colour_bar(axes: Any, scale: Any, label: str) -> None:
    bar = axes.figure.colorbar(scale, cax=axes.inset_axes((1.012, 0, 0.013, 1)), label=label)
    bar.outline.set_visible(False)


def add_legend(axes: Any, patches: dict[str, str] | None = None) -> None:
    """In the title's line, on the right: the labelled artists, then these coloured patches."""
    from matplotlib.patches import Patch

    handles = axes.get_legend_handles_labels()[0] + [
        Patch(facecolor=colour, edgecolor=FIXED, label=label)
        for label, colour in (patches or {}).items()
    ]
    place = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles=handles, ncols=len(handles), fontsize=8, columnspacing=1.2, **place)


def chart_panels(*charts: Chart | None) -> list[Panel]:
    return [Panel(chart.title, 1.5, partial(_draw_chart, chart)) for chart in charts if chart]


def _draw_chart(chart: Chart, axes: Any) -> None:
    for name, colour, dashed, points in chart.lines:
        look = {"color": colour, "linestyle": "--" if dashed else "-", "marker": "o", "ms": 3}
        axes.step(*np.array(points).T, where="post", label=name, markevery=[0, -1], **look)
    for words, point in chart.marks.items():
        axes.plot(*point, "o", color=INK, markersize=4)
        offset, side = ((-5, 6), "right") if chart.is_far_right(point) else ((5, 6), "left")
        axes.annotate(words, point, offset, textcoords="offset points", ha=side, size=8)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=chart.x_limits, ylim=chart.y_limits)
    if chart.whole_x:
        axes.xaxis.get_major_locator().set_params(integer=True)
    axes.grid(color=BARRED, linewidth=0.5)
    add_legend(axes)

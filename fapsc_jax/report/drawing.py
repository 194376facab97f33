"""What the pictures of every kind of plan share: carriers in a band, heat maps, convergence."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fapsc_jax.problem.result import Progress
from fapsc_jax.report.canvas import WIDTH, Panel

INK, PLAN, CLEAR, FIXED, BARRED = "#1f2933", "#0b5cad", "#8fd3c7", "#aab2bb", "#d9dde2"

_MOST_PIXELS = 1200
_LETTERS_AN_INCH = 15


def heat_colours(reverse: bool = False) -> Any:
    """Pale to red. `reverse` suits C/I, where less is worse."""
    from matplotlib.colors import LinearSegmentedColormap

    stops = ["#fff3c4", "#fdc66b", "#f7893b", "#d9412b"]
    return LinearSegmentedColormap.from_list("heat", stops[::-1] if reverse else stops)


def short(name: str, most: int = 18) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def draw_carriers(axes: Any, boxes: np.ndarray, colours: Any, names: Sequence[str]) -> None:
    """`boxes` is (N, 4): left, bottom, width, height. A name is shown where it has room."""
    from matplotlib.collections import PolyCollection

    corners = boxes[:, None, :2] + boxes[:, None, 2:] * [[(0, 0), (0, 1), (1, 1), (1, 0)]]
    edge = 0.6 if len(boxes) <= 100 else 0.25
    axes.add_collection(
        PolyCollection(list(corners), facecolors=colours, edgecolors=INK, linewidths=edge),
        autolim=False,
    )
    low, high = axes.get_xlim()
    for (left, bottom, width, height), name in zip(boxes, names, strict=True):
        room = width / (high - low) * 0.8 * WIDTH * _LETTERS_AN_INCH
        if len(name) <= room and low <= left + width / 2 <= high:
            middle = left + width / 2, bottom + height / 2
            axes.text(*middle, name, ha="center", va="center", size=7.5, color=INK, clip_on=True)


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


def convergence(trace: Sequence[Progress], end: float, label: str) -> list[Panel]:
    """The best cost and the lower bound over time; no panel if there was no search to show."""
    lines = {
        ("best plan", PLAN, "-"): [(now.seconds, now.best) for now in trace],
        ("lower bound", "#c2570c", "--"): [(now.seconds, now.lower_bound) for now in trace],
    }

    def draw(axes: Any) -> None:
        for (name, colour, dashes), points in lines.items():
            if known := [(seconds, cost) for seconds, cost in points if cost is not None]:
                held = np.array([*known, (max(end, known[-1][0]), known[-1][1])], dtype=float)
                look = {"color": colour, "linestyle": dashes, "marker": "o", "markersize": 3}
                axes.step(*held.T, where="post", label=name, markevery=[0, len(known) - 1], **look)
        axes.set(xlabel="Seconds, compilation included", ylabel=label)
        low, high = axes.get_ylim()
        if high - low < 1e-3 * high:  # or a tie would be magnified into a gap
            axes.set_ylim(0, 1.1 * high)
        elif bound := trace[-1].lower_bound:  # the first, trivial bound would flatten the rest
            axes.set_ylim(max(low, bound - (high - bound)), high)
        axes.grid(color=BARRED, linewidth=0.5)
        add_legend(axes)

    return [Panel("Convergence", 1.5, draw)] if any(now.best is not None for now in trace) else []

"""Stack panels into one PNG or SVG."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

PICTURE_SUFFIXES = (".png", ".svg", ".html")

WIDTH = 11.0  # inches

_STYLE = {
    "text.parse_math": False,  # a name such as $a_b$ is text
    "svg.fonttype": "none",
    "svg.hashsalt": "fapsc",
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.07,
    "font.size": 9,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a929b",
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}


class Panel(NamedTuple):
    title: str
    height: float  # inches
    draw: Callable[[Any], None]  # on Matplotlib axes


def render(panels: Sequence[Panel], suffix: str) -> bytes:
    """Without pyplot, so no window opens and the caller's Matplotlib settings stay as they are."""
    from matplotlib import style
    from matplotlib.figure import Figure

    heights = [panel.height for panel in panels]
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(WIDTH, sum(heights) + 0.75 * len(panels)), layout="constrained")
        grid = figure.add_gridspec(len(panels), height_ratios=heights, hspace=0.04)
        for row, panel in enumerate(panels):
            axes = figure.add_subplot(grid[row])
            axes.set_title(panel.title)
            panel.draw(axes)
        metadata = {"Date": None} if suffix == ".svg" else {}
        figure.savefig(out := io.BytesIO(), format=suffix[1:], dpi=120, metadata=metadata)
    return out.getvalue()

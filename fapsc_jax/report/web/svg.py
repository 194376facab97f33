"""A pair of axes in plain SVG."""

import math
from html import escape

import numpy as np

from fapsc_jax.report.curves import Point
from fapsc_jax.report.drawing import short

# In pixels. The scripts use the same, so that nothing jumps when they take over.
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 1200, 84, 20, 6, 42
_LETTER, _LINE = 5.6, 10


class Axes:
    """Takes the data's coordinates. `ys` runs from the bottom to the top."""

    def __init__(self, xs: Point, ys: Point, height: int) -> None:
        self.xs, self.ys, self.height = xs, ys, height
        self.x_scale = (WIDTH - LEFT - RIGHT) / (xs[1] - xs[0])
        self.y_scale = height / (ys[0] - ys[1])
        self.marks: list[str] = []  # clipped to the plot
        self.labels: list[str] = []

    def at(self, x: float, y: float) -> Point:
        left, down = (x - self.xs[0]) * self.x_scale, (y - self.ys[1]) * self.y_scale
        return round(LEFT + left, 1), round(TOP + down, 1)

    def line(self, points: list[Point], look: str) -> None:
        path = " ".join("{},{}".format(*self.at(*point)) for point in points)
        self.marks.append(f'<polyline points="{path}" fill="none" {look}/>')

    def dot(self, x: float, y: float, radius: float, look: str) -> None:
        self.marks.append(
            '<circle cx="{}" cy="{}" r="{:.1f}" {}/>'.format(*self.at(x, y), radius, look)
        )

    def text(self, x: float, y: float, words: str, look: str) -> None:
        x, y = self.at(x, y)
        self.marks.append(f'<text x="{x}" y="{y}" {look}>{escape(words)}</text>')

    def box(self, frame: np.ndarray, look: str, name: str = "") -> None:
        """With its name along it or on end, where that fits."""
        left, floor, width, height = frame.tolist()
        x, y = self.at(left, floor - height)
        across, down = width * self.x_scale, height * self.y_scale
        size = f'x="{x}" y="{y}" width="{across:.1f}" height="{down:.1f}"'
        self.marks.append(f"<rect {size} {look}><title>{escape(name)}</title></rect>")
        letters = int(max(across, down) / _LETTER)
        if name and across >= _LINE:
            on_end = across < min(len(name), letters) * _LETTER
            look = 'class="name"' + ' writing-mode="tb"' * on_end
            self.text(left + width / 2, floor - height / 2, short(name, letters), look)

    def image(self, address: str) -> None:
        """Stretched over the whole plot."""
        size = f'x="{LEFT}" y="{TOP}" width="{WIDTH - LEFT - RIGHT}" height="{self.height}"'
        self.marks.append(f'<image {size} preserveAspectRatio="none" href="{address}"/>')

    def y_tick(self, y: float, words: str) -> None:
        place = f'x="{LEFT - 6}" y="{self.at(0, y)[1]}" text-anchor="end"'
        self.labels.append(f"<text {place}>{escape(words)}</text>")

    def svg(self, title: str, x_label: str, whole_x: bool = False) -> str:
        floor = TOP + self.height
        labels = [
            (self.at(x, 0)[0], floor + 12, f"{x:.10g}")
            for x in ticks(self.xs, 12)
            if x.is_integer() or not whole_x
        ]
        labels.append((LEFT + (WIDTH - LEFT - RIGHT) / 2, floor + 31, x_label))
        axis = (
            f'<text x="{x}" y="{y}" text-anchor="middle">{text}</text>' for x, y, text in labels
        )
        plot = f"{LEFT} 0 {WIDTH - LEFT - RIGHT} {floor + 1}"
        return (
            f'<svg class="sketch" viewBox="0 0 {WIDTH} {floor + BOTTOM}" role="img" '
            f'aria-label="{title}"><svg x="{LEFT}" width="{WIDTH - LEFT - RIGHT}" '
            f'height="{floor + 1}" viewBox="{plot}">{"".join(self.marks)}</svg>'
            f"{''.join([*self.labels, *axis])}</svg>"
        )


def ticks(limits: Point, most: int) -> list[float]:
    """Round numbers within the limits."""
    low, high = limits
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit * most >= high - low)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]

"""Pictures of a frequency plan: both systems before and after, and the map of C/I."""

import math
from functools import cached_property, partial
from typing import Any

import numpy as np

from fapsc_jax.planning.assessment import Comparison, Score
from fapsc_jax.planning.interference import sweep
from fapsc_jax.planning.model import Carrier, have_powers
from fapsc_jax.planning.raster import fits
from fapsc_jax.report import drawing
from fapsc_jax.report.canvas import Panel
from fapsc_jax.report.columns import level

_OUTLINE = {"color": drawing.INK, "linewidth": 0.6, "linestyle": ":"}
_SAMPLES = 1200
_MOST_NAMES = 60
_DEEPEST_SCALE = 30  # dB from the worst C/I to the pale end of the colours


def frequency_panels(comparison: Comparison) -> list[Panel]:
    """Today's spectra, the plan's, and the heat map, on one frequency axis and colour scale."""
    view = _View(comparison)
    height = 0.42 * len(view.lanes) + 0.1
    rows = len(comparison.study.movable)
    return [
        Panel(_title("Today", comparison.before), height, partial(view.draw_spectra, False)),
        Panel(_title("Plan", comparison.after), height, partial(view.draw_spectra, True)),
        Panel("C/I at each centre frequency", min(0.9 + 0.1 * rows, 6.5), view.draw_map),
    ]


def _title(when: str, score: Score) -> str:
    if not score.interfered:
        return f"{when}: every carrier is clear"
    count = f"{score.interfered} of {len(score.ratios)}"
    return f"{when}: {count} interfered with, worst C/I {level(score.worst_ci, ' dB')}"


def _decibels(ratios: np.ndarray) -> np.ndarray:
    return -10 * np.log10(ratios.clip(1e-300, 1e300))


def _finite_levels(ratios: np.ndarray) -> np.ndarray:
    return _decibels(ratios[np.isfinite(ratios) & (ratios > 0)])


class _View:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.study = study = comparison.study
        spans = [
            carrier.at(int(centre))
            for score in (comparison.before, comparison.after)
            for carrier, centre in zip(study.movable, score.centres, strict=True)
        ]
        low = min(span.low for span in [study.band, *spans])
        high = max(span.high for span in [study.band, *spans])
        self.limits = low / 1e6, high / 1e6
        self.fixed = [c for c in study.fixed if c.today.high > low and c.today.low < high]
        self.lanes = [
            (system, polarisation)
            for system, carriers in (("fixed", self.fixed), ("movable", study.movable))
            for polarisation in sorted({c.polarisation for c in carriers}, reverse=True)
        ]
        places = low + (np.arange(_SAMPLES) + 0.5) * (high - low) / _SAMPLES
        ratios = sweep(study, np.tile(places, (len(study.movable), 1)))
        allowed = np.isfinite(ratios) & [fits(study, c, places) for c in study.movable]
        levels = _finite_levels(ratios)
        used = _finite_levels(np.append(comparison.before.ratios, comparison.after.ratios))
        low_end, best = np.percentile(levels, [2, 97]) if len(levels) else (0, 0)
        worst = math.floor(used.min(initial=low_end))
        self.palest = math.ceil(np.clip(best, worst + 10, worst + _DEEPEST_SCALE))
        self.scale = drawing.colour_scale(worst, self.palest, reverse=True)
        shades = np.where(ratios > 0, _decibels(ratios).clip(max=self.palest), self.palest + 1)
        self.map = np.ma.array(shades, mask=~allowed)

    def draw_spectra(self, is_plan: bool, axes: Any) -> None:
        study = self.study
        score = self.comparison.after if is_plan else self.comparison.before
        axes.set(xlim=self.limits, ylim=(0, len(self.lanes)))
        axes.set_yticks(np.arange(len(self.lanes)) + 0.4, [" ".join(lane) for lane in self.lanes])
        axes.tick_params(axis="y", length=0)
        axes.spines.left.set_visible(False)
        self._draw_limits(axes)
        if self.fixed:
            boxes = np.array([self._box("fixed", c, c.centre) for c in self.fixed])
            drawing.draw_carriers(axes, boxes, drawing.FIXED, [c.name for c in self.fixed])
        placed = zip(study.movable, score.centres.tolist(), strict=True)
        boxes = np.array([self._box("movable", *carrier) for carrier in placed])
        shades = self.scale.to_rgba(_decibels(score.ratios)).tolist()
        colours = [
            c if ratio else drawing.CLEAR for c, ratio in zip(shades, score.ratios, strict=True)
        ]
        drawing.draw_carriers(axes, boxes, colours, [c.name for c in study.movable])
        if is_plan and len(moved := boxes[self.comparison.moved]):
            tops = moved[:, 0] + moved[:, 2] / 2, moved[:, 1] + moved[:, 3] + 0.1
            size = 4 if len(boxes) <= 100 else 2.5
            axes.plot(*tops, "v", color=drawing.PLAN, markersize=size, label="moved", clip_on=False)
        if study.transponders:
            axes.plot([], [], label="transponder", **_OUTLINE)
        blocked = {"blocked": drawing.BARRED} if study.blocked else {}
        drawing.add_legend(axes, {"clear": drawing.CLEAR, "interfered": "#f7893b"} | blocked)

    def draw_map(self, axes: Any) -> None:
        before, after = self.comparison.before.centres, self.comparison.after.centres
        order = np.argsort(before, kind="stable")
        count, rows = len(order), np.arange(len(order))
        drawing.draw_heat(axes, self.map[order], (*self.limits, count - 0.5, -0.5), self.scale)
        drawing.add_colour_bar(axes, self.scale, "C/I (dB)")
        old, new = before[order] / 1e6, after[order] / 1e6
        size = float(np.clip(300 / count, 3.5, 7))
        if count <= 2 * _MOST_NAMES:
            axes.hlines(rows, old, new, color=drawing.PLAN, linewidth=size / 7)
        hollow = {"markerfacecolor": "white", "markeredgewidth": size / 7}
        axes.plot(old, rows, "o", color=drawing.INK, markersize=size, label="today", **hollow)
        axes.plot(new, rows, "o", color=drawing.PLAN, markersize=size * 0.8, label="plan")
        named = rows[:: -(-count // _MOST_NAMES)]
        names = [drawing.short(self.study.movable[i].name) for i in order[named]]
        axes.set_yticks(named, names, fontsize=9 if count <= 20 else 6.5)
        axes.set(xlim=self.limits, xlabel="Frequency (MHz)")
        drawing.add_legend(axes, {"clear": "white", "not allowed": drawing.BARRED})

    def _draw_limits(self, axes: Any) -> None:
        for row, (system, own) in enumerate(self.lanes):
            axes.axhline(row, color=drawing.FIXED, linewidth=0.5)
            if system == "fixed":
                continue
            for block in self.study.blocked:
                if block.shuts_out(own):
                    span = [block.low / 1e6, block.high / 1e6]
                    axes.fill_between(span, row, row + 1, color=drawing.BARRED, linewidth=0)
            for transponder in self.study.transponders:
                if transponder.carries(own):
                    edges = np.repeat(transponder[:2], 2) / 1e6
                    axes.plot(edges, [row, row + 0.9, row + 0.9, row], **_OUTLINE)

    def _box(self, system: str, carrier: Carrier, centre: int) -> tuple[float, ...]:
        """With powers, a box is taller by a tenth of a lane for each 3 dB of density."""
        height = 0.72
        if have_powers(self.study.fixed, self.study.movable):
            height = max(0.72 + (_density(carrier) - self._top_density) / 30, 0.3)
        lane = self.lanes.index((system, carrier.polarisation))
        return carrier.at(centre).low / 1e6, lane, carrier.bandwidth / 1e6, height

    @cached_property
    def _top_density(self) -> float:
        return max(map(_density, [*self.fixed, *self.study.movable]))


def _density(carrier: Carrier) -> float:
    return (carrier.power or 0) - 10 * math.log10(carrier.bandwidth)

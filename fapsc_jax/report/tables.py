"""A frequency plan as rows and figures, for the terminal, spreadsheets, JSON and the page."""

import math
import unicodedata
from collections.abc import Sequence
from typing import Any

from fapsc_jax.io.carriers.centres import PLAN_VERSION
from fapsc_jax.planning.assessment import Comparison, Score
from fapsc_jax.planning.model import Study, ci_db, mhz
from fapsc_jax.planning.outcome import Outcome

# JSON key: heading in a spreadsheet, heading on a terminal
_COLUMNS = {
    "name": ("Name", "carrier"),
    "polarisation": ("Polarisation", "pol"),
    "bandwidth_mhz": ("Bandwidth (MHz)", "width"),
    "old_centre_mhz": ("Old centre (MHz)", "old MHz"),
    "new_centre_mhz": ("New centre (MHz)", "new MHz"),
    "shift_mhz": ("Shift (MHz)", "shift"),
    "ci_before_db": ("C/I before (dB)", "C/I before"),
    "ci_after_db": ("C/I after (dB)", "C/I after"),
}
HEADINGS = [heading for heading, _ in _COLUMNS.values()]


def level(decibels: float, unit: str = "") -> str:
    if math.isinf(decibels):
        return "clear" if decibels > 0 else "forbidden"
    return f"{decibels:.2f}{unit}"


def plan_rows(comparison: Comparison) -> list[list[Any]]:
    """A row of HEADINGS for each movable carrier, in its list's order. C/I may be infinite."""
    before, after = comparison.before, comparison.after
    rows = []
    for i, carrier in enumerate(comparison.study.movable):
        old, new = carrier.centre, int(after.centres[i])
        frequencies = [hertz / 1e6 for hertz in (carrier.bandwidth, old, new, new - old)]
        levels = [round(ci_db(score.ratios[i]), 4) for score in (before, after)]
        rows.append([carrier.name, carrier.polarisation, *frequencies, *levels])
    return rows


def sheet_rows(comparison: Comparison) -> list[list[Any]]:
    """As `plan_rows`, with words for infinite C/I."""
    return [
        [*row[:-2], *(level(x) if math.isinf(x) else round(x, 2) for x in row[-2:])]
        for row in plan_rows(comparison)
    ]


def text_rows(comparison: Comparison) -> list[list[str]]:
    """As `plan_rows`, with the same number of decimals down each column."""
    names, letters, *frequencies, before, after = zip(*plan_rows(comparison), strict=True)
    columns = [names, letters]
    for values, sign in zip(frequencies, ("", "", "", "+"), strict=True):
        places = max(len(mhz(value * 1e6).partition(".")[2]) for value in values)
        columns.append(tuple(f"{value:{sign}.{places}f}" if value else "" for value in values))
    columns += [tuple(map(level, levels)) for levels in (before, after)]
    return [list(row) for row in zip(*columns, strict=True)]


def terminal_table(comparison: Comparison) -> str:
    table = [[heading for _, heading in _COLUMNS.values()], *text_rows(comparison)]
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        rest = (pad + cell for pad, cell in zip(pads[1:], row[1:], strict=True))
        lines.append("  ".join([row[0] + pads[0], *rest]))
    return "\n".join(lines)


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(bool(unicodedata.combining(letter)) for letter in text)


def figures(comparison: Comparison) -> dict[str, str]:
    """The headline figures, today's and then the plan's."""
    before, after = comparison.before, comparison.after
    return {
        "Worst C/I": f"{level(before.worst_ci, ' dB')} → {level(after.worst_ci, ' dB')}",
        "Mean C/I": f"{level(before.mean_ci, ' dB')} → {level(after.mean_ci, ' dB')}",
        "Carriers interfered with": f"{before.interfered} → {after.interfered}",
        "Carriers moved": f"{comparison.moved.sum()} of {len(comparison.moved)}",
    }


def verdict(comparison: Comparison, outcome: Outcome | None) -> str:
    """One sentence on how good the plan is known to be."""
    if outcome is None:
        return "The plan is not valid." if comparison.after.violations else "The plan is valid."
    search = f"objective {outcome.objective}, segments of {mhz(outcome.step)} MHz"
    search = f"({search}, {outcome.seconds:.1f} s)"
    if outcome.status == "optimal":
        return f"The plan is valid and optimal {search}."
    after = comparison.after
    cost = after.largest if outcome.objective == "largest" else after.total
    bound = "not proven optimal"
    if cost <= (outcome.lower_bound or 0) * (1 + 1e-9):
        bound = "has the least interference, though fewer moves may do"
    elif outcome.lower_bound:
        bound = f"within {ci_db(min(outcome.lower_bound / cost, 1)):.2f} dB of the optimum"
    return f"The plan is valid and {bound}; {outcome.reason} {search}."


def plan_document(
    study: Study, comparison: Comparison | None, outcome: Outcome | None, warnings: Sequence[str]
) -> dict[str, Any]:
    """What `--json` prints. `outcome` is None for a plan that was only checked."""
    document: dict[str, Any] = {"version": PLAN_VERSION}
    if outcome:
        document |= {
            "status": outcome.status,
            "reason": outcome.reason,
            "objective": outcome.objective,
            "segment_mhz": outcome.step / 1e6,
            "lower_bound": outcome.lower_bound,
            "seconds": outcome.seconds,
        }
    rows = plan_rows(comparison) if comparison else []
    carriers = [dict(zip(_COLUMNS, map(_finite, row), strict=True)) for row in rows]
    return document | {
        "valid": bool(comparison and not comparison.after.violations),
        "band_mhz": [study.band.low / 1e6, study.band.high / 1e6],
        "moved": comparison and int(comparison.moved.sum()),
        "before": comparison and _score(comparison.before),
        "after": comparison and _score(comparison.after),
        "carriers": carriers or None,
        "assumptions": list(study.assumptions),
        "warnings": list(warnings),
    }


def _score(score: Score) -> dict[str, Any]:
    return {
        "total": _finite(score.total),
        "largest": _finite(score.largest),
        "worst_ci_db": _finite(score.worst_ci),
        "mean_ci_db": _finite(score.mean_ci),
        "interfered": score.interfered,
        "violations": list(score.violations),
    }


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and math.isinf(value) else value

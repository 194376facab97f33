"""A frequency plan as it is handed on: on the terminal, and in each kind of file."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fapsc_jax.files.output import Inputs, check_output, write_atomically
from fapsc_jax.io.matrices.plans import RESULT_SUFFIXES
from fapsc_jax.io.tables.sheets import csv_bytes, xlsx_bytes
from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.outcome import Outcome
from fapsc_jax.report import tables
from fapsc_jax.report.canvas import PICTURE_SUFFIXES
from fapsc_jax.report.plan_page import plan_page_bytes

PLAN_SUFFIXES = (*RESULT_SUFFIXES, *PICTURE_SUFFIXES)

_DISCLAIMER = "A planning aid that shows no compliance with any ITU procedure or limit"


@dataclass(frozen=True)
class PlanReport:
    """`outcome` is None for a plan that was only checked."""

    title: str
    comparison: Comparison
    outcome: Outcome | None
    warnings: Sequence[str]

    def text(self) -> str:
        comparison = self.comparison
        figures = tables.figures(comparison).items()
        parts = [
            tables.terminal_table(comparison),
            _bulleted("Assumptions", comparison.study.assumptions),
            _bulleted("Broken rules", comparison.after.violations),
            "\n".join(f"{name:<26}{value}" for name, value in figures).replace("→", "->"),
            tables.verdict(comparison, self.outcome),
        ]
        return "\n\n".join(filter(None, parts))

    def json(self) -> str:
        facts = self.comparison.study, self.comparison, self.outcome, self.warnings
        return json.dumps(tables.plan_document(*facts), indent=2)

    def write(self, path: Path, inputs: Inputs) -> None:
        """In the format that the suffix names."""
        suffix = check_output(path, suffixes=PLAN_SUFFIXES)
        table = [tables.HEADINGS, *tables.sheet_rows(self.comparison)]
        if suffix == ".json":
            data = (self.json() + "\n").encode()
        elif suffix == ".csv":
            data = csv_bytes(table)
        elif suffix == ".xlsx":
            data = xlsx_bytes(table, self._summary())
        else:
            data = plan_page_bytes(self.title, self.comparison, self.outcome, self._notes(), suffix)
        write_atomically(path, data, inputs=inputs)

    def _notes(self) -> dict[str, Sequence[str]]:
        return {
            "Assumptions": [*self.comparison.study.assumptions, _DISCLAIMER],
            "Rules that today's frequencies break": self.comparison.before.violations,
            "Warnings": self.warnings,
        }

    def _summary(self) -> list[tuple[str, str]]:
        lists = {"Broken rules": self.comparison.after.violations} | self._notes()
        return [
            ("Result", tables.verdict(self.comparison, self.outcome)),
            *tables.figures(self.comparison).items(),
            *((title, item) for title, items in lists.items() for item in items),
        ]


def _bulleted(title: str, items: Sequence[str]) -> str:
    return "\n  ".join([f"{title}:", *items]) if items else ""

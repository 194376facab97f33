"""What `plan` gives back."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

from fapsc_jax.io.studies.inputs import File, as_path
from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.model import Study
from fapsc_jax.planning.outcome import Outcome
from fapsc_jax.problem.errors import InputError
from fapsc_jax.report import findings
from fapsc_jax.report.document import plan_document
from fapsc_jax.report.frequencies import PlanReport


class Plan:
    """A frequency plan with its figures, or the reason why there is none.

    Printed, it is what the command prints. A notebook shows it as a table.
    """

    def __init__(
        self,
        name: str,
        study: Study,
        comparison: Comparison | None,
        outcome: Outcome | None,
        warnings: Sequence[str],
        inputs: Sequence[Path],
    ) -> None:
        self._study, self._outcome, self._inputs = study, outcome, inputs
        title = f"Frequency plan: {name}"
        self._report = PlanReport(title, comparison, outcome, warnings) if comparison else None
        self.warnings = tuple(warnings)
        self.valid = comparison is not None and not comparison.after.violations
        self.status = outcome and outcome.status
        self.reason = outcome and outcome.reason

    @property
    def table(self) -> list[dict[str, Any]]:
        """A row for each movable carrier, in its list's order; `pandas.DataFrame` takes it."""
        return self.to_dict()["carriers"] or []

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        if self._report:
            return self._report.document()
        return plan_document(self._study, None, self._outcome, None, self.warnings)

    def save(self, path: File) -> None:
        """Write a .csv, .xlsx, .json, .html, .png or .svg file, as `-o` does."""
        if self._report is None:
            raise InputError(f"{path}: not written, since there is no plan: {self.reason}")
        self._report.write(as_path("path", path), self._inputs)

    def __str__(self) -> str:
        return self._report.text() if self._report else f"No plan ({self.status}): {self.reason}."

    def __repr__(self) -> str:
        if self._report is None:
            return f"<Plan: {self}>"
        figures = findings.figures(self._report.comparison).items()
        return f"<Plan, {self.status}: {'; '.join(f'{name} {value}' for name, value in figures)}>"

    def _repr_html_(self) -> str:
        return self._report.html() if self._report else f"<p>{escape(str(self))}</p>"

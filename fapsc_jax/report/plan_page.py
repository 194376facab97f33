"""The HTML page and the pictures of a frequency plan."""

from collections.abc import Mapping, Sequence

from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.outcome import Outcome
from fapsc_jax.planning.steps import Steps
from fapsc_jax.report import findings, tables
from fapsc_jax.report.columns import text_rows
from fapsc_jax.report.drawing import convergence
from fapsc_jax.report.page import Page, page_bytes
from fapsc_jax.report.spectra import frequency_panels


def plan_page_bytes(
    title: str,
    comparison: Comparison,
    outcome: Outcome | None,
    steps: Steps | None,
    notes: Mapping[str, Sequence[str]],
    suffix: str,
) -> bytes:
    """The page or, for `.png` and `.svg`, its pictures as one."""
    pictures = [frequency_panels(comparison)]
    if outcome:
        label = "Largest I/C" if outcome.objective == "largest" else "Sum of I/C"
        pictures.append(convergence(outcome.trace, outcome.seconds, label))
    page = Page(
        title=title,
        lead=findings.verdict(comparison, outcome),
        figures=findings.figures(comparison),
        problems={"Broken rules": comparison.after.violations},
        pictures=pictures,
        table=text_rows(tables.carrier_table(comparison, steps)),
        notes=notes,
    )
    return page_bytes(page, suffix)

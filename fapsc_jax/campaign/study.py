"""What a campaign is once its file has been read: problems × variants × objectives × runs."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from fapsc_jax.problem.model import Problem


@dataclass(frozen=True)
class Variant:
    """A method with one choice of its settings."""

    label: str
    method: str
    settings: Any  # as `make_settings` gives them
    runs: int
    time_limit: float  # seconds of search for each run; infinite unless the clock may stop it


class Cell(NamedTuple):
    """The runs of one variant on one problem and objective. Run r is row `first_row + r`."""

    first_row: int
    problem: Problem
    objective: str
    variant: Variant

    @property
    def rows(self) -> range:
        return range(self.first_row, self.first_row + self.variant.runs)


@dataclass(frozen=True)
class Study:
    """Everything that decides a campaign's rows."""

    problems: tuple[Problem, ...]
    objectives: tuple[str, ...]
    variants: tuple[Variant, ...]
    seed: int

    @property
    def row_count(self) -> int:
        runs = sum(variant.runs for variant in self.variants)
        return len(self.problems) * len(self.objectives) * runs

    def cells(self) -> Iterator[Cell]:
        """In the order of the table, whose rows count from 1."""
        row = 1
        for choice in itertools.product(self.problems, self.objectives, self.variants):
            yield (cell := Cell(row, *choice))
            row = cell.rows.stop


@dataclass(frozen=True)
class Campaign:
    """A study, and what may change between its launches."""

    study: Study
    target: float  # a run succeeds if it is within this share of the reference cost
    memory_mb: float  # for the batch on each device
    config: dict[str, Any]  # as written

"""The lists, tables and rules of a study, in any of the forms that a caller may give them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fapsc_jax.io.headings.stated import stated_columns
from fapsc_jax.io.studies.assembly import Source, load_study, source
from fapsc_jax.io.studies.rules import RULE_KEYS, load_rules
from fapsc_jax.io.tables.grid import DECIMAL_MARKS, Reading
from fapsc_jax.planning.model import Study, listed
from fapsc_jax.problem.errors import InputError, one_of, shown

File = str | os.PathLike[str]

FLAGS = (*RULE_KEYS, "rules", "ci_table", "no_sharing", "encoding", "decimal", "column")

_NO_TABLE = ("none", "-")


class Inputs:
    """`flags` are those that `fapsc plan` and `fapsc check` share. None is no value."""

    def __init__(
        self, fixed: Any, movable: Any, flags: Mapping[str, Any], folder: Path = Path()
    ) -> None:
        self._folder = folder  # where relative paths start
        flags = {one_of("keyword", key, FLAGS): value for key, value in flags.items()}
        if (decimal := flags.get("decimal")) is not None:
            one_of("decimal mark", decimal, DECIMAL_MARKS)
        if not isinstance(encoding := flags.get("encoding"), str | None):
            raise InputError(f"encoding must be a name such as cp1251, not {shown(encoding)}")
        self.reading = Reading(None, encoding, decimal, stated_columns(flags.get("column")))
        lists = [fixed] if _is_one_list(fixed) else fixed
        names = ["fixed"] if len(lists) == 1 else [f"fixed {n + 1}" for n in range(len(lists))]
        self._fixed = list(map(self._list, names, lists))
        self.movable = self._list("movable", movable)
        self._tables = [
            None if str(table).lower() in _NO_TABLE else self.file("ci_table", table)
            for table in each(flags.get("ci_table"))
        ]
        if not isinstance(rules := flags.get("rules"), Mapping | None):
            rules = folder / as_path("rules", rules)
        if flags.get("no_sharing"):
            flags["sharing"] = False
        self.rules = load_rules(rules, flags)
        read = (*self._fixed, self.movable, *self._tables)
        # The files that no output may replace.
        self.paths = [side.path for side in read if side and side.records is None]
        self.paths += [rules] if isinstance(rules, Path) else []

    def study(self) -> Study:
        return load_study(self._fixed, self.movable, self._tables, self.rules)

    @property
    def name(self) -> str:
        return f"{self.movable.name} beside {listed([side.name for side in self._fixed])}"

    def file(self, keyword: str, value: Any) -> Source:
        as_path(keyword, value)
        # Joined as text, since a path would tidy the slashes in a satellite's name.
        return source(os.path.join(*self._folder.parts, value), self.reading)  # noqa: PTH118

    def _list(self, name: str, value: Any) -> Source:
        if isinstance(value, str | os.PathLike):
            return self.file(name, value)
        if hasattr(value, "columns") and hasattr(value, "reset_index"):  # a DataFrame
            value = value.reset_index(drop=not any(value.index.names)).to_dict("records")
        if not isinstance(value, list | tuple) or not all(isinstance(x, Mapping) for x in value):
            forms = "a path, a list of dicts or a DataFrame"
            raise InputError(f"{name} must be {forms}, not {shown(value)}")
        return Source(Path(name), self.reading, value)


def each(value: Any) -> list[Any]:
    """The values of a keyword that takes none, one or several."""
    if isinstance(value, list | tuple):
        return list(value)
    return [] if value is None else [value]


def as_path(keyword: str, value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{keyword} must be a file's path, not {shown(value)}")
    return Path(value)


def _is_one_list(fixed: Any) -> bool:
    return not (isinstance(fixed, list | tuple) and fixed) or isinstance(fixed[0], Mapping)

"""Carriers' names: as a list gives them, and as other files and flags refer to them."""

import re
from collections import defaultdict
from difflib import get_close_matches

from fapsc_jax.io.carriers.columns import Columns
from fapsc_jax.io.tables.grid import loosely
from fapsc_jax.io.tables.rows import Row
from fapsc_jax.io.tables.sheets import unescaped
from fapsc_jax.planning.model import Carrier
from fapsc_jax.problem.errors import InputError, one_of

_LONGEST_NAME = 200


def tidy_name(text: str) -> str:
    """On one line, and free of the control characters that would steer a terminal."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", unescaped(text)).split())


def as_listed(names: list[str], carriers: tuple[Carrier, ...]) -> list[str]:
    """Each name as the list spells it, if it differs only loosely from one carrier's."""
    spellings = defaultdict(list)
    for carrier in carriers:
        spellings[loosely(carrier.name)].append(carrier.name)
    found = [(name, spellings[loosely(name)]) for name in map(tidy_name, names)]
    return [same[0] if len(same) == 1 else name for name, same in found]


def carrier_named(name: str, names: list[str]) -> str:
    """`name`, which must be among `names`. An error suggests the nearest few."""
    return one_of("movable carrier", name, get_close_matches(name, names, n=5, cutoff=0))


def name_in(table: Columns, row: Row) -> str:
    if name := tidy_name(table.text(row, "name")):
        with table.cell(row, "name"):
            if len(name) > _LONGEST_NAME:
                raise InputError(f"a name may have {_LONGEST_NAME} characters at most")
    return name

"""The PROBLEM argument, and the flags that say how to read a file."""

import argparse
import re

from fapsc_jax.cli.notices import printed_warnings
from fapsc_jax.io.headings.stated import MEANINGS
from fapsc_jax.io.matrices.problems import load_problem
from fapsc_jax.io.tables.grid import DECIMAL_MARKS
from fapsc_jax.problem.errors import InputError, shown
from fapsc_jax.problem.model import Problem


def add_matrix_flags(parser: argparse.ArgumentParser) -> None:
    """Add PROBLEM and the flags that `problem_from` reads."""
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        help="a problem in JSON, a matrix (csv, tsv, txt, xlsx, npy, npz, mat) "
        "or a bundled name such as paper-1",
    )
    add_entry_flags(parser)
    add_text_flags(parser)


def add_entry_flags(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add and return the flags that only make sense for a matrix."""
    group = parser.add_argument_group("reading a matrix")
    scale = group.add_mutually_exclusive_group()
    return [
        group.add_argument("--lengths", metavar="1,2,...", help="segments in each carrier"),
        group.add_argument("--sheet", metavar="NAME", help="the sheet or array to read"),
        scale.add_argument("--db", action="store_true", help="entries are interference in dB"),
        scale.add_argument("--ci", action="store_true", help="entries are C/I in dB"),
    ]


def add_text_flags(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the flags that settle what a text file leaves open."""
    group = parser.add_argument_group("reading text")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251 (default: detected)")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, help="decimal mark (default: detected)")
    return group


def add_column_flag(group: argparse._ArgumentGroup) -> argparse.Action:
    """Add and return the flag that says what a carrier list's heading means."""
    return group.add_argument(
        "--column",
        action="append",
        metavar="MEANING=HEADING",
        help=f"for each list that has the heading; repeatable. Meanings: {', '.join(MEANINGS)}",
    )


def problem_from(args: argparse.Namespace) -> Problem:
    """The problem that the command line names."""
    with printed_warnings():
        return load_problem(
            args.problem,
            lengths=None if args.lengths is None else _lengths(args.lengths),
            db=args.db,
            ci=args.ci,
            sheet=args.sheet,
            encoding=args.encoding,
            decimal=args.decimal,
        )


def _lengths(text: str) -> list[int]:
    items = re.split(r"\s*[,; ]\s*", text.strip("[](), "))
    if not all(re.fullmatch(r"-?\d{1,9}", item) for item in items):
        raise InputError(f"--lengths must be whole numbers such as 1,2,1,2, not {shown(text)}")
    return [int(item) for item in items]

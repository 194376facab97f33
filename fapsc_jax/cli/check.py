"""Verify and score a plan, ours or your own. The exit status is 0 if it is valid and 1 if not.

  fapsc check PROBLEM PLAN          PLAN holds starts: a result, a table or a list of numbers
  fapsc check FIXED MOVABLE PLAN    PLAN holds centre frequencies; give the rules, the model and
                                    any further FIXED lists as to `plan`

Example:
  fapsc check fixed.csv movable.csv plan.xlsx --band 3700-4200 --guard 0.5
"""

import argparse
import json
from dataclasses import asdict

from fapsc_jax.api.planning import check_plan
from fapsc_jax.cli.matrix_flags import (
    add_column_flag,
    add_entry_flags,
    add_text_flags,
    problem_from,
)
from fapsc_jax.cli.notices import printed_warnings
from fapsc_jax.cli.study_flags import add_study_flags, check_outputs, hand_over, study_keywords
from fapsc_jax.io.matrices.plans import load_starts
from fapsc_jax.problem.checker import check
from fapsc_jax.problem.errors import InputError
from fapsc_jax.problem.result import RESULT_VERSION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s (PROBLEM | FIXED [FIXED ...] MOVABLE) PLAN [options]"
    parser.add_argument("files", nargs="+", metavar="FILE", help="as above")
    parser.set_defaults(for_lists=add_study_flags(parser), for_problems=add_entry_flags(parser))
    parser.get_default("for_lists").append(add_column_flag(add_text_flags(parser)))


def main(args: argparse.Namespace) -> int:
    if len(args.files) < 2:
        raise InputError("give PROBLEM PLAN, or FIXED MOVABLE PLAN (see fapsc check --help)")
    has_lists = len(args.files) > 2
    for flag in args.for_problems if has_lists else args.for_lists:
        if getattr(args, flag.dest) != flag.default:
            form = "PROBLEM PLAN" if has_lists else "FIXED MOVABLE PLAN"
            raise InputError(f"{flag.option_strings[-1]} goes with: fapsc check {form}")
    is_valid = _check_frequencies(args) if has_lists else _check_starts(args)
    return 0 if is_valid else 1


def _check_frequencies(args: argparse.Namespace) -> bool:
    *fixed, movable, plan = args.files
    check_outputs(args, *args.files)
    with printed_warnings():
        result = check_plan(fixed, movable, plan, **study_keywords(args, fixed))
    hand_over(args, result, args.output)
    return result.valid


def _check_starts(args: argparse.Namespace) -> bool:
    args.problem, plan = args.files
    problem = problem_from(args)
    with printed_warnings():
        starts = load_starts(plan, problem)
    verdict = check(problem, starts)
    if args.json:
        head = {"version": RESULT_VERSION, "valid": verdict.valid, "starts": starts}
        print(json.dumps(head | asdict(verdict)))
    elif verdict.valid:
        print(f"The plan is valid: total {verdict.total}, largest {verdict.largest}.")
    else:
        print("The plan is not valid:", *verdict.violations, sep="\n  ")
    return verdict.valid

"""Give a system's carriers new centre frequencies, for the least interference from another's.

Each list is a text table or a workbook (BOOK.xlsx:SHEET picks a sheet), with headings such as
  name, frequency (MHz), bandwidth (MHz) or symbol rate (Msps), roll-off, power (dBW), polarisation
Only the frequency and a bandwidth or symbol rate are needed. The movable list may also have
  pinned, min frequency (MHz), max frequency (MHz), min C/I (dB)

Example:
  fapsc plan fixed.csv movable.csv --band 3700-4200 --guard 0.5 -o plan.xlsx -o report.html
"""

import argparse
import json
import math
import sys

from fapsc_jax.cli.matrix_flags import add_text_flags
from fapsc_jax.cli.notices import printed_warnings
from fapsc_jax.cli.progress import progress_bar
from fapsc_jax.cli.runtime import configure_jax
from fapsc_jax.cli.study_flags import StudyFiles, add_study_flags
from fapsc_jax.files.messages import warn
from fapsc_jax.files.output import write_atomically
from fapsc_jax.io.matrices.problems import problem_json
from fapsc_jax.planning.assessment import Comparison
from fapsc_jax.planning.defaults import default_step
from fapsc_jax.planning.model import listed
from fapsc_jax.planning.outcome import Method
from fapsc_jax.planning.planner import find_plan
from fapsc_jax.planning.raster import problem_of
from fapsc_jax.problem.errors import InputError, real_number
from fapsc_jax.problem.model import OBJECTIVES
from fapsc_jax.report.frequencies import PlanReport
from fapsc_jax.report.tables import plan_document
from fapsc_jax.solver.configs import chosen_method
from fapsc_jax.solver.methods import METHODS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fixed", metavar="FIXED", help="the carriers that stay where they are")
    parser.add_argument("movable", metavar="MOVABLE", help="the carriers to plan")
    add_study_flags(parser)
    search = parser.add_argument_group("search")
    search.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default="total",
        help="lower the sum of I/C (the default), raise the worst C/I, or both in turn",
    )
    search.add_argument(
        "--segment", metavar="WIDTH", help="step of a move (default: about a tenth of a carrier)"
    )
    add = search.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="default: 15, or 60 with --front")
    add("--front", action="store_true", help="also find the best total for each number of moves")
    add("--method", choices=METHODS, help="default: auto, or the method of --config")
    add("--config", metavar="FILE", help="a method and its settings: TOML, ng-tuned or ng-paper")
    add("--runs", type=int, default=1, metavar="R", help="independent runs (default: 1)")
    add("--seed", type=int, default=0, metavar="S", help="default: 0")
    add("--generations", type=int, metavar="G", help="for --method ng")
    add("--save-problem", metavar="FILE", help="write the problem in JSON, for fapsc solve")
    add_text_flags(parser)


def main(args: argparse.Namespace) -> int:
    name, settings = chosen_method(args.method, args.config)
    if args.generations is not None:
        settings["generations"] = args.generations
    method = Method(name, settings, args.runs, args.seed)
    if args.front and (name, args.objective) != ("auto", "total"):
        raise InputError("--front goes with the objective total and the default method")
    usual = (60 if args.front else 15) if name == "auto" else math.inf
    time_limit = real_number(
        "--time-limit", usual if args.time_limit is None else args.time_limit, 0
    )
    with printed_warnings() as warnings:
        files = StudyFiles(args, args.fixed, args.movable)
        study = files.study()
        step = files.rules.segment or default_step(study, name)
        if args.save_problem:
            problem = problem_json(problem_of(study, step))
            write_atomically(args.save_problem, problem, inputs=files.inputs)
        configure_jax()
        with progress_bar("planning") as progress:
            outcome = find_plan(
                study, step, args.objective, time_limit, progress, method, front=args.front
            )
        if outcome.comparison:
            _warn_of_losses(outcome.comparison, args.movable)
    if outcome.comparison:
        files.hand_over(PlanReport(files.title, outcome.comparison, outcome, warnings))
    else:
        if args.json:
            print(json.dumps(plan_document(study, None, outcome, warnings), indent=2))
        else:
            print(f"No plan ({outcome.status}): {outcome.reason}.")
        if files.outputs:
            print(f"fapsc: not written: {listed(list(map(str, files.outputs)))}", file=sys.stderr)
    return 130 if outcome.interrupted else 0 if outcome.comparison else 1


def _warn_of_losses(comparison: Comparison, path: str) -> None:
    """A figure can get worse for the sake of the objective or of a rule; say which."""
    before, after = comparison.before, comparison.after
    figures = (
        ("worst", before.worst_ci, after.worst_ci, "--objective largest-then-total"),
        ("mean", before.mean_ci, after.mean_ci, "--objective total"),
    )
    for name, old, new, remedy in figures:
        if new < old - 0.005:
            why = f"{remedy} puts it first"
            if before.violations:
                why = f"today's frequencies break a rule ({before.violations[0]})"
            warn(path, f"the {name} C/I is lower than today's; {why}")

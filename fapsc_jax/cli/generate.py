"""Write a random problem, or a bundled one, as JSON.

uniform: a full band, entries 1..top      slack:  carriers fill 85% of the band
holes:   30% of the entries forbidden     blocks: constant for each pair of carriers

Bundled: paper-1, and standin-2 to standin-9. The stand-ins have the sizes of the paper's
problems 2-9 but our own matrices, so their costs cannot be compared with the published ones.

Examples:
  fapsc generate slack --carriers 20 --segments 100 --seed 7 -o slack.json
  fapsc generate paper-1
"""

import argparse

from fapsc_jax.files.output import write_atomically
from fapsc_jax.io.matrices.problems import problem_json
from fapsc_jax.problem.catalog import NAMES, bundled
from fapsc_jax.problem.errors import InputError, one_of
from fapsc_jax.problem.generator import KINDS, generate

_OPTIONS = {
    "carriers": ("N", "default: 10"),
    "segments": ("M", "default: 4 for each carrier"),
    "top": ("TOP", "the largest entry (default: 1000)"),
    "longest": ("L", "the longest carrier (default: 8, or twice the mean length if that is more)"),
    "seed": ("S", "default: 0"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help=f"{', '.join(KINDS)}, or a bundled name")
    for name, (metavar, text) in _OPTIONS.items():
        parser.add_argument(f"--{name}", type=int, metavar=metavar, help=text)
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def main(args: argparse.Namespace) -> int:
    given = {name: value for name in _OPTIONS if (value := getattr(args, name)) is not None}
    if one_of("kind", args.kind, KINDS + NAMES) in KINDS:
        carriers = given.pop("carriers", 10)
        problem = generate(args.kind, carriers, given.pop("segments", 4 * carriers), **given)
    elif given:
        raise InputError(f"{args.kind} is fixed, and takes no --{next(iter(given))}")
    else:
        problem = bundled(args.kind)
    if args.output:
        write_atomically(args.output, problem_json(problem))
    else:
        print(problem_json(problem), end="")
    return 0

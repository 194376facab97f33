"""The flags that `plan` and `check` share: rules, the interference model and outputs."""

import argparse
from pathlib import Path
from typing import Any

from fapsc_jax.files.output import check_output
from fapsc_jax.io.carriers.rules import Rules, load_rules
from fapsc_jax.io.carriers.studies import Source, load_study, source
from fapsc_jax.io.tables.grid import Reading
from fapsc_jax.planning.model import Study
from fapsc_jax.report.frequencies import PLAN_SUFFIXES, PlanReport


def add_study_flags(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the flags, and return those that only make sense for carrier lists."""
    parser.add_argument("--json", action="store_true", help="print one JSON object, not a table")
    rules = parser.add_argument_group("rules (a bare number is in MHz; or write 250kHz, 3.7GHz)")
    model = parser.add_argument_group("interference")
    rule, figure = rules.add_argument, model.add_argument
    span: dict[str, Any] = {"action": "append", "metavar": "LOW-HIGH[:POL]"}
    return [
        parser.add_argument(
            "-o",
            "--output",
            type=Path,
            action="append",
            metavar="FILE",
            help=f"also write the plan or its pictures ({', '.join(PLAN_SUFFIXES)}); repeatable",
        ),
        rule("--rules", type=Path, metavar="FILE", help="a TOML file with keys named as the flags"),
        rule("--band", metavar="LOW-HIGH", help="band edges (default: what the two lists span)"),
        rule("--guard", metavar="WIDTH", help="least gap between movable carriers (default: 0)"),
        rule("--block", help="keep out of this range; repeatable", **span),
        rule("--transponder", help="each carrier lies within one; repeatable", **span),
        rule("--pin", action="append", metavar="NAME", help="do not move this carrier; repeatable"),
        rule("--range", action="append", metavar="NAME=LOW-HIGH", help="confine one; repeatable"),
        rule("--min-ci", metavar="DB", help="least C/I of a carrier with no figure of its own"),
        rule("--max-moves", metavar="K", help="move at most this many carriers"),
        rule("--max-shift", metavar="WIDTH", help="longest move of one with no figure of its own"),
        rule(
            "--no-sharing",
            dest="sharing",
            action="store_false",
            default=None,
            help="keep movable carriers apart even on opposite polarisations",
        ),
        figure("--ci-table", metavar="FILE", help="C/I in dB for each pair, in place of powers"),
        figure("--isolation", metavar="DB", help=f"between systems (default: {Rules.isolation:g})"),
        figure("--xpd", metavar="DB", help=f"more if cross-polar (default: {Rules.xpd:g})"),
        figure("--roll-off", metavar="A", help=f"if a list has none (default: {Rules.roll_off:g})"),
    ]


class StudyFiles:
    """The files of one command. Outputs are checked at once, so that no search is wasted."""

    def __init__(self, args: argparse.Namespace, *names: str) -> None:
        reading = Reading(encoding=args.encoding, decimal=args.decimal)
        self.sources: list[Source] = [source(name, reading) for name in names]
        self._table = source(args.ci_table, reading) if args.ci_table else None
        self._inputs = [each.path for each in (*self.sources, self._table) if each]
        self._inputs += filter(None, [args.rules, getattr(args, "config", None)])
        self.inputs = self._inputs
        self.outputs: list[Path] = args.output or []
        for path in self.outputs:
            check_output(path, self._inputs, PLAN_SUFFIXES)
        self.rules = load_rules(args.rules, vars(args))
        self._as_json = args.json

    def study(self) -> Study:
        return load_study(self.sources[0], self.sources[1], self._table, self.rules)

    @property
    def title(self) -> str:
        fixed, movable = (each.reading.sheet or each.path.stem for each in self.sources[:2])
        return f"Frequency plan: {movable} beside {fixed}"

    def hand_over(self, report: PlanReport) -> None:
        """Neither a closed pipe nor a full disk may cost the other copy of the plan."""
        try:
            print(report.json() if self._as_json else report.text(), flush=True)
        finally:
            for path in self.outputs:
                report.write(path, self._inputs)

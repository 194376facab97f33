"""Put two carrier lists, a C/I table and the rules together, and say what was assumed."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fapsc_jax.files.messages import warn
from fapsc_jax.io.carriers.couplings import load_coupling
from fapsc_jax.io.carriers.lists import as_listed, carrier_named, load_carriers
from fapsc_jax.io.carriers.rules import Rules
from fapsc_jax.io.tables.grid import Reading
from fapsc_jax.planning.defaults import default_band
from fapsc_jax.planning.interference import coupling_from_powers, have_powers
from fapsc_jax.planning.model import Carrier, Stretch, Study, listed, mhz
from fapsc_jax.problem.errors import InputError, shown


class Source(NamedTuple):
    path: Path
    reading: Reading


def source(text: str, reading: Reading) -> Source:
    """`FILE`, or `BOOK.xlsx:SHEET`."""
    book, _, sheet = text.rpartition(":")
    if not Path(text).exists() and Path(book).is_file():
        return Source(Path(book), replace(reading, sheet=sheet))
    return Source(Path(text), reading)


def load_study(fixed: Source, movable: Source, ci_table: Source | None, rules: Rules) -> Study:
    """With no band among the rules, the band is what the two lists span."""
    lists = [load_carriers(*side, rules.roll_off) for side in (fixed, movable)]
    theirs, ours = lists[0].carriers, _with_rules(lists[1].carriers, rules)
    band = rules.band or default_band(theirs, ours)
    if not any(band.low < c.today.high and c.today.low < band.high for c in theirs):
        warn(fixed.path, f"no fixed carrier lies in the band, {band}; check the units")
    if outside := [c.name for c in ours if not band.low <= c.centre <= band.high]:
        warn(movable.path, f"outside the band, {band}, today: {listed(outside)}")

    notes = [f"Band {band}" + ("" if rules.band else ": what the two lists span (--band)")]
    if any(side.assumed_roll_off for side in lists):
        notes.append(f"Roll-off {rules.roll_off:g} where a list has only symbol rates (--roll-off)")
    if ci_table:
        coupling = load_coupling(*ci_table, theirs, ours)
        notes.append(f"C/I from {ci_table.path.name}, scaled by each overlap")
    else:
        coupling = coupling_from_powers(theirs, ours, rules.isolation, rules.xpd)
        notes += _model_notes(theirs, ours, rules)
        for side, carriers in ((fixed, theirs), (movable, ours)):
            if carriers[0].power is not None and not have_powers(theirs, ours):
                warn(side.path, "its powers are not used, since the other list has none")
    return Study(
        fixed=theirs,
        movable=ours,
        coupling=coupling,
        band=band,
        guard=rules.guard,
        blocked=rules.block,
        transponders=rules.transponder,
        sharing=rules.sharing,
        assumptions=(*notes, *_rule_notes(ours, rules)),
        max_moves=rules.max_moves,
    )


def _with_rules(carriers: tuple[Carrier, ...], rules: Rules) -> tuple[Carrier, ...]:
    by_name = {carrier.name: carrier for carrier in carriers}

    def named(text: str) -> Carrier:
        """By its name or else by its centre in MHz, which suits a list with no names."""
        [name] = as_listed([text], carriers)
        there = [c.name for c in carriers if mhz(c.centre) == name and name not in by_name]
        return by_name[there[0] if len(there) == 1 else carrier_named(name, list(by_name))]

    for carrier in map(named, rules.pin):
        by_name[carrier.name] = replace(carrier, pinned=True)
    for name, stretch in rules.range:
        carrier = named(name)
        own = carrier.range or stretch
        both = Stretch(max(own.low, stretch.low), min(own.high, stretch.high))
        if both.low >= both.high:
            raise InputError(f"{shown(name)} has two ranges that do not meet: {own} and {stretch}")
        by_name[carrier.name] = replace(carrier, range=both)
    return tuple(
        replace(
            carrier,
            min_ci=rules.min_ci if carrier.min_ci is None else carrier.min_ci,
            max_shift=rules.max_shift if carrier.max_shift is None else carrier.max_shift,
        )
        for carrier in by_name.values()
    )


def _model_notes(
    fixed: tuple[Carrier, ...], movable: tuple[Carrier, ...], rules: Rules
) -> list[str]:
    powers = "the lists' powers" if have_powers(fixed, movable) else "equal power densities"
    notes = [f"Flat spectra, {powers} and {rules.isolation:g} dB of isolation (--isolation)"]
    theirs, ours = ({carrier.polarisation for carrier in side} for side in (fixed, movable))
    pairs = {"".join(sorted(a + b)) for a in theirs for b in ours}
    if pairs & {"HV", "LR"}:
        notes.append(f"{rules.xpd:g} dB more between opposite polarisations (--xpd)")
    if pairs & {"HL", "HR", "LV", "RV"}:
        notes.append("3.01 dB more between linear and circular polarisation")
    return notes


def _rule_notes(movable: tuple[Carrier, ...], rules: Rules) -> list[str]:
    notes = [f"Guard band {mhz(rules.guard)} MHz (--guard)"]
    used = {carrier.polarisation for carrier in movable}
    if used >= {"H", "V"} or used >= {"L", "R"}:
        may = "may share frequencies (--no-sharing)" if rules.sharing else "are kept apart"
        notes.append(f"Movable carriers on opposite polarisations {may}")
    lists = {
        "Blocked": list(map(str, rules.block)),
        "Transponders": list(map(str, rules.transponder)),
        "Pinned": [c.name for c in movable if c.pinned],
        "Ranges": [f"{c.name} in {c.range}" for c in movable if c.range],
        "Least C/I": [f"{c.name} {c.min_ci:g} dB" for c in movable if c.min_ci != rules.min_ci],
        "Longest shift": [
            f"{c.name} {mhz(c.max_shift)} MHz"
            for c in movable
            if c.max_shift is not None and c.max_shift != rules.max_shift
        ],
    }
    if rules.max_moves is not None:
        notes.append(f"At most {rules.max_moves} of the carriers may move (--max-moves)")
    if rules.max_shift is not None:
        lists["Longest shift"].insert(0, f"{mhz(rules.max_shift)} MHz")
    if rules.min_ci is not None:
        lists["Least C/I"].insert(0, f"{rules.min_ci:g} dB")
    return notes + [f"{title}: {listed(items)}" for title, items in lists.items() if items]

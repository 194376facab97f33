"""Receivers' tuning lists as tables: satellites.xml, dvbv5 and legacy scan tables, and .ini."""

import re
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from fapsc_jax.files.messages import warn
from fapsc_jax.io.tables.grid import loosely
from fapsc_jax.io.tables.rows import BREAK, Row
from fapsc_jax.planning.model import listed
from fapsc_jax.problem.errors import InputError, shown

_POLARISATIONS = {"0": "H", "1": "V", "2": "L", "3": "R", "OFF": "both"}
_XML_ROLL_OFFS = {"0": "35", "1": "25", "2": "20"}
_ROLL_OFFS = ("35", "25", "20", "15", "10", "5")
_SCAN_LINE = re.compile(r"(?m)^[ \t]*S[12]?[ \t]+\d{7,8}[ \t]+[HVLRhvlr][ \t]+\d")
_MOST_NAMES = 400


class _Entry(NamedTuple):
    line: int
    frequency: str = ""
    polarisation: str = ""
    rate: str = ""
    roll_off: str = ""  # percent
    name: str = ""


def read_tuning_list(path: Path, text: str, satellite: str | None) -> list[Row]:
    """A header and rows numbered by their lines; nothing if the text is in no such format."""
    units = "kHz", "sps"
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    if text.lstrip().startswith("<") and re.search(r"<(satellites|sat)[\s>]", text):
        entries = _pick(_satellites(text), satellite)
    elif re.search(r"(?im)^[ \t]*\[DVB\]\s*^[ \t]*\d+ *=", text):
        entries, units = _ini(path, lines), ("MHz", "ksps")
    elif re.search(r"(?im)^[ \t]*FREQUENCY *= *\d", text) and re.search(r"(?m)^[ \t]*\[", text):
        entries = _dvbv5(path, lines)
    elif _is_scan_table(lines):
        entries = _scan_table(path, lines)
    else:
        return []
    _left_out(path, [entry.line for entry in entries if entry.rate == "0"], "has no symbol rate")
    headings = f"frequency ({units[0]})", "polarisation", f"symbol rate ({units[1]})"
    rows = [Row(0, BREAK.join([*headings, "roll-off (%)", "service"]))]
    for line, frequency, polarisation, rate, roll_off, name in entries:
        if rate != "0":
            letter = _POLARISATIONS.get(polarisation.upper(), polarisation)
            cells = frequency, letter, rate, f"{roll_off}%" * (roll_off in _ROLL_OFFS), name
            rows.append(Row(max(line, rows[-1].number + 1), BREAK.join(cells)))
    if len(rows) == 1:
        raise InputError("is a tuning list with no satellite carriers")
    return rows


def _left_out(path: Path, lines: list[int], why: str) -> None:
    if lines:
        warn(path, f"what {why} was left out: line {listed(list(map(str, lines)))}")


def _satellites(text: str) -> list[tuple[str, list[_Entry]]]:
    satellites: list[tuple[str, list[_Entry]]] = []
    parser = expat.ParserCreate()

    def start(tag: str, values: dict[str, str]) -> None:
        if tag == "sat":
            satellites.append((values.get("name", ""), []))
        elif tag == "transponder" and satellites:
            keys = "frequency", "polarization", "symbol_rate", "rolloff"
            frequency, letter, rate, code = (values.get(key, "").strip() for key in keys)
            entry = _Entry(parser.CurrentLineNumber, frequency, letter, rate)
            satellites[-1][1].append(entry._replace(roll_off=_XML_ROLL_OFFS.get(code, "")))

    def refuse(*_: object) -> None:
        raise InputError("declares an XML entity; entities are refused, so write its text out")

    parser.StartElementHandler = start
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"is not valid XML: {error}") from None
    return satellites


def _pick(satellites: list[tuple[str, list[_Entry]]], wanted: str | None) -> list[_Entry]:
    """By its name, or by a part of it that no other name has."""
    found = satellites
    if wanted is not None:
        found = [sat for sat in satellites if loosely(sat[0]) == loosely(wanted)]
        part = re.compile(rf"(?<![\w.]){re.escape(loosely(wanted))}(?!\w)")
        found = found or [sat for sat in satellites if part.search(loosely(sat[0]))]
    if len({name for name, _ in found}) == 1 or not satellites:
        return [entry for _, entries in found for entry in entries]
    names = listed([repr(name) for name, _ in found or satellites], _MOST_NAMES)
    cause = f"has {len(found) or 'no'} satellites" + (f" named {shown(wanted)}" if wanted else "")
    raise InputError(f"{cause}; pick one as FILE:NAME from {names}")


def _ini(path: Path, lines: list[tuple[int, str]]) -> list[_Entry]:
    """Under [DVB], `0=count` and then `n=MHz,polarisation,ksps,…`."""
    entries, section, count = [], "", ""
    if sum(line.upper() == "[DVB]" for _, line in lines) > 1:
        raise InputError("has several [DVB] sections; keep one satellite in a file")
    for number, line in lines:
        key, _, value = (part.strip() for part in line.partition("="))
        if line.startswith("["):
            section = line.upper()
        elif section == "[DVB]" and key == "0":
            count = value
        elif section == "[DVB]" and not line.startswith((";", "#")):
            fields = [field.strip(' \t"') for field in re.split("[,;]", value)]
            if len(fields) < 3:
                raise InputError(f"line {number}: {shown(line)} is not like 1=11910,H,27500")
            entries.append(_Entry(number, *fields[:3]))
    if count not in ("", str(len(entries))):
        warn(path, f"says that it has {count} carriers, but has {len(entries)}")
    return entries


def _dvbv5(path: Path, lines: list[tuple[int, str]]) -> list[_Entry]:
    sections: list[tuple[int, str, dict[str, str]]] = []
    for number, line in lines:
        key, is_pair, value = (part.strip() for part in line.partition("#")[0].partition("="))
        if line.startswith("["):
            sections.append((number, line[1:].rpartition("]")[0], {}))
        elif is_pair and sections:
            if key.upper() == "FREQUENCY" and "FREQUENCY" in sections[-1][2]:
                raise InputError(f"line {number}: a second FREQUENCY; is a [CHANNEL] missing?")
            sections[-1][2][key.upper()] = value
    entries, others = [], []
    for number, name, values in sections:
        system = values.get("DELIVERY_SYSTEM", "DVBS").upper().replace("-", "")
        if re.search("DVBS|ISDBS|DSS|TURBO", system):
            keys = "FREQUENCY", "POLARIZATION", "SYMBOL_RATE", "ROLLOFF"
            entry = _Entry(number, *(values.get(key, "") for key in keys))
            entries.append(entry._replace(name=name * (name.upper() != "CHANNEL")))
        else:
            others.append(number)
    _left_out(path, others, "is not for a satellite")
    return entries


def _is_scan_table(lines: list[tuple[int, str]]) -> bool:
    """A table whose carriers are named S1 and S2 has a header first."""
    first = next((line for _, line in lines if not line.startswith("#")), "")
    return bool(_SCAN_LINE.match(first))


def _scan_table(path: Path, lines: list[tuple[int, str]]) -> list[_Entry]:
    """`S kHz polarisation sps FEC`, and for S2 a roll-off and a modulation."""
    entries, others = [], []
    for number, line in lines:
        system, *fields = line.partition("#")[0].split() or [""]
        if system in ("S", "S1", "S2"):
            roll_off = next((field for field in fields[4:6] if field in _ROLL_OFFS), "")
            entries.append(_Entry(number, *fields[:3])._replace(roll_off=roll_off))
        elif system:
            others.append(number)
    _left_out(path, others, "is not for a satellite")
    return entries

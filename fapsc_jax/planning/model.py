"""Carriers, rules and the study that holds them. Frequencies are whole hertz, so sums are exact."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

OPPOSITE = {"H": "V", "V": "H", "L": "R", "R": "L"}

MAX_HERTZ = 10**12


def mhz(hertz: float) -> str:
    """In MHz, with every digit that counts and no other."""
    return f"{hertz / 1e6:.6f}".rstrip("0").rstrip(".")


class Stretch(NamedTuple):
    """A range of frequencies, on one polarisation or, if that is empty, on all."""

    low: int = 0
    high: int = MAX_HERTZ
    polarisation: str = ""

    def shuts_out(self, polarisation: str) -> bool:
        """As a block. A carrier of unknown polarisation keeps out of every block."""
        return not polarisation or self.carries(polarisation)

    def carries(self, polarisation: str) -> bool:
        """As a transponder."""
        return self.polarisation in ("", polarisation)

    def __str__(self) -> str:
        if self.high == MAX_HERTZ:
            return f"{mhz(self.low)} MHz and up"
        if self.low == 0 and not self.polarisation:
            return f"{mhz(self.high)} MHz and below"
        return f"{mhz(self.low)}–{mhz(self.high)} MHz {self.polarisation}".rstrip()


@dataclass(frozen=True)
class Carrier:
    """One carrier as it is today, with the rules that hold for it alone."""

    name: str
    centre: int
    bandwidth: int  # even, so that the edges are whole too
    polarisation: str = ""  # a key of OPPOSITE, or empty if unknown
    power: float | None = None  # dBW
    pinned: bool = False
    range: Stretch | None = None
    min_ci: float | None = None  # dB
    rows: tuple[int, ...] = ()  # where its list gives it
    max_shift: int | None = None  # how far its centre may move
    symbol_rate: float | None = None  # symbols a second, if its list gives it
    roll_off: float | None = None  # if its list gives it
    dish: float | None = None  # metres, of the station that receives it
    uplink_power: float | None = None  # dBW into the dish that sends it
    uplink_dish: float | None = None  # metres

    def at(self, centre: int) -> Stretch:
        return Stretch(centre - self.bandwidth // 2, centre + self.bandwidth // 2)

    @property
    def today(self) -> Stretch:
        return self.at(self.centre)


@dataclass(frozen=True, eq=False)
class Study:
    """Everything that defines a planning task.

    `coupling` (movable, fixed) is the linear I/C when the narrower of two carriers lies wholly
    within the wider. Infinity says that they may not overlap.
    """

    fixed: tuple[Carrier, ...]
    movable: tuple[Carrier, ...]
    coupling: np.ndarray
    band: Stretch
    guard: int = 0
    blocked: tuple[Stretch, ...] = ()
    transponders: tuple[Stretch, ...] = ()
    sharing: bool = True  # whether opposite polarisations may use the same frequencies
    assumptions: tuple[str, ...] = ()  # in words, for whoever gets the plan
    max_moves: int | None = None

    @property
    def today(self) -> np.ndarray:
        """(movable,) centres."""
        return np.array([carrier.centre for carrier in self.movable], dtype=np.int64)

    @property
    def bandwidths(self) -> np.ndarray:
        return np.array([carrier.bandwidth for carrier in self.movable], dtype=np.int64)


def exclusive(carriers: tuple[Carrier, ...], sharing: bool = True) -> np.ndarray:
    """(N, N) bool: the pairs of one system's carriers that may not overlap."""
    own = np.array([carrier.polarisation for carrier in carriers])
    other = np.array([OPPOSITE.get(carrier.polarisation, "?") for carrier in carriers])
    return ~((own[:, None] == other) & sharing) & ~np.eye(len(carriers), dtype=bool)


def clearances(centres: np.ndarray, bandwidths: np.ndarray) -> np.ndarray:
    """(N, N) hertz between each pair's nearest edges; negative where they overlap."""
    return np.abs(centres[:, None] - centres) - (bandwidths[:, None] + bandwidths) // 2


def ci_db(ratio: float) -> float:
    """C/I in dB from linear I/C. No interference gives infinity."""
    return -10 * math.log10(ratio) + 0.0 if ratio > 0 else math.inf


def listed(items: list[str], most: int = 12) -> str:
    """'a, b and c', cut short if there are many."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))

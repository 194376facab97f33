"""Raised-cosine spectra and their overlap. A flat spectrum is one with no roll-off."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fapsc_jax.planning.model import Carrier, Model


class Spectra(NamedTuple):
    """Each is 1 up to `top` hertz from its centre, and falls as a cosine to 0 at `foot`."""

    top: np.ndarray
    foot: np.ndarray

    @property
    def rate(self) -> np.ndarray:
        """∫ R df: the symbol rate, or the bandwidth of a flat spectrum."""
        return self.top + self.foot

    @property
    def received(self) -> np.ndarray:
        """∫ R² df: what a carrier's matched filter passes of the carrier itself."""
        return self.rate - (self.foot - self.top) / 4

    def take(self, index: int | np.ndarray | tuple[slice, None]) -> "Spectra":
        return Spectra(self.top[index], self.foot[index])


def spectra_of(carriers: Sequence[Carrier], model: Model) -> Spectra:
    """In whole hertz, so that carriers which only touch overlap by exactly 0."""
    if model.spectrum == "flat":
        halves = np.array([carrier.bandwidth // 2 for carrier in carriers], dtype=float)
        return Spectra(halves, halves)
    rates, roll_offs = np.array([_rate_and_roll_off(c, model.roll_off) for c in carriers]).T
    top, foot = np.rint(rates * (1 - roll_offs) / 2), np.rint(rates * (1 + roll_offs) / 2)
    return Spectra(top, np.maximum(foot, 1))


def _rate_and_roll_off(carrier: Carrier, usual: float) -> tuple[float, float]:
    rate, roll_off = carrier.symbol_rate, carrier.roll_off
    if roll_off is None:
        # The usual figure must not make a carrier wider than its list says.
        roll_off = usual if rate is None else min(usual, max(carrier.bandwidth / rate - 1, 0))
    return rate or carrier.bandwidth / (1 + roll_off), roll_off


def overlap(one: Spectra, other: Spectra, offset: np.ndarray | int) -> np.ndarray:
    """∫ R₁(f) R₂(f − offset) df in hertz. The arguments broadcast.

    A raised cosine is a box as wide as its symbol rate, with its edges smoothed. Two boxes overlap
    by a trapezium in the offset, and the smoothing only rounds that trapezium's four corners.
    """
    distance, rates = np.abs(offset), (one.rate, other.rate)
    outer, narrower = (rates[0] + rates[1]) / 2, np.minimum(*rates)
    shared = np.minimum(outer - distance, narrower).clip(0)
    if (one.foot == one.top).all() and (other.foot == other.top).all():
        return shared
    skirts = one.foot - one.top, other.foot - other.top
    mean, spread, _ = np.broadcast_arrays(sum(skirts) / 2, abs(skirts[0] - skirts[1]) / 2, shared)
    inner = outer - narrower
    for corner, sign in ((outer, 1), (inner, -1), (-inner, -1), (-outer, 1)):
        depth = mean - np.abs(distance - corner)
        if (near := depth > 0).any():
            shared[near] += sign * _rounding(depth[near], mean[near], spread[near])
    return shared.clip(0)


def _rounding(depth: np.ndarray, mean: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """What skirts of widths `mean` ± `spread` add to a corner, `depth` hertz after they meet."""
    # The formula is 0/0 for equal skirts and for none. This changes it by a part in 10¹⁰.
    spread = spread.clip(1e-5 * mean, (1 - 1e-12) * mean)
    wide, narrow = mean + spread, mean - spread
    added = _skirts(depth, wide, narrow)
    past = depth > narrow  # the narrow skirt has ended, and its cosine is cancelled from there
    added[past] += _skirts(depth[past] - narrow[past], wide[past], narrow[past])
    return added


def _skirts(depth: np.ndarray, wide: np.ndarray, narrow: np.ndarray) -> np.ndarray:
    """∫ sin²(t / 2a) sin²((depth − t) / 2b) dt from 0 to `depth`; a and b are the widths over π."""
    a, b = wide / np.pi, narrow / np.pi
    aa, bb = a * a, b * b
    return (depth - (aa * a * np.sin(depth / a) - bb * b * np.sin(depth / b)) / (aa - bb)) / 4

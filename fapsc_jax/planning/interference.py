"""The interference model: flat spectra, summed in linear power. docs/planning.md states it."""

import numpy as np

from fapsc_jax.planning.model import OPPOSITE, Carrier, Study


def coupling_from_powers(
    fixed: tuple[Carrier, ...], movable: tuple[Carrier, ...], isolation: float, xpd: float
) -> np.ndarray:
    """`Study.coupling` from figures in dB. Unless all have a power, all have the same density."""
    theirs = np.array([carrier.bandwidth for carrier in fixed], dtype=float)
    ours = np.array([[carrier.bandwidth] for carrier in movable], dtype=float)
    density_ratio = np.ones((len(movable), len(fixed)))
    if have_powers(fixed, movable):
        excess = np.array([c.power for c in fixed]) - np.array([[c.power] for c in movable])
        density_ratio = 10 ** (excess / 10) * ours / theirs
    kinds = ["", *OPPOSITE]
    received = np.array([[_received_share(a, b, xpd) for b in kinds] for a in kinds])
    pairs = np.ix_(*([kinds.index(c.polarisation) for c in side] for side in (movable, fixed)))
    covered = np.minimum(ours, theirs) / ours
    return density_ratio * covered * received[pairs] * 10 ** (-isolation / 10)


def have_powers(fixed: tuple[Carrier, ...], movable: tuple[Carrier, ...]) -> bool:
    return all(carrier.power is not None for carrier in (*fixed, *movable))


def _received_share(wanted: str, other: str, xpd: float) -> float:
    if wanted == other or not wanted or not other:
        return 1.0
    return 10 ** (-xpd / 10) if OPPOSITE[wanted] == other else 0.5  # linear against circular


def contributions(study: Study, centres: np.ndarray) -> np.ndarray:
    """(movable, fixed) linear I/C, pair by pair, with the movable carriers at `centres`."""
    low, high = _fixed_edges(study)
    widths = study.bandwidths[:, None]
    shared = np.minimum(centres[:, None] + widths // 2, high)
    shared -= np.maximum(centres[:, None] - widths // 2, low)
    return np.where(shared > 0, study.coupling, 0) * shared.clip(0) / np.minimum(widths, high - low)


def sweep(study: Study, centres: np.ndarray) -> np.ndarray:
    """(movable, M) linear I/C of each carrier at each of its (movable, M) ascending `centres`."""
    low, high = _fixed_edges(study)
    ratios = np.zeros(centres.shape)
    for i, width in enumerate(study.bandwidths.tolist()):
        # Only the few places where a pair overlaps are visited, not all K × M.
        first = np.searchsorted(centres[i], low - width // 2, side="right")
        counts = np.searchsorted(centres[i], high + width // 2, side="left") - first
        k = np.repeat(np.arange(len(low)), counts)
        j = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
        at = centres[i, j]
        shared = np.minimum(at + width // 2, high[k]) - np.maximum(at - width // 2, low[k])
        terms = study.coupling[i, k] * shared / np.minimum(width, (high - low)[k])
        ratios[i] = np.bincount(j, terms, minlength=centres.shape[1])
    return ratios


def _fixed_edges(study: Study) -> np.ndarray:
    return np.array([carrier.today[:2] for carrier in study.fixed], dtype=np.int64).T

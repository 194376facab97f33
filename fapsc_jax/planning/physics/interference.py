"""Linear I/C, summed over `links`: pair by pair for one plan, and along the band for the search."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from fapsc_jax.planning.model import Study
from fapsc_jax.planning.physics.links import Link, Side, links_of
from fapsc_jax.planning.physics.spectrum import Spectra, overlap


class Exchange(NamedTuple):
    """Each is (movable, fixed) linear I/C."""

    suffered: np.ndarray  # by the movable carrier, on both links
    uplink: np.ndarray  # the uplink's part of that
    caused: np.ndarray  # to the fixed carrier


def exchange(study: Study, centres: np.ndarray) -> Exchange:
    """With the movable carriers at (movable,) `centres`."""
    suffered, caused = links_of(study)
    uplink = _pairs(study, [link for link in suffered if link.is_uplink], centres)
    downlink = _pairs(study, [link for link in suffered if not link.is_uplink], centres)
    return Exchange(downlink + uplink, uplink, _pairs(study, caused, centres))


def sweep(study: Study, centres: np.ndarray) -> np.ndarray:
    """(movable, M) I/C of each carrier at each of its (movable, M) ascending `centres`."""
    return _along(study, links_of(study).suffered, centres)


def sweep_one(study: Study, i: int, centres: np.ndarray) -> np.ndarray:
    """(M,) as `sweep`, for carrier i alone."""
    ratios = np.zeros(len(centres))
    for link in links_of(study).suffered:
        places = centres + (link.ours.centres[i] - study.movable[i].centre)
        k, j, shared = _overlaps(link.ours.spectra.take(i), places, link.theirs)
        ratios += np.bincount(j, link.weights[i, k] * shared, len(places)) * _gain(link, i, places)
    return ratios


def sweep_harm(study: Study, centres: np.ndarray) -> np.ndarray:
    """As `sweep`, but the I/C that each carrier adds to the fixed ones, summed over them."""
    return _along(study, links_of(study).caused, centres)


def _pairs(study: Study, links: list[Link], centres: np.ndarray) -> np.ndarray:
    terms = np.zeros(study.coupling.shape)
    for link in links:
        ours, theirs = link.ours, link.theirs
        places = ours.centres + (centres - study.today)
        reach = ours.spectra.foot[:, None] + theirs.spectra.foot
        i, k = np.nonzero(np.abs(places[:, None] - theirs.centres) < reach)
        shared = overlap(
            ours.spectra.take(i), theirs.spectra.take(k), places[i] - theirs.centres[k]
        )
        terms[i, link.columns[k]] += link.weights[i, k] * shared * _gain(link, i, places[i])
    return terms


def _along(study: Study, links: list[Link], centres: np.ndarray) -> np.ndarray:
    """Alike carriers are computed once, which also gives them the same figures to the last bit."""
    table, today = np.zeros(centres.shape), study.today
    traits = [x for link in links for x in (*link.ours.spectra, link.ours.centres - today)]
    shapes = zip(*traits, (row.tobytes() for row in centres), strict=True)
    for shaped in _groups(range(len(centres)), shapes):
        first, known = shaped[0], {}
        for link in links:
            own, theirs = link.ours.spectra.take(first), link.theirs
            translation = link.ours.centres[first] - today[first]
            # An uplink most often overlaps just as its downlink does.
            key = np.hstack([*own, *theirs.spectra, theirs.centres - translation]).tobytes()
            places = centres[first] + translation
            if key not in known:
                known[key] = _overlaps(own, places, theirs)
            k, j, shared = known[key]
            for same_dish in _groups(shaped, link.ours.dishes[shaped]):
                gain = _gain(link, same_dish[0], places)
                for alike in _groups(same_dish, (link.weights[i].tobytes() for i in same_dish)):
                    terms = link.weights[alike[0]][k] * shared
                    table[alike] += gain * np.bincount(j, terms, minlength=len(places))
    return table


def _overlaps(own: Spectra, places: np.ndarray, theirs: Side) -> tuple[np.ndarray, ...]:
    """Each fixed carrier and place at which one spectrum overlaps it, and by how much.

    They are few beside all K × M.
    """
    reach = (own.foot + theirs.spectra.foot).astype(np.int64)
    first = places.searchsorted(theirs.centres - reach, side="right")
    counts = places.searchsorted(theirs.centres + reach, side="left") - first
    k = np.repeat(np.arange(len(counts)), counts)
    j = np.arange(len(k)) + np.repeat(first - (counts.cumsum() - counts), counts)
    return k, j, overlap(own, theirs.spectra.take(k), places[j] - theirs.centres[k])


def _gain(link: Link, i: int | np.ndarray, places: np.ndarray) -> np.ndarray | float:
    return 10 ** (link.dish_gain(link.ours.dishes[i], places) / 10) if link.dish_gain else 1.0


def _groups(members: Iterable[int], keys: Iterable[Hashable]) -> Iterable[list[int]]:
    groups = defaultdict(list)
    for member, key in zip(members, keys, strict=True):
        groups[key].append(member)
    return groups.values()

"""Small studies, written in MHz."""

import numpy as np
from hypothesis import strategies as st

from fapsc_jax.planning.model import Carrier, Model, Stretch, Study
from fapsc_jax.planning.physics.links import coupling_from_powers

_GAUSS = np.polynomial.legendre.leggauss(16)


def hertz(mhz):
    return round(mhz * 10**6)


def stretch(low, high, polarisation=""):
    return Stretch(hertz(low), hertz(high), polarisation)


def carrier(name, centre, bandwidth, polarisation="", **rest):
    return Carrier(name, hertz(centre), hertz(bandwidth), polarisation, **rest)


def study(fixed, movable, band, model=None, **rules):
    fixed, movable = tuple(fixed), tuple(movable)
    model = Model(xpd=10)._replace(**(model or {}))
    coupling = coupling_from_powers(fixed, movable, 20, model)
    return Study(fixed, movable, coupling, stretch(*band), model=model, **rules)


@st.composite
def small_studies(draw):
    """Up to three movable carriers in 100–108 MHz, on a 1 MHz grid or off it, with any rules."""
    places = st.integers(2, 30).map(lambda quarters: 100 + quarters / 4)
    letters = st.sampled_from(["H", "H", "V", "L", ""])

    def rarely(values):
        return draw(values) if draw(st.integers(0, 4)) == 4 else None

    def span(least):
        return places.map(lambda low: stretch(low - 2, low + least - 2))

    def one(name, **rules):
        width, power = draw(st.sampled_from([0.5, 1, 1.3, 2])), draw(st.sampled_from([0, 3, 10]))
        return carrier(name, draw(places), width, draw(letters), power=power, **rules)

    movable = [
        one(
            name, pinned=bool(rarely(st.just(1))), range=rarely(span(4)), min_ci=rarely(st.just(22))
        )
        for name in "ABC"[: draw(st.integers(1, 3))]
    ]
    block = rarely(span(0.7))
    return study(
        [one(name) for name in "WXYZ"[: draw(st.integers(1, 4))]],
        movable,
        (100, 108),
        guard=rarely(st.just(300_000)) or 0,
        blocked=(block._replace(polarisation=draw(letters)),) if block else (),
        transponders=rarely(st.just((stretch(100, 103.6), stretch(104.1, 108, "H")))) or (),
        sharing=not rarely(st.just(1)),
    )


def integrated(rate, roll_off, other_rate, other_roll_off, offset):
    """∫ R₁(f) R₂(f − offset) df, by Gauss's rule between the points where either changes form."""

    def raised_cosine(f, rate, roll_off):
        into_skirt = np.abs(f) - rate * (1 - roll_off) / 2
        return (1 + np.cos(np.pi * np.clip(into_skirt / (rate * roll_off or 1e-9), 0, 1))) / 2

    shapes = ((0, rate, roll_off), (offset, other_rate, other_roll_off))
    cuts = np.unique(
        [c + r * (s + t * a) / 2 for c, r, a in shapes for s in (-1, 1) for t in (-1, 1)]
    )
    nodes, weights = _GAUSS
    halves = np.diff(cuts)[:, None] / 2
    f = cuts[:-1, None] + halves * (1 + nodes)
    product = raised_cosine(f, rate, roll_off) * raised_cosine(
        f - offset, other_rate, other_roll_off
    )
    return float((product * weights * halves).sum())

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fapsc_jax.planning.model import Model
from fapsc_jax.planning.physics.spectrum import overlap, spectra_of
from tests.planning.studies import carrier, integrated

SHAPED = Model("raised-cosine")
rates = st.sampled_from([64_000, 27_500_000, 27_500_020]) | st.integers(500, 2000).map(
    lambda n: n * 20_000
)
roll_offs = st.sampled_from([0, 0.1, 0.2, 0.4, 1])


def spectrum(rate, roll_off):
    return spectra_of([carrier("A", 100, 1, symbol_rate=rate, roll_off=roll_off)], SHAPED)


@given(rates, roll_offs, rates, roll_offs, st.floats(-1.1, 1.1))
@example(27_500_000, 0.2, 27_500_020, 0.2, 0.9)
def test_the_closed_form_equals_numerical_integration(
    rate, roll_off, other_rate, other_roll_off, x
):
    one, other = spectrum(rate, roll_off), spectrum(other_rate, other_roll_off)
    offset = round(x * (one.foot + other.foot).item())
    expected = integrated(rate, roll_off, other_rate, other_roll_off, offset)
    assert overlap(one, other, offset).item() == pytest.approx(expected, rel=1e-7, abs=1e-6)
    assert one.received.item() == pytest.approx(integrated(rate, roll_off, rate, roll_off, 0))


def test_carriers_that_touch_do_not_overlap_at_all():
    one = spectrum(27_500_000, 0.35)  # whose width is no exact product in floating point
    assert overlap(one, one, np.array([37_125_000, -37_125_000, 10**9])).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("given", "top", "foot"),
    [
        ({}, 12, 18),
        ({"roll_off": 0.5}, 6, 18),
        ({"symbol_rate": 20e6}, 8, 12),
        ({"symbol_rate": 33e6}, 15, 18),
        ({"symbol_rate": 30e6, "roll_off": 0.4}, 9, 21),
    ],
)
def test_what_a_list_leaves_out_follows_from_the_bandwidth(given, top, foot):
    found = spectra_of([carrier("A", 100, 36, **given)], SHAPED)
    assert (found.top.item(), found.foot.item()) == (top * 1e6, foot * 1e6)

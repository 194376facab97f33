import numpy as np
import pytest

from fapsc_jax.planning.physics.antenna import gain, isolation, peak_gain


@pytest.mark.parametrize(("angle", "dbi"), [(0, 41.48), (1, 36.00), (3, 20.07), (60, -10)])
def test_a_small_dish_in_ku_band(angle, dbi):
    assert gain(1.2, 11.7e9, 0.65, angle) == pytest.approx(dbi, abs=0.02)
    assert isolation(1.2, 11.7e9, 0.65, angle) == pytest.approx(41.48 - dbi, abs=0.02)


def test_the_gain_falls_from_the_peak_without_a_step():
    dishes = np.geomspace(0.1, 40, 40)
    angles = [0, *np.geomspace(1e-3, 180, 1500)]
    gains = np.array([gain(dishes, 11.7e9, 0.65, angle) for angle in angles])
    assert (gains[0] == peak_gain(dishes, 11.7e9, 0.65)).all()
    assert -0.5 < np.diff(gains, axis=0).min() <= np.diff(gains, axis=0).max() <= 0

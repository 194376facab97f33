import pytest

from fapsc_jax.planning.physics.geometry import Site, elevation, separation


@pytest.mark.parametrize(
    ("site", "degrees"), [(Site(0, 179), 2.356), (Site(45, 179), 2.224), (None, 2.2)]
)
def test_satellites_two_degrees_apart_across_the_date_line(site, degrees):
    assert separation(179, -179, site) == pytest.approx(degrees, abs=1e-3)


@pytest.mark.parametrize(
    ("site", "degrees"), [(Site(0, 10), 90), (Site(81.3, 10), 0), (Site(0, -71.3), 0)]
)
def test_elevation(site, degrees):
    assert elevation(10, site) == pytest.approx(degrees, abs=0.01)

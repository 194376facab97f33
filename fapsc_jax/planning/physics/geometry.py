"""Geostationary satellites as a site on a round Earth sees them. Angles are in degrees."""

import math
from typing import NamedTuple

import numpy as np

_EARTH, _ORBIT = 6_378.137, 42_164.17  # radii in km

USUAL_WIDENING = 1.1  # of an angle at the Earth's centre, when it is seen from the ground
WIDEST_SPACING = 2 * math.degrees(math.acos(_EARTH / _ORBIT))  # that any one site can see


class Site(NamedTuple):
    latitude: float  # north
    longitude: float  # east

    def __str__(self) -> str:
        return f"{abs(self.latitude):g}°{'NS'[self.latitude < 0]}, {east_or_west(self.longitude)}"


def east_or_west(longitude: float) -> str:
    return f"{abs(longitude):g}°{'EW'[longitude < 0]}"


def spacing(one: float, other: float) -> float:
    """The difference of two longitudes, the shorter way round."""
    return abs(math.remainder(one - other, 360))


def separation(one: float, other: float, site: Site | None) -> float:
    """The angle between the satellites at two longitudes, from a site or from a typical one."""
    if site is None:
        return USUAL_WIDENING * spacing(one, other)
    return _angle(_sight(site, one), _sight(site, other))


def elevation(orbit: float, site: Site) -> float:
    """How far above the horizon the satellite at this longitude stands."""
    return 90 - _angle(_sight(site, orbit), _direction(*site))


def _sight(site: Site, orbit: float) -> np.ndarray:
    return _ORBIT * _direction(0, orbit) - _EARTH * _direction(*site)


def _direction(latitude: float, longitude: float) -> np.ndarray:
    north, east = math.radians(latitude), math.radians(longitude)
    level = math.cos(north)
    return np.array([level * math.cos(east), level * math.sin(east), math.sin(north)])


def _angle(one: np.ndarray, other: np.ndarray) -> float:
    return math.degrees(math.atan2(np.linalg.norm(np.cross(one, other)), one @ other))

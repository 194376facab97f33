from dataclasses import replace

import numpy as np
import pytest

from fapsc_jax.planning.assessment import assess
from fapsc_jax.planning.model import ci_db
from tests.planning.studies import carrier, hertz, stretch, study


def levels(task):
    return [ci_db(ratio) for ratio in assess(task, task.today).ratios]


def test_decibels_against_arithmetic():
    # Into 10 W at 100–110 MHz come 4/20 of 100 W and 2/4 of 10 W less 10 dB: 20.5 W, and then
    # 20 dB of isolation leave 0.205 W. 10 log10(10 / 0.205) = 16.882 dB.
    fixed = [carrier("X", 116, 20, "H", power=20), carrier("Y", 100, 4, "V", power=10)]
    movable = [carrier("A", 105, 10, "H", power=10), carrier("B", 127, 2, "H", power=0)]
    assert levels(study(fixed, movable, (90, 130))) == [pytest.approx(16.882, abs=1e-3), np.inf]


def test_without_powers_densities_are_equal():
    movable = [carrier("A", 110, 2, "H"), carrier("B", 120, 4, "H"), carrier("C", 110, 2, "L")]
    found = levels(study([carrier("X", 110, 20, "H")], movable, (90, 130)))
    assert found == pytest.approx([20, 23.0103, 23.0103], abs=1e-4)


def test_a_table_figure_holds_when_the_narrower_carrier_is_covered():
    movable = [carrier("A", 110, 2), carrier("B", 110, 40), carrier("C", 120, 2)]
    task = replace(study([carrier("X", 110, 20)], movable, (0, 200)), coupling=np.full((3, 1), 0.1))
    assert levels(task) == pytest.approx([10, 10, 13.0103], abs=1e-4)


A, B = carrier("A", 102, 2, "H"), carrier("B", 106, 2, "H")


@pytest.mark.parametrize(
    ("changes", "centre", "kinds"),
    [
        ({}, 101, []),
        ({}, 100.999999, ["band"]),
        ({}, 104, []),
        ({}, 104.000001, ["overlap"]),
        ({"guard": 500_000}, 103.5, []),
        ({"guard": 500_000}, 103.6, ["guard"]),
        ({"movable": (A, replace(B, polarisation="V"))}, 106, []),
        ({"movable": (A, replace(B, polarisation="V")), "sharing": False}, 106, ["overlap"]),
        ({"movable": (A, replace(B, polarisation="L"))}, 106, ["overlap"]),
        ({"movable": (replace(A, pinned=True), B)}, 103, ["pinned"]),
        ({"movable": (replace(A, range=stretch(100, 103.5)), B)}, 103, ["range"]),
        ({"movable": (replace(A, min_ci=20), B)}, 109, []),
        ({"movable": (replace(A, min_ci=20.01), B)}, 109, ["C/I"]),
        ({"blocked": (stretch(103, 104),)}, 102, []),
        ({"blocked": (stretch(103, 104),)}, 102.1, ["blocked"]),
        ({"blocked": (stretch(103, 104, "V"),)}, 102.1, []),
        ({"transponders": (stretch(100, 103), stretch(103, 110))}, 103, ["transponder"]),
        ({"transponders": (stretch(100, 104, "V"), stretch(104, 110))}, 102, ["transponder"]),
        ({"coupling": np.full((2, 1), np.inf)}, 108.5, ["forbidden"]),
    ],
)
def test_each_rule_is_checked_to_the_hertz(changes, centre, kinds):
    task = replace(study([carrier("X", 109, 2, "H")], [A, B], (100, 110)), **changes)
    violations = assess(task, np.array([hertz(centre), B.centre])).violations
    assert [violation.split(":")[0] for violation in violations] == kinds
    assert all(" A " in violation for violation in violations)

import numpy as np
from hypothesis import given

from fapsc_jax.planning.assessment import assess
from fapsc_jax.planning.raster import Raster
from fapsc_jax.planning.settle import settle
from tests.planning.studies import carrier, hertz, small_studies, study


def test_like_carriers_do_not_cross():
    task = study([carrier("X", 106, 8)], [carrier("A", 104, 2), carrier("B", 108, 2)], (100, 112))
    crossed = np.array([hertz(111), hertz(101)])
    assert settle(Raster(task, hertz(1)), crossed).tolist() == [hertz(101), hertz(111)]


@given(small_studies())
def test_settling_keeps_a_plan_valid_and_nothing_gets_worse(task):
    raster, rows = Raster(task, 500_000), np.arange(len(task.movable))
    for starts in np.random.default_rng(0).integers(raster.segments, size=(15, len(rows))):
        before = assess(task, raster.centres[rows, starts])
        if not before.violations:
            after = assess(task, settle(raster, before.centres))
            assert not after.violations
            assert (after.ratios <= before.ratios * (1 + 1e-8)).all()
            assert (after.centres == task.today)[before.centres == task.today].all()

import numpy as np
import pytest
from hypothesis import given, settings

from fapsc_jax.planning import settle as settling
from fapsc_jax.planning.assessment import assess
from fapsc_jax.planning.raster import Raster
from tests.planning.studies import carrier, hertz, small_studies, study


def test_like_carriers_do_not_cross():
    task = study([carrier("X", 106, 8)], [carrier("A", 104, 2), carrier("B", 108, 2)], (100, 112))
    raster = Raster(task, hertz(1))
    ordered = settling.in_order(raster, raster.starts_of(np.array([hertz(111), hertz(101)])))
    assert raster.score(ordered).centres.tolist() == [hertz(101), hertz(111)]


def test_unlike_carriers_keep_their_order_in_a_full_stretch(monkeypatch):
    monkeypatch.setattr(settling, "_FEW_CARRIERS", 0)
    movable = [carrier("A", 101, 2), carrier("B", 105.5, 3)]
    raster = Raster(study([carrier("X", 105, 10)], movable, (100, 115)), hertz(1))
    crossed = raster.starts_of(np.array([hertz(114), hertz(111.5)]))
    settled = settling.settle(raster, crossed, raster.allowed, trade=True)
    assert raster.score(settled).centres.tolist() == [hertz(111), hertz(113.5)]


@pytest.mark.parametrize("trade", [False, True])
@settings(max_examples=40)
@given(small_studies())
def test_local_search_keeps_a_plan_valid_and_nothing_gets_worse(trade, task):
    raster, rows = Raster(task, 500_000), np.arange(len(task.movable))
    for starts in np.random.default_rng(0).integers(raster.segments, size=(8, len(rows))):
        before = assess(task, raster.centres[rows, starts])
        if not before.violations:
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(settling, "_FEW_CARRIERS", 0)
                after = raster.score(settling.settle(raster, starts, raster.allowed, trade))
            assert after.total <= before.total * (1 + 1e-4)
            if not trade:
                assert (np.sort(after.ratios) <= np.sort(before.ratios) * (1 + 1e-8)).all()
                assert (after.centres == task.today).sum() >= (before.centres == task.today).sum()

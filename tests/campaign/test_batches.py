from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from fapsc_jax.campaign.batches import Hardware, plan_batches, runs_a_device
from fapsc_jax.campaign.config import parse_config


def study_of(runs, methods):
    config = {"problems": ["paper-1", "standin-3"], "methods": methods, "runs": runs}
    return parse_config(config, Path()).study


@given(
    st.integers(1, 70),
    st.sets(st.integers(1, 280)),
    st.builds(Hardware, st.sampled_from(["cpu", "gpu"]), st.integers(1, 9), st.integers(1, 5)),
    st.sampled_from([0.3, 2, 1024]),
)
def test_batches_cover_each_unfinished_row_once_within_the_budget(runs, done, hardware, memory_mb):
    study = study_of(runs, ["ng", "gnn"])
    finished = [range(row, row + 1) for row in done]
    batches = list(plan_batches(study, finished, memory_mb, hardware))
    left = [row for row in range(1, study.row_count + 1) if row not in done]
    assert [row for batch in batches for row in batch.rows] == left
    for cell, rows in batches:
        assert set(rows) <= set(cell.rows)
        assert len(rows) <= hardware.devices * runs_a_device(cell.problem, cell.variant, memory_mb)


def test_a_batch_does_not_grow_with_the_number_of_runs():
    batches = plan_batches(study_of(100_000, ["ng"]), [], 1024, Hardware("cpu", 2, 1))
    assert max(len(batch.rows) for batch in batches) == 64


def test_a_run_with_a_time_limit_has_it_to_itself():
    study = study_of(3, [{"method": "ng", "time_limit": 5}, {"method": "auto", "work": 1}])
    assert [len(b.rows) for b in plan_batches(study, [], 1024, Hardware("cpu", 2, 1))] == [1] * 12

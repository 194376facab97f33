from types import SimpleNamespace

import jax
import numpy as np
import pytest

from fapsc_jax import InputError
from fapsc_jax.runtime import batching
from fapsc_jax.runtime.batching import Batching, over_runs, plan_batching, run_key


@pytest.fixture
def memory(monkeypatch):
    """Leave 750 usable bytes."""
    monkeypatch.setattr(batching, "free_memory", lambda: 1000)


def key_words(seed, run):
    return jax.random.key_data(run_key(seed, run))


@pytest.mark.parametrize(("devices", "width"), [(1, 1), (2, 1), (2, 3)])
def test_run_r_has_the_documented_key_in_any_batch(devices, width):
    plan, seed = Batching(tuple(jax.local_devices()[:devices]), width), 2**32 - 1
    found = np.zeros((7, 2), np.uint32)
    for batch in plan.batches(7):
        found[batch] = over_runs(key_words, plan)(plan.share(np.uint32(seed)), np.uint32(batch))
    expected = [jax.random.fold_in(jax.random.key(seed), run) for run in range(7)]
    assert found.tolist() == [jax.random.key_data(key).tolist() for key in expected]


def test_runs_use_as_many_cpus_as_fit(memory):
    with jax.default_device("cpu"):
        assert len(plan_batching(9, working=1).devices) == min(9, len(jax.devices("cpu")))
        assert len(plan_batching(1, working=1).devices) == 1
        assert len(plan_batching(9, working=300, kept=20).devices) == 1
        with pytest.raises(InputError, match="lower the population or the number of runs"):
            plan_batching(9, working=300, kept=60)


def test_an_accelerator_gets_as_many_runs_as_fit(memory, monkeypatch):
    gpu = SimpleNamespace(platform="gpu", memory_stats=lambda: {"bytes_limit": 4000})
    monkeypatch.setattr(jax, "local_devices", lambda backend: [gpu, gpu])
    assert plan_batching(9, working=10).width == 5
    assert plan_batching(9, working=1000, shared=500).width == 2
    with pytest.raises(InputError, match="GB of memory"):
        plan_batching(9, working=3001)

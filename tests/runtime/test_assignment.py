import numpy as np
import pytest

from fapsc_jax.runtime import assignment


@pytest.mark.parametrize("moved", [False, True])
def test_it_assigns_whether_or_not_scipy_has_moved_its_module(monkeypatch, moved):
    if moved:
        monkeypatch.setattr(assignment, "find_spec", lambda name: None)
    rows, columns = assignment._solver.__wrapped__()(np.array([[4, 1, 3], [2, 0, 5]]))
    assert (rows.tolist(), columns.tolist()) == ([0, 1], [1, 0])

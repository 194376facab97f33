import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax import generate
from fapsc_jax.problem.edges import find_edges


def separation_of(low, high, ticks, rivals):
    return -(-(high[:, None] - low) // ticks) * rivals


@settings(max_examples=300)
@given(st.integers(0, 2**32), st.integers(1, 12), st.sampled_from([3, 40]))
def test_real_edges_are_found_whatever_the_widths_and_polarisations(seed, count, widest):
    random = np.random.default_rng(seed)
    low, side = random.integers(0, 10, count), random.integers(0, 4, count)
    rivals = (side[:, None] != side ^ 1) & ~np.eye(count, dtype=bool)
    separation = separation_of(low, low + random.integers(1, widest, count), 10, rivals)
    edges = find_edges(separation)
    assert (edges.high > edges.low).all()
    assert (separation_of(edges.low, edges.high, edges.ticks, edges.rivals) == separation).all()


@settings(max_examples=300)
@given(st.integers(0, 2**32), st.integers(2, 5))
def test_edges_are_never_found_where_they_say_something_else(seed, count):
    separation = np.random.default_rng(seed).integers(0, 3, (count, count))
    np.fill_diagonal(separation, 0)
    if edges := find_edges(separation):
        assert (edges.high > edges.low).all()
        assert (separation_of(edges.low, edges.high, edges.ticks, edges.rivals) == separation).all()


def test_the_default_separation_has_one_tick_a_segment():
    problem = generate("uniform", 10, 32)
    edges = find_edges(problem.separation)
    assert (edges.ticks, edges.high.tolist()) == (1, problem.lengths.tolist())

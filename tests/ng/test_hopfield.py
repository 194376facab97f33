import jax
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax.ng.hopfield import converge
from fapsc_jax.ng.network import build_network
from fapsc_jax.runtime import bits
from tests.ng import oracle

DENSITIES = (0, 0.003, 0.02, 0.1, 0.5, 1)


@jax.jit
def run(network, neurons, order):
    return converge(network, bits.pack(neurons), order)


@pytest.mark.parametrize("separation", ["default", "guard", "any"])
@pytest.mark.parametrize(("carriers", "segments", "longest"), [(7, 32, 7), (4, 150, 70)])
@settings(max_examples=12)
@given(seed=st.integers(0, 2**32), holes=st.sampled_from([0, 0.4]))
def test_the_fast_network_equals_the_neuron_by_neuron_one(
    separation, carriers, segments, longest, seed, holes
):
    problem = oracle.random_problem(seed, carriers, segments, longest, separation, holes)
    compare(problem, seed)


@pytest.mark.parametrize("separation", ["edges", "mixed"])
def test_so_does_the_one_for_polarisations_and_real_edges(separation):
    problem = oracle.random_problem(4, 12, 40, 4, separation, 0.1)
    assert build_network(problem).channels is not None
    for seed in range(10):
        compare(problem, seed)


def compare(problem, seed):
    carriers, segments = problem.carriers, problem.segments
    random = np.random.default_rng(seed)
    neurons = np.stack([random.random((carriers, segments)) < p for p in DENSITIES])
    orders = np.stack([random.permutation(carriers) for _ in range(len(neurons) + 1)])
    fixed_point, _ = oracle.network(problem, neurons[2], orders[0].tolist())
    neurons = np.concatenate([neurons, fixed_point[None]])

    starts, cycles = run(build_network(problem), neurons, orders.T.astype(np.int32))

    for b, (state, order) in enumerate(zip(neurons, orders.tolist(), strict=True)):
        final, count = oracle.network(problem, state, order)
        assert (np.asarray(starts)[:, b, None] == np.arange(segments)).tolist() == final.tolist()
        assert cycles[b] == count

import itertools

import jax
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fapsc_jax import Problem, check
from fapsc_jax.baselines import motion
from fapsc_jax.baselines.gnn import admission_times
from fapsc_jax.baselines.settings import GnnSettings
from fapsc_jax.problem.lanes import obstacle
from tests.baselines.problems import CARRIERS, SEGMENTS, random_problem

update_row, settle = jax.jit(motion.update_row), jax.jit(motion.settle)


def literal_overlap(separation, outputs):
    overlap = np.zeros(outputs.shape, np.int32)
    for i, j, (p, q) in itertools.product(range(CARRIERS), range(SEGMENTS), np.argwhere(outputs)):
        if p != i and -separation[p, i] < q - j < separation[i, p]:
            to_clear = min(separation[i, p] - (q - j), separation[p, i] + (q - j))
            overlap[i, j] += min(to_clear, max(min(separation[i, p], separation[p, i]), 1))
    return overlap


def dynamics_for(problem):
    admitted = admission_times(problem, "total", GnnSettings(groups=10, iterations=5))
    return motion.build_dynamics(problem, admitted, 2000)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans())
def test_an_update_follows_the_motion_equation(seed, directed):
    problem, random = random_problem(seed, directed=directed), np.random.default_rng(seed)
    dynamics, row, time = dynamics_for(problem), seed % CARRIERS, 30
    band = np.s_[:, dynamics.reach : -dynamics.reach]
    outputs = (random.random((CARRIERS, SEGMENTS)) < 0.06).astype(np.int32)
    inputs = np.where(outputs, motion.CEILING, random.integers(-9, 1, outputs.shape))
    overlap = literal_overlap(problem.separation, outputs)
    before = motion.State(
        inputs,
        outputs,
        np.pad(overlap, [(0, 0), (dynamics.reach,) * 2]),
        outputs.sum(axis=1),
        outputs @ np.arange(SEGMENTS),
    )
    before = jax.tree.map(np.int32, before)
    # The salt 0 gives no noise, and breaks ties towards the last column.
    after = jax.device_get(update_row(dynamics, before, row, time, np.uint32(0)))

    on = outputs[row].sum()
    for j in np.flatnonzero(dynamics.admitted[row] <= time):
        change = -motion.A * (on - 1) - motion.B * overlap[row, j] + dynamics.hill[row] * (on == 0)
        inputs[row, j] = np.clip(inputs[row, j] + change, dynamics.floor, motion.CEILING)
    if wrong := [j for j in range(SEGMENTS) if (inputs[row, j] > 0) != outputs[row, j]]:
        j = max(wrong, key=lambda j: (abs(inputs[row, j]), j))
        outputs[row, j] ^= 1
        inputs[row, j] = motion.CEILING if outputs[row, j] else dynamics.floor
    assert after.inputs.tolist() == inputs.tolist()
    assert after.outputs.tolist() == outputs.tolist()
    assert after.overlap[band].tolist() == literal_overlap(problem.separation, outputs).tolist()
    assert after.on.tolist() == outputs.sum(axis=1).tolist()
    assert after.start.tolist() == (outputs @ np.arange(SEGMENTS)).tolist()


def test_a_network_ends_with_a_valid_plan_or_with_none():
    problems = [random_problem(seed, directed=seed % 3 > 0) for seed in range(90)]
    problems = [problem for problem in problems if not obstacle(problem)]
    plans = [settle(np.array([1, 2], np.uint32), dynamics_for(p)).tolist() for p in problems]
    valid = [check(*pair).valid for pair in zip(problems, plans, strict=True)]
    assert all(ok or plan == [-1] * CARRIERS for ok, plan in zip(valid, plans, strict=True))
    assert np.mean(valid) > 0.9


def test_neurons_are_admitted_in_groups_of_rising_cost():
    problem = Problem([1, 1], start_costs=[[50, 53, None, 59], [8, 1, 2, None]])
    chosen, never = GnnSettings(groups=3, iterations=10), motion.NEVER
    # By the excess over each carrier's cheapest start: 0, 3, 9 and 7, 0, 1.
    by_total = [[0, 10, never, 20], [20, 0, 10, never]]
    assert admission_times(problem, "total", chosen).tolist() == by_total
    by_largest = [[10, 20, never, 20], [10, 0, 0, never]]
    assert admission_times(problem, "largest", chosen).tolist() == by_largest


def test_a_batch_of_networks_lowers_for_accelerators():
    batch = jax.jit(jax.vmap(motion.settle, (0, None)))
    dynamics = dynamics_for(random_problem(1, directed=True))
    exported = jax.export.export(batch, platforms=["cuda", "tpu"])(
        np.zeros((3, 2), np.uint32), dynamics
    )
    assert exported.out_avals[0].shape == (3, CARRIERS)
    assert "callback" not in exported.mlir_module()

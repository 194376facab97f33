"""The seeds are fixed, and a wrong distribution would give a p-value far below the limit."""

import itertools

import jax
import numpy as np
import pytest
from scipy import stats

from fapsc_jax.ng import operators
from fapsc_jax.runtime import bits, draws
from fapsc_jax.runtime.draws import random_orders

KEY = np.array([7, 11], np.uint32)
DRAWS = 20_000
roulette = jax.jit(lambda scores: operators.roulette(KEY, scores, DRAWS))
mutate = jax.jit(
    lambda neurons, survival: bits.unpack(
        operators.mutation(KEY, bits.pack(neurons), survival, bits.band(45)), 45
    )
)


def assert_follows(values, weights):
    weights = np.array(weights, float)
    counts = np.bincount(np.asarray(values), minlength=len(weights))
    assert not counts[weights == 0].any()
    expected = weights[weights > 0] / weights.sum() * counts.sum()
    assert stats.chisquare(counts[weights > 0], expected).pvalue > 1e-3


def scores_of(costs, unplaced=(0, 0, 0, 0)):
    digits = [[cost >> 20 * k & 0xFFFFF for k in reversed(range(12))] for cost in costs]
    return np.int32([[u, *d, *d] for u, d in zip(unplaced, digits, strict=True)])


@pytest.mark.parametrize(
    ("costs", "unplaced", "weights"),
    [
        ([10, 20, 40, 80], [0, 0, 0, 0], [8, 4, 2, 1]),
        ([2**199, 2**200, 2**201, 2**239], [0, 0, 0, 0], [4, 2, 1, 0]),
        ([1, 2, 2**230, 3], [0, 0, 0, 0], [6, 3, 0, 2]),
        ([0, 1, 0, 5], [0, 0, 0, 0], [1, 0, 1, 0]),
        ([0, 20, 1, 40], [1, 0, 2, 0], [0, 2, 0, 1]),
        ([9, 0, 9, 9], [1, 2, 4, 1], [4, 2, 1, 4]),
    ],
)
def test_the_roulette_is_inverse_to_cost(costs, unplaced, weights):
    assert_follows(roulette(scores_of(costs, unplaced)), weights)


def test_a_tournament_goes_by_exact_rank():
    scores = scores_of([2**70 + 1, 2**70, 0, 2**70 + 2], [0, 0, 1, 0])
    chosen = jax.jit(lambda: operators.tournament(KEY, scores, DRAWS, 3))()
    assert_follows(chosen, [(4 - rank) ** 3 - (3 - rank) ** 3 for rank in (1, 0, 3, 2)])


def test_crossover_swaps_tails_at_a_uniform_point_of_the_string():
    couple = bits.pack(np.stack([np.ones((3, 35), bool), np.zeros((3, 35), bool)]))
    cross = jax.vmap(lambda key: bits.unpack(operators.crossover(key, couple, 0.6, 35), 35))
    strings = np.asarray(jax.jit(cross)(draws.split(KEY, DRAWS))).reshape(DRAWS, 2, 105)
    cuts = strings[:, 0].sum(axis=1)
    assert (strings[:, 0] == (np.arange(105) < cuts[:, None])).all()
    assert (strings[:, 1] == ~strings[:, 0]).all()
    assert_follows(cuts, [0] + [0.6 / 104] * 104 + [0.4])


@pytest.mark.parametrize("rate", [0.001, 0.01, 0.5])
def test_mutation_flips_each_bit_independently(rate):
    neurons = np.random.default_rng(0).random((DRAWS, 3, 45)) < 0.5
    flips = (mutate(neurons, operators.survival_table(rate, 3, 45)) != neurons).reshape(DRAWS, -1)
    flips = np.asarray(flips)
    assert stats.binomtest(int(flips.sum()), flips.size, rate).pvalue > 1e-3
    assert_follows(np.nonzero(flips)[1], np.ones(135))
    assert flips.sum(axis=1).var() == pytest.approx(135 * rate * (1 - rate), rel=0.07)


@pytest.mark.parametrize("rate", [0, 1])
def test_mutation_rates_of_zero_and_one_are_exact(rate):
    neurons = np.random.default_rng(0).random((DRAWS, 3, 45)) < 0.5
    assert (mutate(neurons, operators.survival_table(rate, 3, 45)) == neurons ^ bool(rate)).all()


def test_every_row_order_is_equally_likely():
    orders = np.asarray(jax.jit(lambda: random_orders(KEY, 4, DRAWS))())
    index = {order: k for k, order in enumerate(itertools.permutations(range(4)))}
    assert_follows([index[tuple(order)] for order in orders.T.tolist()], np.ones(24))


def test_neighbouring_seeds_give_unrelated_streams():
    stream = jax.vmap(lambda seed: draws.words(draws.own_key(jax.random.key(seed)), (2,)))
    digits = np.asarray(jax.jit(stream)(np.arange(DRAWS))) >> 30
    assert_follows((digits[::2] * [1, 4] + digits[1::2] * [16, 64]).sum(axis=1), np.ones(256))

"""Channels are only a quicker way to the same results as the table of pairs."""

import jax
import numpy as np
import pytest

from fapsc_jax.ng import network as networks
from fapsc_jax.ng.channels import MEETS_HEAD, TICK_BITS, find_channels
from fapsc_jax.ng.generation import repair
from fapsc_jax.runtime import bits
from tests.ng import oracle


@pytest.mark.parametrize("separation", ["edges", "mixed"])
def test_marks_meet_exactly_where_carriers_clash(separation):
    for seed in range(100):
        c = oracle.random_problem(seed, 6, 20, 3, separation).separation
        channels = find_channels(c)

        def cells(i, start, shift, channels=channels):
            span = channels.high[i] >> TICK_BITS
            parts = [[0], range(1, span), [span]]
            return {
                (channels.group[i], channel, start + segment)
                for channel, mask in enumerate(channels.parts[i] >> shift)
                for bit, segments in enumerate(parts)
                for segment in segments
                if mask >> bit & 1
            }

        for i, p in np.argwhere(~np.eye(6, dtype=bool)):
            met = [q for q in range(-5, 6) if cells(i, 0, MEETS_HEAD) & cells(p, q, 0)]
            assert met == list(range(1 - c[p, i], c[i, p]))


@pytest.mark.parametrize(
    ("separation", "segments", "longest"), [("edges", 230, 45), ("mixed", 33, 4)]
)
def test_the_repair_equals_the_one_by_pairs(monkeypatch, separation, segments, longest):
    problem = oracle.random_problem(3, 16, segments, longest, separation, holes=0.1)
    random = np.random.default_rng(0)
    density = np.geomspace(0.002, 0.5, 200)[:, None, None]
    neurons = random.random((200, 16, segments)) < density
    quick = networks.build_network(problem)
    monkeypatch.setattr(networks, "find_channels", lambda _: None)
    slow = networks.build_network(problem)
    assert quick.separation is None and slow.channels is None

    packed = bits.pack_on_host(neurons.reshape(-1, segments)).reshape(200, 16, -1)
    found, expected = (jax.jit(repair)(np.uint32([1, 2]), n, packed) for n in (quick, slow))
    assert np.array_equal(found[0], expected[0])
    assert np.array_equal(found[1], expected[1])

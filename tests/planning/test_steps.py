import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fapsc_jax.planning import steps as steps_module
from fapsc_jax.planning.assessment import assess, compare
from fapsc_jax.planning.model import ci_db
from fapsc_jax.planning.steps import retune_steps
from tests.planning.studies import carrier, hertz, stretch, study


def broken_by(task, centres, carriers):
    names = [task.movable[i].name for i in carriers]
    return [rule for rule in assess(task, centres).violations if any(n in rule for n in names)]


def carry_out(comparison, found):
    """The literal replay: score the whole band after every step."""
    task, centres = comparison.study, comparison.study.today
    touched, largest = set(), comparison.after.largest
    for step in found.steps:
        for retune in step:
            assert retune.origin == centres[retune.carrier] != retune.centre
            centres[retune.carrier] = retune.centre
            touched.add(retune.carrier)
        assert broken_by(task, centres, touched) == []
        largest = max(largest, assess(task, centres).largest)
    assert centres.tolist() == comparison.after.centres.tolist()
    assert touched == set(np.flatnonzero(comparison.moved))
    assert found.worst_ci == pytest.approx(ci_db(largest))


@st.composite
def moves(draw):
    """Up to five carriers on a grid of 1 MHz, with any rules, today and in a valid plan."""
    widths = draw(st.lists(st.sampled_from([2, 2, 4]), min_size=2, max_size=5))
    guard, slack = draw(st.sampled_from([0, 0, 1])), draw(st.integers(0, 5))
    top = 100 + sum(widths) + guard * (len(widths) - 1) + slack

    def packed():
        order = draw(st.permutations(range(len(widths))))
        gaps = sorted(draw(st.integers(0, slack)) for _ in order)
        edge, centres = 100, [0] * len(widths)
        for i, gap in zip(order, gaps, strict=True):
            centres[i] = edge + gap + widths[i] // 2
            edge += widths[i] + guard
        return centres

    def rarely(value):
        return value if draw(st.integers(0, 4)) == 4 else None

    today, plan = packed(), packed()
    today[0] += draw(st.sampled_from([0, 0, -1, 2]))  # today's frequencies may break rules
    movable = [
        carrier(
            f"<{i}>",
            old,
            width,
            draw(st.sampled_from(["H", "H", "H", "V", ""])),
            range=rarely(stretch(new - 4, new + 5)),
            max_shift=rarely(hertz(abs(new - old) + 1)),
            min_ci=rarely(23),
        )
        for i, (old, new, width) in enumerate(zip(today, plan, widths, strict=True))
    ]
    spot = draw(st.integers(100, top))
    task = study(
        [carrier("X", draw(st.integers(100, top)), 2, "H"), carrier("Y", spot, 4, "V")],
        movable,
        (100, top),
        guard=hertz(guard),
        blocked=rarely((stretch(spot, spot + 1, "H"),)) or (),
        transponders=rarely((stretch(100, spot), stretch(spot, top))) or (),
    )
    if rarely(True):
        task.coupling[0, 0] = math.inf
    comparison = compare(task, np.array(plan) * 10**6)
    assume(not comparison.after.violations)
    return comparison


@given(moves())
@settings(max_examples=150)
def test_every_step_keeps_the_rules(comparison):
    carry_out(comparison, retune_steps(comparison))


def planned(movable, plan, band, fixed=(), **rules):
    task = study([carrier("far", 900, 1), *fixed], movable, band, **rules)
    comparison = compare(task, np.array([hertz(centre) for centre in plan]))
    found = retune_steps(comparison)
    carry_out(comparison, found)
    return found


def in_mhz(found):
    return [[(retune.carrier, retune.centre / 1e6) for retune in step] for step in found.steps]


def row(*centres, width=2):
    return [carrier(f"<{i}>", centre, width) for i, centre in enumerate(centres)]


def test_a_chain_moves_from_its_free_end():
    found = planned(row(101, 103, 105), [103, 105, 107], (100, 108))
    assert in_mhz(found) == [[(2, 107)], [(1, 105)], [(0, 103)]]


def test_a_plan_that_moves_nothing_has_no_steps():
    assert planned(row(101, 103), [101, 103], (100, 108)).steps == []


def test_a_cycle_parks_one_carrier_where_it_is_clear():
    fixed = [carrier("X", 107.1, 2.2), carrier("Y", 112, 3.6)]
    found = planned(row(101, 103, 105), [103, 105, 101], (100, 114), fixed)
    assert [parking.centre for parking in found.parkings] == [hertz(109.2)]
    assert (found.worst_parked_ci, found.together) == (math.inf, [])


def test_a_full_band_retunes_only_its_cycle_together():
    found = planned(row(101, 103, 105, 107, 109), [103, 105, 101, 109, 107], (100, 110))
    assert sorted(map(sorted, in_mhz(found))) == [
        [(0, 103), (1, 105), (2, 101)],
        [(3, 109), (4, 107)],
    ]
    assert (found.together, found.parkings) == ([0, 1], [])


def test_an_invalid_plan_has_no_steps():
    task = study([carrier("X", 109, 1)], row(101, 103), (100, 110))
    assert retune_steps(compare(task, task.today[[0, 0]])) is None


def test_an_order_that_fails_its_replay_is_not_handed_on(monkeypatch):
    task = study([carrier("X", 109, 1)], row(101, 103), (100, 110))
    collision = [[(0, hertz(103))], [(1, hertz(101))]]
    monkeypatch.setattr(steps_module, "order_moves", lambda _: collision)
    with pytest.raises(RuntimeError, match="comes too close"):
        retune_steps(compare(replace(task, max_moves=2), task.today[::-1]))

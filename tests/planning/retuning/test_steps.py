import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fapsc_jax.planning.assessment import assess, compare
from fapsc_jax.planning.model import ci_db, exclusive
from fapsc_jax.planning.retuning import steps as steps_module
from fapsc_jax.planning.retuning.parking import Parking
from fapsc_jax.planning.retuning.steps import retune_steps
from tests.planning.physics.test_interference import random_study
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
        model=rarely({"spectrum": "raised-cosine", "roll_off": 1}),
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


def is_free(task, centres, i, centre):
    trial = centres.copy()
    trial[i] = centre
    return not broken_by(task, trial, [i])


@given(moves())
@settings(max_examples=80)
def test_carriers_retune_together_only_where_none_of_them_can_park(comparison):
    task, centres = comparison.study, comparison.study.today
    for step in retune_steps(comparison).steps:
        after = centres.copy()
        after[[retune.carrier for retune in step]] = [retune.centre for retune in step]
        for retune in step if len(step) > 1 else []:
            for place in range(task.band.low, task.band.high, hertz(0.5)):
                assert not all(is_free(task, at, retune.carrier, place) for at in (centres, after))
        centres = after


def fewest_parkings(comparison):
    """With room to spare: try every set of carriers, taking them off the air."""
    task, goals = comparison.study, comparison.after.centres
    moved = set(np.flatnonzero(comparison.moved).tolist())
    room = np.abs(goals[:, None] - task.today) - (task.bandwidths[:, None] + task.bandwidths) // 2
    in_the_way = (room < task.guard) & exclusive(task.movable)
    for count in range(len(moved)):
        for parked in combinations(moved, count):
            left = moved - set(parked)
            while ready := {i for i in left if not in_the_way[i, list(left)].any()}:
                left -= ready
            if not left:
                return count
    return 0


@given(moves())
@settings(max_examples=80)
def test_with_room_to_spare_the_parkings_are_the_fewest(comparison):
    task = comparison.study
    free = tuple(replace(c, range=None, max_shift=None) for c in task.movable)
    roomy = replace(task, movable=free, band=stretch(100, 200), transponders=())
    comparison = compare(roomy, comparison.after.centres)
    found = retune_steps(comparison)
    assert (len(found.parkings), found.together) == (fewest_parkings(comparison), [])
    assert not any(parking.ratio for parking in found.parkings)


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
    assert (found.worst_ci, found.together) == (math.inf, [])


def test_a_swap_goes_before_the_carrier_that_would_take_the_only_gap():
    movable = [*row(102, 106, width=4), carrier("<2>", 109, 2), carrier("<3>", 111, 2)]
    found = planned(movable, [106, 102, 114, 111], (100, 116))
    assert (len(found.parkings), found.together) == (1, [])


def test_of_two_that_could_park_it_is_the_one_that_suffers_less():
    movable = [carrier("<0>", 101, 2, power=0), carrier("<1>", 103, 2, power=10)]
    task = study([carrier("X", 105, 2, power=0)], movable, (100, 106))
    found = retune_steps(compare(task, task.today[::-1]))
    assert in_mhz(found) == [[(1, 105)], [(0, 103)], [(1, 101)]]
    assert found.worst_ci == pytest.approx(30)


def test_carriers_slide_to_join_gaps_that_are_too_narrow_to_park_in():
    found = planned(row(102, 104), [104, 102], (100, 106))
    assert (len(found.parkings), found.together) == (3, [])


def test_a_full_band_retunes_only_its_cycle_together():
    found = planned(row(101, 103, 105, 107, 109), [103, 105, 101, 109, 107], (100, 110))
    assert sorted(map(sorted, in_mhz(found))) == [
        [(0, 103), (1, 105), (2, 101)],
        [(3, 109), (4, 107)],
    ]
    assert (found.together, found.parkings) == ([0, 1], [])


@pytest.mark.parametrize("seed", range(3))
def test_parking_sees_the_interference_that_the_checker_does(seed):
    task = random_study(seed)
    parking, whole_band = Parking(task), np.array([[task.band.low], [task.band.high]])
    places, ratios = parking.places(1, whole_band)
    assert ratios.any()
    for place, ratio in zip(places, ratios, strict=True):
        centres = task.today
        centres[1] = place
        assert ratio == pytest.approx(assess(task, centres).ratios[1])


def test_an_invalid_plan_has_no_steps():
    task = study([carrier("X", 109, 1)], row(101, 103), (100, 110))
    assert retune_steps(compare(task, task.today[[0, 0]])) is None


def test_an_order_that_fails_its_replay_is_not_handed_on(monkeypatch):
    task = study([carrier("X", 109, 1)], row(101, 103), (100, 110))
    collision = [[(0, hertz(103))], [(1, hertz(101))]]
    monkeypatch.setattr(steps_module, "order_moves", lambda _: collision)
    with pytest.raises(RuntimeError, match="comes too close"):
        retune_steps(compare(replace(task, max_moves=2), task.today[::-1]))

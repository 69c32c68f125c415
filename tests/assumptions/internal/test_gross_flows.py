"""From published moves to one step's flows, with no calibration."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.internal.made_up import (
    BASE,
    GIVEN,
    INFLOW,
    MOVES,
    PAIRS,
    TOTAL,
    assert_each_region_trades_with_the_rest,
    built,
    made_up_moves,
    over_a_step,
    survivors,
    tables,
)
from assumptions.tiny import (
    BOTH,
    REGIONS,
    SEXES,
    by_age,
    drawn,
    joined,
    said,
    share,
    table,
)
from suikei.errors import InputError

pytestmark = pytest.mark.usefixtures("without_pooling")


@pytest.mark.parametrize(("step", "year"), [(5, 2020), (5, 2018), (5, 2022), (1, 2019), (1, 2021)])
def test_without_origins_moves_near_the_base_are_rates_of_its_people(step, year, notes):
    base = tiny.base(step, top=20)
    moves = made_up_moves(base)
    inputs = tables(moves, base, year)
    earlier = tables(2 * moves, base, 2010)["moves_by_age"]
    flows, between = built({"moves_by_age": joined(earlier, inputs["moves_by_age"])}, base)
    assert (flows.axes, between, notes) == ({"stage": ["current"]} | base.axes, None, [])
    assert flows.attrs == {
        "base_year": 2020,
        "is_gross": True,
        "has_origins": False,
        "has_ages": True,
    }
    assert_each_region_trades_with_the_rest(flows, moves.sum(-2), moves.sum(-1), base.counts, base)


def test_with_origins_every_pair_has_its_rate(notes):
    flows, between = built(GIVEN)
    assert flows.attrs == {
        "base_year": 2020,
        "is_gross": True,
        "has_origins": True,
        "has_ages": True,
    }
    assert between.axes == {
        "nationality": BOTH,
        "sex": SEXES,
        "age": BASE.ages,
        "destination": REGIONS,
        "origin": REGIONS,
    }
    for cell in [(0, 1), (1, 0)]:
        rates = (MOVES[cell] - np.eye(3) * MOVES[cell].sum(axis=1)[:, None]) / BASE.counts[cell][
            :, None
        ]
        moved = (
            over_a_step(rates, 5) * (1 - np.eye(3)) * survivors(BASE.counts, BASE)[cell][:, None]
        )
        assert_allclose(between["migrants"][cell], moved, rtol=0.002)
        assert_allclose(flows["out_migrants"][0][cell], moved.sum(axis=1), rtol=0.002)
        assert_allclose(flows["in_migrants"][0][cell], moved.sum(axis=2), rtol=0.002)
    assert said(notes, "meet the age margins within 0.0")


@pytest.mark.parametrize(("step", "year"), [(5, 2023), (5, 2030), (1, 2022), (1, 2027)])
def test_later_moves_are_rates_of_the_base_aged_forward(step, year, notes):
    base = tiny.base(step, top=20)
    moves = made_up_moves(base)
    moves[1, 0, 2, 1, 2] = 900  # more than live there
    yearly = step * (moves.sum(-1) - moves.sum(-2))
    net = yearly / 2
    net[:, :, 1:] += yearly[:, :, :-1] / 2
    arrivals = np.zeros((5 // step, 2, len(base.ages), 1))
    for t, age in np.ndindex(5, 106):
        arrivals[t // step, :, min(age + step - 1 - t % step, 20) // step, 0] += INFLOW[t, :, age]
    people = base.counts
    for t in range(round((year - 2020) / step)):
        alive = survivors(people, base)
        people = alive + net
        people[1] += np.maximum(arrivals[min(t, len(arrivals) - 1)], 0) * tiny.INFLOW_SHARE
        people = np.maximum(people, alive / 2)
    assert_allclose(
        built(tables(moves, base, year), base)[0]["exposed"][0], survivors(people, base)
    )
    assert said(notes, f"aged forward to {year}")


@pytest.mark.parametrize(("year", "census"), [(2017, 2015), (2008, 2010)])
def test_earlier_moves_are_rates_of_the_nearest_census(year, census):
    inputs, people = tables(MOVES, BASE, year), drawn(5e3, 9e3, 1, 2, 13, 3)
    with pytest.raises(
        InputError, match=f"given.csv: .*population of {year}. Give the {census} census"
    ):
        built(inputs)
    flows = built(inputs | {"history": by_age(census, BASE.ages, population=people)})[0]
    assert_each_region_trades_with_the_rest(
        flows, MOVES.sum(-2), MOVES.sum(-1), people * share(BASE.counts, 0), BASE
    )


def test_a_target_is_a_stage_of_its_own():
    target = tables(2 * MOVES, BASE)["moves_by_age"]
    flows = built(tables(MOVES, BASE) | {"moves_target": target})[0]
    assert flows.axes["stage"] == ["current", "target"]
    assert_allclose(flows["in_migrants"][1], built({"moves_by_age": target})[0]["in_migrants"][0])


def test_five_year_transitions_are_a_five_year_steps_flows_as_they_stand():
    flows, between = built(GIVEN, counts="transitions")
    assert_allclose(flows["exposed"][0], BASE.counts - MOVES.sum(-1) + MOVES.sum(-2))
    assert_allclose(
        [flows["out_migrants"][0], flows["in_migrants"][0]], [MOVES.sum(-2), MOVES.sum(-1)]
    )
    assert_allclose(between["migrants"], MOVES, atol=0.05)
    with pytest.raises(InputError, match="need the population of 2021"):
        built(
            tables(MOVES, BASE, 2021) | {"history": by_age(2015, [0, 5], population=1)},
            counts="transitions",
        )


def test_an_open_group_of_transitions_is_split_as_its_people_are():
    rows = by_age(2020, [0, 5], out_migrants=[10, 20, 30], in_migrants=[30.2, 20.1, 10])
    flows, between = built({"moves_by_age": rows}, TOTAL, counts="transitions")
    assert between is None
    assert_allclose(
        flows["out_migrants"][0, :, :, 1:], share(TOTAL.counts[:, :, 1:], 2) * [10, 20, 30]
    )
    assert_allclose(flows["in_migrants"].sum(axis=-1), flows["out_migrants"].sum(axis=-1))


def test_no_more_can_arrive_than_the_census_counts_but_for_rounding():
    moves = MOVES.copy()
    moves[1, 0, 3, 2] = BASE.counts[1, 0, 3, 2] + 0.9, 0, 0
    flows = built(tables(moves, BASE), counts="transitions")[0]
    assert flows["exposed"][0, 1, 0, 3, 2] == pytest.approx(moves[1, 0, 3, :, 2].sum())
    moves[1, 0, 3, 2, 0] += 0.2
    with pytest.raises(InputError, match="More people arrive in some region by 2020"):
        built(tables(moves, BASE), counts="transitions")


@pytest.mark.parametrize("origins", [False, True])
def test_a_negative_probability_names_its_people(origins):
    moves = MOVES.copy()
    moves[1, 0, 3:5, 1, 2] = 0.8 * BASE.counts[1, 0, 3:5, 2]
    with pytest.raises(InputError, match="foreign males who reach age 20 in region 47"):
        built(tables(moves, BASE, origins=origins), probabilities="period_cohort")


@pytest.mark.parametrize("has_origins", [True, False])
def test_origins_without_ages_are_not_used(has_origins, notes):
    axes = {"year": [2020], "nationality": ["total"], "sex": SEXES, "region": REGIONS}
    inputs = {"history": table(axes, out_migrants=500, in_migrants=500)}
    assert built(inputs | ({"moves_between": PAIRS} if has_origins else {}), TOTAL)[1] is None
    assert said(notes.fallbacks, "by origin and destination are not used") == has_origins


def test_transitions_of_a_later_year_are_of_the_nearest_census():
    people = drawn(5e3, 9e3, 1, 2, 13, 3)
    inputs = tables(MOVES, BASE, 2024) | {"history": by_age(2025, BASE.ages, population=people)}
    exposed = built(inputs, counts="transitions")[0]["exposed"][0]
    assert_allclose(exposed, people * share(BASE.counts, 0) - MOVES.sum(-1) + MOVES.sum(-2))

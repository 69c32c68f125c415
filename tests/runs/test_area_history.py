from collections import UserDict

import numpy as np
import pandas as pd
import pytest

from suikei.methods.forward_survival import Change, forward_survival
from suikei.methods.life_table import death_probabilities, survival_ratios
from suikei.runs.area_history import ROLES, History, ObservedYear, histories, summed
from suikei.tables.tidy import NO_AGE, to_table
from vision_examples import censuses, past_inputs


@pytest.fixture(scope="module")
def areas():
    return histories(past_inputs(), ["05201", "05"])


def test_without_inputs_the_past_is_empty():
    assert histories({}, ["05", "05201"]) == {"05": History(), "05201": History()}


def test_censuses_are_from_1980_on_and_on_todays_boundaries(areas):
    assert list(areas["05"].censuses) == [2015, 2020]
    totals = {year: people.sum() for year, people in areas["05201"].censuses.items()}
    assert totals == pytest.approx({2010: 38 * 800, 2015: 38 * 800, 2020: 38 * 700})


def test_the_register_counts_every_resident_and_every_move(areas):
    assert areas["05201"].events == {2020: (112, 310, -60 + 10 - 4 + 23 - 7)}


def test_a_register_of_the_japanese_alone_is_not_taken_for_everyones():
    flows = past_inputs()["municipal_flows"].query("nationality == 'japanese'")
    assert not histories({"municipal_flows": flows}, ["05201"])["05201"].events


def test_between_censuses_migration_is_what_survivors_leave_over(areas):
    net = areas["05201"].estimates[2020].net_migration
    np.testing.assert_allclose(net[:, 1:-1], -100 * 19 / 18, atol=0.01)


def test_estimated_deaths_are_at_the_prefectures_observed_level():
    inputs = past_inputs()
    counted = pd.DataFrame({"year": range(2015, 2021), "region": "05", "deaths": 1000.0})
    inputs["vital_statistics"] = counted.assign(age=NO_AGE)
    deaths = histories(inputs, ["05"])["05"].estimates[2020].deaths
    assert deaths == pytest.approx(5000, rel=1e-3)


def test_observed_moves_are_arrivals_less_departures(areas):
    assert areas["05"].moves[2025].tolist() == [[-3] * 17 + [-6], [-4] * 17 + [-8]]
    assert not areas["05201"].moves


def test_the_official_projection_is_the_latest_that_has_the_area(areas):
    assert areas["05"].official == {2025: 880_000, 2030: 880_000}
    assert areas["05201"].official == {2015: 28_000, 2030: 28_000}


def yearly(years, regions=("05", "13"), **columns):
    axes = {"year": years, "region": list(regions)}
    return to_table(axes, **{name: np.array(values, float) for name, values in columns.items()})


def test_a_prefectures_events_take_everyones_moves_once_they_are_counted():
    japanese = yearly([1979, 1980, 2014], births=[9, 70], in_migrants=[5, 40], out_migrants=[8, 20])
    everyone = yearly([2014, 2015], in_migrants=[7, 50], out_migrants=[9, 25])
    history = pd.concat(
        [japanese.assign(nationality="japanese"), everyone.assign(nationality="total")]
    )
    later = yearly([2021], births=[6, 60], deaths=[11, 55])
    areas = histories({"history": history, "vital_statistics": later}, ["13", "05"])
    np.testing.assert_equal(
        areas["13"].events,
        {
            1980: (70, np.nan, 20),
            2014: (70, np.nan, 25),
            2015: (np.nan, np.nan, 25),
            2021: (60, 55, np.nan),
        },
    )
    assert (areas["05"].events[2014].net_migration, areas["05"].foreigners_move_from) == (-2, 2014)


def test_a_towns_total_comes_first_and_its_net_needs_both_directions():
    flows = yearly(
        [2020, 2021],
        ["05201", "05202"],
        births=[[4, 5], [6, np.nan]],
        in_migrants=[[100, 100], [np.nan, np.nan]],
        out_migrants=[[30, np.nan], [30, 30]],
        other_additions=8,
        emigrants=1,
    )
    areas = histories({"municipal_flows": flows.assign(nationality="total")}, ["05201", "05202"])
    np.testing.assert_equal(
        [areas[code].events for code in areas],
        [{2020: (4, np.nan, 77), 2021: (6, np.nan, np.nan)}, {2020: (5, np.nan, np.nan)}],
    )


def test_the_latest_census_comes_from_its_own_input_and_all_are_in_order():
    inputs = {
        "history": censuses(["05", "13"], [1980, 2020], 10).query("year > 1980 or region == '13'"),
        "census": censuses(["13"], [2015, 2020], 20),
    }
    areas = histories(inputs, ["13", "05"])
    totals = {code: {y: n.sum() / 38 for y, n in areas[code].censuses.items()} for code in areas}
    assert list(totals["13"]) == [1980, 2015, 2020]
    assert totals["13"] == pytest.approx({1980: 10, 2015: 20, 2020: 20})
    assert totals["05"] == pytest.approx({2020: 10})


def test_a_period_has_its_own_years_survival_and_keeps_the_last_level_of_deaths():
    years, rates = [1980, 1981, 1985, 1986], np.array([0.3, 0.01, 0.03, 0.05])
    people = [1980, 1985, 1990]
    inputs = {
        "history": censuses(["05"], people, 9000),
        "municipal_census": censuses(["05201"], people, 900),
        "vital_statistics": yearly(list(range(1980, 1986)), ["05"], deaths=np.c_[1:7] * 3000),
        "death_rates": to_table(
            {"year": years, "sex": ["male", "female"], "age": list(range(106))},
            deaths=rates[:, None, None],
            exposure=np.array(1.0),
        ),
    }
    areas = histories(inputs, ["05", "05201"])
    census = np.full((2, 18, 1), 9500.0)
    dying = [
        1 - survival_ratios(death_probabilities(np.full((2, 106, 1), rate)), 5, 18)
        for rate in (0.02, 0.05)
    ]
    counted = 3000 * (1 / 4 + 2 + 3 + 4 + 5 + 6 * 3 / 4)
    level = counted / forward_survival(census, census, 1 - dying[0]).deaths
    for code, size in (("05", 1), ("05201", 0.1)):
        assert list(areas[code].estimates) == [1985, 1990]
        for change, q in zip(areas[code].estimates.values(), dying, strict=True):
            expected = forward_survival(size * census, size * census, 1 - level * q)
            np.testing.assert_allclose(change.net_migration, expected.net_migration[..., 0])


def test_moves_need_every_age_group_and_leave_the_unknown_out():
    table = past_inputs()["moves_by_age"]
    rows = [
        table.query("age < 85").assign(year=2024),
        table,
        table.query("age == 0").assign(age=-1),
    ]
    moves = histories({"moves_by_age": pd.concat(rows)}, ["05"])["05"].moves
    assert (list(moves), moves[2025][:, 0].tolist()) == ([2025], [-3, -4])
    assert not histories({"moves_by_age": table.drop(columns="in_migrants")}, ["05"])["05"].moves


@pytest.mark.parametrize(("start", "people"), [(2015, 1), (2020, 2)])
def test_the_latest_official_projection_must_not_start_earlier(start, people):
    inputs = {
        "official_regional": yearly([2020, 2030], population=1),
        "official_latest": yearly([start, 2030], population=2),
    }
    assert histories(inputs, ["05"])["05"].official == {2020: people, 2030: people}


def test_the_roles_are_the_inputs_that_a_history_asks_for():
    asked = set()

    class Nothing(UserDict):
        def __contains__(self, role):
            asked.add(role)
            return False

        def __missing__(self, role):
            asked.add(role)
            raise KeyError(role)

    histories(Nothing(), ["05201"])
    assert asked == set(ROLES)


def test_without_observed_deaths_the_nations_survival_serves_as_it_is():
    axes = {"year": [1980, 2020], "sex": ["male", "female"], "age": list(range(106))}
    rates = to_table(axes, deaths=np.array(0.02), exposure=np.array(1.0))
    inputs = {"history": censuses(["05"], [2015, 2020], 9000), "death_rates": rates}
    net = histories(inputs, ["05"])["05"].estimates[2020].net_migration
    np.testing.assert_allclose(net[:, 2:-1], 9500 * (1 - (0.99 / 1.01) ** 5))
    assert not histories(inputs | {"death_rates": rates.query("year == 1980")}, ["05"])[
        "05"
    ].estimates


def test_partners_count_everyone_once_and_towns_get_their_prefectures_tfr():
    moves = pd.DataFrame(
        [("05", "13", "total", 30.0), ("05", "13", "japanese", 25), ("13", "05", "total", 20)],
        columns=["origin", "destination", "nationality", "migrants"],
    ).assign(year=2025)
    inputs = {"moves_between": moves, "vital_statistics": yearly([2020], tfr=[1.24, 1.12])}
    areas = histories(inputs, ["05", "05201"])
    assert areas["05"].partners == (2025, {"13": (20, 30)}) and areas["05201"].partners is None
    assert areas["05201"].tfr == {"05": {2020: 1.24}}


def test_a_groups_past_is_its_members_sum_in_the_years_that_all_have():
    def member(size, years, **more):
        cells = dict.fromkeys(years, np.full((2, 3), size))
        events = dict.fromkeys(years, ObservedYear(size, 2 * size, -size))
        estimates = dict.fromkeys(years, Change._make([size] * len(Change._fields)))
        return History(cells, events, 2013, estimates, cells, {2030: size}, **more)

    named = {"official_credits": ["IPSS"], "official_from": 2020}
    first = member(1, [2015, 2020], tfr={"00": {2020: 1.3}, "05": {2020: 1.2}}, **named)
    second = member(10, [2020], tfr={"00": {2020: 1.3}}, **named)
    group = summed([first, second])
    for cells in (group.censuses, group.moves):
        assert list(cells) == [2020] and cells[2020].tolist() == [[11] * 3] * 2
    assert group.events == {2020: (11, 22, -11)} and set(group.estimates[2020]) == {11}
    assert (group.official, group.is_left_out) == ({2030: 11}, False)
    assert group.tfr == {"00": {2020: 1.3}} and group.foreigners_move_from == 2013
    assert (group.official_credits, group.official_from) == (["IPSS"], 2020)
    second.official[2035] = 9
    mixed = summed([first, second])
    assert not mixed.official and mixed.is_left_out
    assert summed([History(is_left_out=True)]).is_left_out

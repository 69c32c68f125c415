"""A district run's births and estates by hand, and its table of results."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from small_register import by_hand
from suikei import notes
from suikei.assumptions.districts.estates import Estate, newcomers, read_estates
from suikei.errors import InputError
from suikei.methods import shrunk_ratios
from suikei.runs.district_results import results_table
from suikei.runs.districts import DistrictRun, Projected, _taken
from suikei.settings.districts import Districts
from suikei.tables.geography import REMAINDER

BOOM = np.array([13, 6, 4, 3, 3, 8, 17, 16, 11, 7, 4, 3, 3, 2, 2, 0, 0]) / 102
FIVES = list(range(0, 85, 5))


def steady(sizes=(100, 300, 0)):
    """Five-year ages with as many in each cell, so every closed cohort's ratio is 1."""
    counts = np.ones((2, 2, len(FIVES), 1)) * sizes
    counts[0, :, -1] = 0
    return by_hand(counts, step=5)


def test_births_change_for_ten_years_and_are_105_boys_to_100_girls():
    run = DistrictRun(steady(), 3, 0.1)
    babies = run.project().town[:, :, 0, 0]
    first = (1.1 + 1.1**2 + 1.1**3 + 1.1**4 + 1.1**5) / 5
    expected = 800 * np.array([first, first * 1.1**5, 1.1**10])
    assert_allclose(babies, np.outer(expected, [105, 100]) / 205)
    tfr, foreign = run._tfr_parts(np.zeros(2))
    assert_allclose(tfr[:, 0], expected[[0] * 6 + [1] * 5] / 400)
    assert tfr.shape == foreign.shape and not foreign.any()


def test_districts_share_their_town_by_their_own_factors():
    register = by_hand(np.random.default_rng(0).uniform(50, 90, (2, 2, len(FIVES), 3)), step=5)
    town, districts = DistrictRun(register, 2).project()
    past = register.steps()[1]
    gaps = shrunk_ratios.district_deviations(past, FIVES)
    for t, start in enumerate([register.counts[-1], districts[0]]):
        factors = shrunk_ratios.district_factors(*gaps, FIVES, 5 * t)
        free = start[:, :-2] * factors[:, 1:-1]
        assert_allclose(districts[t, :, 1:-1], town[t, :, 1:-1] * free / free.sum(-1)[..., None])


def test_newcomers_ages():
    assert_allclose(newcomers(2, FIVES)[..., 0], [BOOM / 2] * 2)
    assert_allclose(newcomers(1, list(range(81)))[0, 30:35].sum(), 17 / 102)


def test_estates_within_the_projection_are_read():
    table = pd.DataFrame({"district": [*"ABC"], "year": [2021, 2031, 2030], "dwellings": 10})
    settings = Districts(people_per_dwelling=3, share_from_outside=0.4)
    with notes.collected() as noted:
        found = read_estates(table, [*"ABC"], (2020, 2030), settings)
    assert found == [("A", 2021, 30), ("C", 2030, 30)]
    assert "30 people to A by 2021, 40% of them" in noted[0]
    (warning,) = noted.warnings
    assert warning["name"] == "target_year" and "in B is of 2031" in warning["message"]
    assert read_estates(table[:1], [], (2020, 2030), settings) == [(REMAINDER, 2021, 30)]


def added_by(*estates, outside=0.25, register=None, change=0):
    run = DistrictRun(register or steady((100, 300, 100, 0)), 3, change)
    usual = run.project()
    built = run.with_estates(usual, [Estate(*estate) for estate in estates], outside)
    return Projected(built.town - usual.town, built.districts - usual.districts)


@pytest.mark.parametrize(("year", "step"), [(2021, 0), (2025, 0), (2026, 1), (2035, 2)])
def test_an_estates_people_come_from_outside_and_from_the_others_in_proportion(year, step):
    town, districts = added_by(("A", year, 204))
    assert not districts[:step].any()
    assert_allclose(districts[step, 0], np.outer(102 * BOOM, [1, -0.5625, -0.1875, 0]), atol=1e-9)
    assert_allclose(town[step, 0, :, 0], 25.5 * BOOM, atol=1e-9)


def test_a_later_estates_district_gives_until_it_is_built_and_a_lone_district_gives_too():
    totals = added_by(("B", 2030, 40), ("A", 2025, 80), outside=0).districts.sum(axis=(1, 2))
    assert_allclose(totals[0], [80, -60, -20, 0])
    alone = added_by(("A", 2025, 80), outside=0).districts.sum(axis=(1, 2))
    assert_allclose(totals[1] - alone[1], [0, 40, -40, 0], atol=1e-9)
    assert added_by(("A", 2025, 80), register=steady((100, 0))).town[0].sum() == pytest.approx(20)


def test_an_estates_people_never_grow_by_moves_and_have_the_births_of_their_years():
    growing = steady()
    growing.counts[1] *= 2
    people = added_by(("A", 2030, 204), outside=1, register=growing, change=0.1).town[..., 0]
    assert_allclose(people[2, :, 1:], people[1, :, :-1], atol=1e-9)
    weights = shrunk_ratios.childbearing(FIVES)[:, 0]
    per_mother = 1600 / (600 * weights.sum()) * 1.1**10
    assert people[2, :, 0].sum() == pytest.approx(per_mother * weights @ people[1:, 1].mean(axis=0))


def test_up_to_a_tenth_of_those_who_move_may_be_of_other_ages():
    def taken(young, old):
        wanted, present = np.array([[[[10], [90]]]]), np.array([[[young, old]]], float)
        return _taken(wanted, present, Estate("A", 2025, 100))[0, 0]

    assert_allclose(taken([0, 0], [50, 150]), [[0, 0], [25, 75]])
    assert_allclose(taken([1, 3], [24, 72]), [[1, 3], [24, 72]])
    with pytest.raises(InputError, match="to fill the estate in A"):
        taken([1, 3], [24, 71])
    with pytest.raises(InputError, match="too few people"):
        taken([500, 500], [24, 55])


def test_the_table_has_the_counted_registers_and_each_path_on_the_latest_names():
    counts = np.arange(3 * 2 * 2 * 4).reshape(3, 2, 2, 4)
    register = by_hand(counts)
    register.is_counted[1] = False
    table = results_table(register, ["C", "A"], {"medium": counts[:2] + 100, "low": counts[:1]})
    assert [*table] == ["variant", "date", "district", "sex", "age", "population"]
    expected = [
        [variant, f"{year}-04-01", name, sex, age, cells[s, age, places].sum()]
        for variant, year, cells in [
            ("actual", 2015, counts[0]),
            ("actual", 2017, counts[2]),
            ("medium", 2018, counts[0] + 100),
            ("medium", 2019, counts[1] + 100),
            ("low", 2018, counts[0]),
        ]
        for name, places in (("C", [2]), ("A", [0]), (REMAINDER, [1, 3]))
        for s, sex in enumerate(["male", "female"])
        for age in (0, 1)
    ]
    assert table.to_numpy().tolist() == expected


@pytest.mark.parametrize("step", [1, 5])
def test_five_year_files_give_five_year_results_and_an_empty_remainder_is_left_out(step):
    cells = np.ones((1, 5 // step + 1, 1)) * [1, 0]
    register = replace(by_hand([cells], step=step), published_step=5)
    path = np.array([cells * year for year in range(step, 11, step)])
    table = results_table(register, ["A"], {"medium": path})
    assert table.iloc[:, 1:].to_numpy().tolist() == [
        [f"{year}-04-01", "A", "total", age, people * width]
        for year, people in ((2015, 1), (2020, 5), (2025, 10))
        for age, width in ((0, 5 // step), (5, 1))
    ]

"""Levers and goals in a world so still that their effects can be counted by hand."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import REGIONS
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.projection.engine import InternationalRates, Rates
from suikei.runs import goals
from suikei.runs.subareas import Subareas
from suikei.runs.vision import Solution
from suikei.settings.local import Local
from suikei.settings.vision import Goal

AGES = list(range(0, 80, 5))
PEOPLE = np.ones((1, 2, 16, 3)) * [1000, 100, 5]


def areas(gain=0.0, **others):
    """Nobody dies. Women bear 1.2 children at 45 to 49, and migrants add the share `gain`."""
    fertility, nobody = np.zeros((1, 16, 3)), np.zeros((2, 16, 1))
    fertility[:, 9] = 1.2
    abroad = InternationalRates(nobody[None] + gain, nobody, np.ones(3), nobody)
    rates = Rates(np.ones((2, 16, 3)), fertility, 1.0, international=abroad)

    def tfr_parts(end):
        return np.full((5 * len(end) + 1, 3), 1.2), np.zeros((5 * len(end) + 1, 3))

    base, control = Population(2020, ["total"], AGES, REGIONS, PEOPLE), {"end": np.zeros(3)}
    usual = Subareas(base, lambda t, people: rates, control, tfr_parts, 2020, 2020, "none", True)
    return replace(usual, **others)


def added(years, ages, per_year, sex=None):
    return {"years": years, "ages": ages, "per_year": per_year, "sex": sex}


def test_added_migrants_of_several_kinds_add_up_and_stop_at_the_end():
    kinds = [added([2025, 2026], [3, 6], 8), added([2030, 2050], [70, 70], 3, "male")]
    net = areas().project({"13": Local(added_migrants=kinds)}).net_international[:, 0]
    expected = np.zeros((3, 2, 16, 3))
    expected[0, :, :2, 1] = 2
    expected[1, :, 1:3, 1] = 3, 1  # aged 7 to 10 in 2030
    expected[1:, 0, 14, 1] = 3, 15
    assert_allclose(net, expected)
    assert len(areas().project({"13": Local(added_migrants=kinds)}, until=2030).end) == 2


def test_net_migration_closes_from_the_last_observed_year():
    targets = {code: Local(net_migration_zero_by=2028) for code in REGIONS}
    accounts = areas(gain=0.1, moves_observed_to=2023).project(targets)
    kept = accounts.net_international[:, 0, 0, 5] / accounts.start[:, 0, 0, 5] / 0.1
    assert_allclose(kept.T, [[(3 + 0.8 + 0.6) / 5, (0.4 + 0.2) / 5, 0]] * 3)


def test_japanese_women_make_up_what_foreign_mothers_leave_of_the_tfr():
    def parts(end):
        return np.full((5 * len(end) + 1, 3), 1.2), np.full((5 * len(end) + 1, 3), 0.5)

    targets = {"01": Local(tfr={2021: 2.3}), "13": Local(tfr={2021: 0.4})}
    births = areas(tfr_parts=parts).project(targets).births[1].sum(axis=(0, 1, 2))
    assert_allclose(births, [1800, 0, 6])


@pytest.mark.parametrize(("leaving", "is_met"), [(200.6, True), (200.8, False)])
def test_no_more_can_leave_than_live_there(leaving, is_met):
    """The target may be missed by half a person and a thousandth."""
    targets = {"13": Local(added_migrants=[added([2030, 2030], [30, 34], -leaving)])}
    if is_met:
        assert not areas().project(targets).end[1, :, :, 6, 1].any()
    else:
        with pytest.raises(InputError, match="area 13's added_migrants cannot be met by 2030"):
            areas().project(targets)


@pytest.mark.parametrize(
    ("name", "last", "of_year"),
    [
        ("tfr", 2022, lambda year: {year: 2.0}),
        ("net_migration_zero_by", 2024, lambda year: year),
        ("added_migrants", 2024, lambda year: [added([year, 2030], [20, 24], 5)]),
    ],
)
def test_each_target_comes_after_its_own_observed_years(name, last, of_year):
    late = areas(births_observed_to=2022, moves_observed_to=2024)
    assert len(late.project({"47": Local(**{name: of_year(last + 1)})}).end) == 3
    with pytest.raises(InputError, match=f"region 47's {name} must be for years after {last},"):
        late.project({"47": Local(**{name: of_year(last)})})


def solved(population, code="13", tfr_year=2021, of=None, **goal):
    """Without any lever, area 13 has 3,200 people in 2020, and 120 more after each step."""
    goal = Goal(population=population, **{"year": 2030, "ages": (60, 64)} | goal)
    return goals.solve([of or areas()], code, {code: 1}, goal, tfr_year)


# Up to 2030, for one more child from 2021 on. The year to September 2021 has a quarter of 2020.
BIRTHS_PER_TFR = 100 * (4.75 + 5) / 5


def test_a_goal_by_each_lever_and_by_both():
    goal = solved(3440 + 156)
    assert goal[:6] == (3596, 2030, (60, 64), (2021, 2030), 2021, False)
    assert goal.is_met_by_baseline is False
    assert (goal.highest_tfr, goal.most_per_year) == (3, 64)
    assert goal.by_migrants == (None, pytest.approx(15.6))
    assert goal.by_fertility == (pytest.approx(1.2 + 156 / BIRTHS_PER_TFR), 0)
    assert_allclose(goal.trade_off[1:], [(1.4, 11.7), (1.6, 7.8), (1.8, 3.9), (2, 0)])
    targets = goals.targets_of(Solution(1.4, 11.7), goal).model_dump()
    assert (targets["tfr"], *targets["added_migrants"]) == (
        {2021: 1.4},
        added((2021, 2030), (60, 64), 11.7),
    )
    assert not goals.targets_of(Solution(1.4, 0), goal).added_migrants


def test_a_goal_beyond_one_lever_is_met_by_both_as_far_as_they_reach():
    goal = solved(3440 + 700, years=(2026, 2030))
    assert goal.by_migrants is goal.by_fertility is None
    assert not goal.trade_off
    goal = solved(3440 + 560, years=(2026, 2030))  # at most 320 come
    expected = [(tfr, (560 - (tfr - 1.2) * BIRTHS_PER_TFR) / 5) for tfr in (2.55, 3)]
    assert_allclose(goal.trade_off, expected)


def test_the_limits_of_a_goal():
    assert solved(3440).is_met_by_baseline and solved(320).is_met_by_baseline
    assert not solved(3440.5).is_met_by_baseline
    assert solved(200, "47", tfr_year=2040)[4::6] == (2030, 10)
    assert solved(3500, of=areas(moves_observed_to=2023)).years == (2024, 2030)
    assert solved(3500, years=(2030, 2030)).by_migrants.per_year == pytest.approx(60)
    with pytest.raises(InputError, match="the goal of area 13 is 319, but it has 3,200 people"):
        solved(319)


@pytest.mark.parametrize("goal", [{"year": 2031}, {"years": (2022, 2030)}, {"years": (2031, 2035)}])
def test_a_goal_at_the_wrong_time(goal):
    text = "area 13 is projected to 2035 in steps of 5, and observed up to 2022"
    with pytest.raises(InputError, match=text):
        solved(4000, of=areas(moves_observed_to=2022), **goal)


def test_a_root_is_found_within_a_twentieth_of_a_person():
    assert goals._root(lambda x: 1000 - x**3, 2, 14) ** 3 == pytest.approx(1000, abs=0.05)
    assert [goals._root(lambda x, n=n: n - x, 2, 14) for n in (1, 2, 2.5, 14, 14.5)] == [
        2,
        2,
        2.5,
        14,
        None,
    ]

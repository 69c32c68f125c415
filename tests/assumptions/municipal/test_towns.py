"""Towns built from tiny censuses: their doubts, what the register adds, and their stored form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import by_age, drawn, in_fives, joined, said, share, table
from suikei.assumptions.municipal import shocks
from suikei.assumptions.municipal.build import build_towns
from suikei.assumptions.municipal.stored import as_cube, from_cube
from suikei.assumptions.population import Population
from suikei.language import localised

AGES, TOWNS = list(range(0, 75, 5)), ["01202", "01303", "13101", "13201", "13303"]
FERTILITY = drawn(0, 0.3, 15, 2)
SIZES = np.array([9000, 300, 20_000, 5000, 800.0])
# Each town has its prefecture's ages, so that steady shares stay as they are.
STEADY = drawn(0.9, 1.1, 1, 2, 15, 2)[..., [0, 0, 1, 1, 1]] * SIZES
STILL = {"mobility": 1e-9, "shrinkage": 1e12}


def summed(towns):
    return np.add.reduceat(towns, [0, 2], axis=-1)


def built(censuses, base=None, register=None, **chosen):
    rows = [by_age(year, AGES, regions=TOWNS, population=n) for year, n in censuses.items()]
    inputs = {"municipal_history": joined(*rows)}
    inputs |= {} if register is None else {"municipal_register": register}
    people = summed(censuses[2020]) if base is None else base
    prefectures = Population(2020, ["total"], AGES, ["01", "13"], people, {"sample": True})
    settings = tiny.settings(municipalities=chosen).municipalities
    return build_towns(inputs, settings, prefectures, FERTILITY, people)


def registered(year, growth):
    """In October of that year, and five years on."""
    people = STEADY.sum(axis=(0, 1, 2)) * np.array(growth) ** np.arange(6)[:, None]
    axes = {"year": list(range(year, year + 6)), "month": [10], "region": TOWNS}
    return table(axes, population=people[:, None])


def changed(index, factor):
    people = STEADY.copy()
    people[index] *= factor
    return people


@pytest.mark.parametrize(
    ("people", "doubts"),
    [(0.9, ["empty"]), (1.1, ["few_people"]), (999, ["few_people"]), (1000.5, None)],
)
def test_a_town_of_few_people(people, doubts):
    census = changed(np.s_[..., 4], people / STEADY[..., 4].sum())
    assert built({2015: census, 2020: census})["13"].caveats.get("13303") == doubts


@pytest.mark.parametrize(
    ("men", "ages", "is_doubted"),
    [
        (0.59, np.s_[4:13], True),
        (0.61, np.s_[4:13], False),
        (1.49, np.s_[4:13], False),
        (1.51, np.s_[4:13], True),
        (9, np.s_[:3], False),
        (9, np.s_[13:], False),
    ],
)
def test_a_town_of_one_sex_at_working_ages(men, ages, is_doubted):
    census = np.ones_like(STEADY) * [1e7, 300, 1, 1, 1] * 50
    census[0, 0, ages, 1] *= men
    doubts = built({2015: census, 2020: census})["01"].caveats
    assert doubts == ({"01303": ["sex_ratio"]} if is_doubted else {})


@pytest.mark.parametrize(
    ("since", "factor", "doubt"),
    [
        (2020, 0.6, "evacuated"),
        (2010, 0.6, "evacuated"),
        (2005, 0.6, None),
        (2020, 0.8, "shock"),
        (2015, 0.8, "shock"),
        (2010, 0.8, None),
    ],
)
def test_an_evacuation_is_remembered_for_three_periods_and_a_shock_for_two(
    since, factor, doubt, notes
):
    after = changed(np.s_[..., 4], factor)
    towns = built({year: after if year >= since else STEADY for year in range(2000, 2025, 5)})
    assert towns["13"].caveats == ({"13303": [doubt]} if doubt else {})
    assert said(notes, "unlike the others, and is left out, in 13303") == (doubt == "shock")
    warnings = [(w["name"], "(13303). If" in localised(w["message"])) for w in notes.warnings]
    assert warnings == [("town_upheaval", True)] * (doubt == "evacuated")
    assert all(warning["regions"] == ["13303"] for warning in notes.warnings)


def test_towns_without_tables_leave_their_upheavals_to_the_visions(notes):
    towns = built({2015: STEADY, 2020: changed(np.s_[..., 4], 0.6)}, tables=False)
    assert towns["13"].caveats == {"13303": ["evacuated"]} and not notes.warnings


def test_the_first_step_gains_what_the_register_shows_beyond_the_model():
    growth = [1, 1.03, 1.01, 0.98, 1]
    censuses = {2015: STEADY, 2020: STEADY}
    towns = built(censuses, register=registered(2020, growth), **STILL)
    for code, own in (("01", slice(2)), ("13", slice(2, 5))):
        totals = STEADY.sum(axis=(0, 1, 2))[own]
        expected = totals.sum() * share(totals * np.power(growth, 5)[own]) - totals
        assert_allclose(towns[code].first_step, expected, rtol=1e-5)
        assert (towns[code].register_until, towns[code].base.attrs) == (2025, {"sample": True})
    without = built(censuses)["13"]
    assert (without.first_step.tolist(), without.register_until) == ([0, 0, 0], 2020)


def test_an_estimated_base_has_each_towns_share_of_its_cohorts_and_of_the_mothers(notes):
    census, whole = STEADY * drawn(0.9, 1.1, *STEADY.shape), 0.97 * summed(STEADY)
    base = built({2010: census, 2015: census}, whole, **STILL)["13"].base
    cohorts = share(tiny.older(census, census[:, :, 0])[..., 2:])
    women = census[0, 1, :, 2:] + whole[0, 1, :, 1:] * cohorts[0, 1]
    cohorts[:, :, 0] = share(FERTILITY[:, 1] @ women)
    assert_allclose(base.counts, whole[..., 1:] * cohorts, rtol=1e-6)
    assert (base.year, base.attrs) == (2020, {"sample": True, "is_estimate": True})
    assert said(notes.fallbacks, "no 2020 census of municipalities and no register", "the 2015 cen")


def test_what_the_register_adds_to_an_estimate_is_at_the_ages_that_move(notes):
    register = registered(2015, [1, 1.03, 1, 1, 1])
    towns = built({2010: STEADY, 2015: STEADY}, summed(STEADY), register, **STILL)
    people, totals = STEADY[0, ..., :2], STEADY[..., :2].sum(axis=(0, 1, 2))
    more = totals.sum() * share(totals * [1, 1.03**5]) - totals
    movers = people * in_fives(tiny.standard_schedule(np.arange(0.5, 75))[:, None])
    expected = people + more * movers / movers.sum(axis=(0, 1))
    assert_allclose(towns["01"].base.counts[0], expected, rtol=1e-5)
    assert said(notes.fallbacks, "no 2020 census", "the 2015 census, brought forward with the reg")


def test_towns_come_back_as_they_were_stored():
    censuses = {2015: changed(np.s_[..., 4], 3), 2020: STEADY * drawn(0.9, 1.1, *STEADY.shape)}
    towns = built(censuses, register=registered(2020, [1, 1.03, 1.01, 0.98, 1]))
    cube = as_cube(towns, {})
    assert list(cube.values) == ["population", "exposed", "out_migrants", "in_migrants"]
    assert towns["13"].caveats and list(from_cube(cube)) == ["01", "13"]
    for before, after in zip(towns.values(), from_cube(cube).values(), strict=True):
        np.testing.assert_equal(after[1:], before[1:])
        assert (after.base.axes, after.base.attrs["sample"]) == (before.base.axes, True)
        assert_allclose(after.base.counts, before.base.counts)


def by_sex(*censuses):
    """A town's (men, women), the latest first, beside a huge and steady town."""
    return [np.array([[[[men, 1e12]], [[women, 1e12]]]]) for men, women in censuses]


@pytest.mark.parametrize(("men", "is_usual"), [(1.17, True), (1.18, False)])
def test_men_may_outgrow_women_by_a_tenth_and_by_chance(men, is_usual):
    """With 2,500 people, chance is twice 1.5 / 50; and ln 1.1735 = 0.16."""
    assert shocks.usual(by_sex((1250 * men, 1250), (1250, 1250)))[0, 0] == is_usual


@pytest.mark.parametrize(("growth", "is_usual"), [(1.138, True), (1.14, False)])
def test_a_period_may_outgrow_the_others_by_a_tenth_and_by_chance(growth, is_usual):
    """With 2,500 people, chance is 1.5 / 50; and ln 1.1388 = 0.13."""
    past = by_sex((1250 * growth,) * 2, *[(1250, 1250)] * 3)
    assert shocks.usual(past)[0, 0] == is_usual
    assert shocks.usual(past[:3]).all()  # of two periods, neither is the odd one


def test_a_period_like_the_others_is_still_unusual_if_one_sex_alone_grew():
    past = by_sex((1500, 1000), *[(1250, 1250)] * 3)
    assert shocks.usual(past)[:, 0].tolist() == [False, True, True]

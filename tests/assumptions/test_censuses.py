import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import REGIONS, by_age, drawn, joined, share, table
from suikei.assumptions import censuses
from suikei.errors import InputError

COUNTS = drawn(10, 99, 2, 5, 3)
CENSUS = by_age(2020, [-2, -1, 0, 5, 10], population=COUNTS)  # no age, unknown age, three groups


def test_prefectures_are_neither_the_nation_nor_towns():
    rows = table({"region": ["00", "13", "13101", "01"]}, population=1)
    assert censuses.prefectures_in(rows) == ["01", "13"]


def test_the_unknown_are_kept_apart_or_spread_over_their_own_sex_and_region():
    rows = joined(CENSUS, by_age(2015, [0, 5], population=1))
    ages, known, unknown = censuses.known_and_unknown(rows, 2020, "total", REGIONS)
    assert (ages, known.tolist()) == ([0, 5, 10], COUNTS[:, 2:].tolist())
    assert_allclose(unknown, COUNTS[:, 1:2])
    spread = censuses.pro_rata(rows, 2020, "total", REGIONS)[1]
    assert_allclose(spread, known * (1 + unknown / known.sum(axis=1, keepdims=True)))
    assert_allclose(censuses.pro_rata(rows, 2015, "total", REGIONS)[1], 1)


@pytest.mark.parametrize(
    ("rows", "year", "nationality"),
    [
        (CENSUS, 2015, "total"),
        (CENSUS, 2020, "foreign"),
        (CENSUS.query("age == -2"), 2020, "total"),
        (CENSUS.drop(columns="age"), 2020, "total"),
    ],
)
def test_what_the_table_does_not_have_by_age_is_none(rows, year, nationality):
    assert censuses.pro_rata(rows, year, nationality, REGIONS) is None


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        ([0, 10, 20, 30], r"the ages of 2020 start \[0, 10, 20\]"),
        ([0], r"the ages of 2020 start \[0\]"),
        ([5, 10], "population is missing for sex male, age 0"),
        ([0, 1, 3], "population is missing for sex male, age 2"),
    ],
)
def test_ages_must_be_single_or_in_fives_from_0(ages, message):
    with pytest.raises(InputError, match=f"given.csv: {message}"):
        censuses.pro_rata(by_age(2020, ages, population=1), 2020, "total", REGIONS)


def test_censuses_are_the_years_with_ages_that_end_in_0_or_5():
    history = joined(*(by_age(y, [a], population=1) for y, a in [(2005, -2), (2010, 0), (2012, 0)]))
    assert censuses.all_census_years({"history": history, "census": CENSUS}) == [2010, 2020]
    assert censuses.all_census_years({}) == []


def test_a_past_census_takes_the_bases_detail_by_age():
    like = tiny.base(top=14)
    inputs = {
        "census": CENSUS,
        "history": joined(*(by_age(y, [0, 5, 10], population=60) for y in (2015, 2020))),
    }
    within_groups = share(like.counts.sum(axis=0).reshape(2, 3, 5, 3), 2).reshape(2, 15, 3)
    assert_allclose(censuses.census_totals(inputs, 2015, like), 60 * within_groups)
    assert_allclose(
        censuses.census_totals(inputs, 2020, like).sum(1), np.sum(COUNTS[:, 1:], axis=1)
    )
    assert censuses.census_totals(inputs, 2010, like) is None


def test_yearly_growth_is_of_the_weighted_people_between_the_last_two_censuses():
    base, weights, people = tiny.base(5, top=10), drawn(0, 1, 2, 3, 1), drawn(10, 99, 2, 2, 3, 3)
    people[0, 1, :, 2] = 0
    inputs = {
        "history": joined(
            *(by_age(y, base.ages, population=people[i]) for i, y in enumerate((2015, 2020)))
        )
    }
    before, after = (people * weights).sum(axis=2)
    before[1, 2] = after[1, 2]
    assert_allclose(censuses.yearly_growth(inputs, base, weights) ** 5, after / before)
    assert censuses.yearly_growth({"census": CENSUS}, base, weights).tolist() == [[1] * 3] * 2

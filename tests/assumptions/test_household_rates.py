"""Areas' and Japan's headship rates, with 1,000 people of each sex and age group."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.assumptions.households import areas, nation
from suikei.assumptions.households.areas import Parents
from suikei.assumptions.households.counted import Census, require_own_heads
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods import headship
from suikei.sources.household_figures import Shipped

PEOPLE, EVEN = np.full((2, 16, 1), 1000.0), np.zeros((2, 2, 16, 1))
PARENTS = Parents(dict.fromkeys(range(2000, 2025, 5), EVEN), {}, np.zeros(1, int))
NO = np.nan


def census(alone=0.5, larger=0.5, known=(1, 1, 1, 1), members=NO):
    """With those rates at all 15 adult ages, of which 5 are from 65 and 3 from 75."""
    counts = 2000 * np.array(
        [15 * (alone + (1 - alone) * larger), 15 * alone, 5 * alone, 3 * alone]
    )
    return Census(PEOPLE, np.c_[counts * known], np.array([members]), NO * EVEN)


def test_an_area_keeps_its_gap_from_its_parent_until_its_next_count():
    parents = PARENTS._replace(odds={2010: EVEN + 1, 2015: EVEN + 3, 2020: EVEN})
    counted = {2010: census(0.2, 0.25), 2015: census(known=NO), 2020: census(0.1, 0.5)}
    odds = areas.fitted_in_turn(counted, parents)
    found = [each[:, 1, 7, 0] for each in odds.values()]
    first = np.log([1 / 4, 1 / 3])
    assert_allclose(found, [first, first + 2, np.log([1 / 9, 1])], atol=1e-6)


@pytest.mark.parametrize(
    ("first", "last", "drifts"),
    [
        ((1, 1, 1, 1), (1, 1, 1, 1), True),
        ((1, 1, 1, NO), (1, 1, 1, 1), True),
        ((1, 1, 1, 1), (1, 1, NO, NO), True),
        ((1, 1, NO, NO), (1, 1, 1, 1), False),
        (NO, (1, 1, 1, 1), False),
    ],
)
def test_half_of_a_gaps_change_over_ten_years_is_carried_on(first, last, drifts):
    """The odds of living alone rose from 1/9 to 1/4, and the parent's by half."""
    parents = PARENTS._replace(odds=PARENTS.odds | {2020: EVEN + np.log(1.5)})
    counted = {
        2005: census(0.4, known=(1, NO, NO, NO)),
        2010: census(0.1, known=first),
        2020: census(0.2, known=last),
    }
    found = np.broadcast_to(areas.drift(counted, parents), EVEN.shape)[:, :, 1:]
    assert_allclose(found[0], drifts * np.log(1.5) / 20, atol=1e-7)
    assert_allclose(found[1], drifts * -np.log(1.5) / 20, atol=1e-7)


@pytest.mark.parametrize(
    ("later", "latest_only", "share"),
    [
        (census(members=31_000), True, 0.1),
        (census(members=33_000), True, 0),
        (census(), False, 0.05),
        (census(), True, NO),
        (census(known=(NO, 1, 1, 1)), True, 0.05),
    ],
)
def test_people_in_institutions_for_each_of_the_old(later, latest_only, share):
    counted = {2015: census(members=31_500), 2020: later}
    assert_allclose(areas.in_institutions(counted, latest_only), [share])


def test_where_counts_become_impossible():
    def is_unmet(odds=EVEN, **parts):
        return areas.is_unmet(census()._replace(**parts), odds).item()

    assert [is_unmet(counts=np.c_[[NO, NO, 5000 + by, NO]]) for by in (7, 7.1, -7)] == [0, 1, 1]
    for households, expected in ((3875, False), (3874, True)):
        odds = headship.fitted(EVEN, PEOPLE, counts := np.c_[[households, 100, NO, NO]])
        assert is_unmet(odds, counts=counts) == expected
    for age, each, expected in ((1, 526, False), (1, 526.4, True), (0, 999, False)):
        heads = 0 * EVEN
        heads[:, 0, age] = each
        assert is_unmet(heads=heads) == expected


@pytest.mark.parametrize(("total", "is_met"), [(22_522, True), (22_523, False)])
@pytest.mark.parametrize("known", [1, NO])
def test_towns_add_up_to_their_prefecture_within_a_thousandth(total, is_met, known):
    def require(code):
        parents = PARENTS._replace(counts={2020: np.c_[[total, 0, 0, 0]]})
        areas.require_met({2020: census(known=known)}, {2020: EVEN}, parents, [code], {})

    require("05")
    if is_met:
        require("05201")
    else:
        with pytest.raises(InputError, match=r"2020 .* 05201 .* 22,500, but the .* has 22,523"):
            require("05201")


def counts_found(shipped, own=None):
    def table(**counts):
        return pd.DataFrame([{"year": 2020, "region": "05", **counts}])

    base = Population(2020, ["total"], headship.AGES, ["05"], PEOPLE[None])
    figures = Shipped(None, table(households=shipped, one_person=900), None, None)
    inputs = {"household_counts": table(households=own)} if own else {}
    found = areas.censuses(inputs, figures, base, PARENTS)
    assert list(found) == [2020]
    return found[2020].counts[:2, 0]


@pytest.mark.parametrize(
    ("size", "serves"), [(1.49, False), (1.51, True), (2.99, True), (3.0, False)]
)
def test_a_shipped_count_serves_people_who_could_be_its_own(size, serves):
    assert_allclose(counts_found(32_000 / size), [32_000 / size, 900] if serves else NO)


@pytest.mark.parametrize(("own", "alone"), [(16_016, 900), (16_017, NO), (15_983, NO)])
def test_a_shipped_count_completes_one_within_a_thousandth_of_it(own, alone, notes):
    assert_allclose(counts_found(16_000, own), [own, alone])
    assert len(notes.fallbacks) == np.isnan(alone)


def test_heads_stand_in_for_counts_and_give_the_oldest_their_share():
    heads = 100 + EVEN
    assert_allclose(Census.of(PEOPLE, np.c_[[NO] * 5], heads).counts[:, 0], [6400, 3200, 1000, 600])
    found = Census.of(PEOPLE, np.c_[[7000, NO, 1100, NO, 9]], heads)
    assert_allclose([*found.counts[:, 0], *found.members], [7000, 3200, 1100, 660, 9])
    assert Census.of(PEOPLE, np.c_[[NO, NO, 1100, 500, 9]], heads).counts[3] == 500


def test_japans_odds_are_carried_from_the_nearest_census():
    pattern = nation.Pattern({2010: 1, 2020: 5}, {}, 0.1)
    assert [pattern.at(year) for year in (2005, 2014, 2025)] == pytest.approx([0.5, 1.4, 5.5])
    assert pattern._replace(trend=None).at(2025) == 5


def test_the_censuses_that_bear_on_a_trend():
    assert list(nation.census_years_to(2020)) == [2000, 2005, 2010, 2015, 2020]
    assert nation.trend_span([2009, 2010, 2015, 2020]) == (2010, 2020)
    assert nation.trend_span([2015, 2020]) == (2015, 2020)
    assert nation.trend_span([2005, 2020]) is None


def test_japan_has_115_to_130_million_people():
    sizes = np.array([115e6, 115e6 + 1, 130e6 - 1, 130e6])
    assert [nation.is_of_japan(size) for size in sizes] == [False, True, True, False]


@pytest.mark.parametrize(("households", "is_met"), [(9599, 1), (9601, 0), (5819, 1), (5818, 0)])
def test_heads_are_two_thirds_of_the_count_or_up_to_a_tenth_more(households, is_met):
    own = Census(PEOPLE, np.c_[[households, NO, NO, NO]], NO, 100 + EVEN)
    words = f"area 05 in 2020 add up to 6,400, but it has {households:,}"
    with nullcontext() if is_met else pytest.raises(InputError, match=words):
        require_own_heads(own, 2020, ["05"], {})

"""The checks of the census and its other tables: each figure and its place."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import BOTH, REGIONS, SEXES, drawn, settings, share
from checks.figures import Figures, messages, named
from suikei.assumptions.base.census import choose_census
from suikei.checks.censuses import check_censuses

GROUPS = list(range(0, 100, 5))
PEOPLE = drawn(2e4, 4e4, 2, 2, 20, 3) * np.array([1, 0.05])[:, None, None, None]
KNOWN, FOREIGN = PEOPLE.sum(axis=0), PEOPLE[1].sum(axis=(0, 1))
TOTALS = KNOWN.sum(axis=(0, 1))


def by_age(source, counts, year=2020, nationalities=("total",), ages=GROUPS, regions=REGIONS):
    axes = {"year": [year], "nationality": nationalities, "sex": SEXES, "age": ages}
    return named(source, axes | {"region": regions}, population=counts)


def by_region(source, **counts):
    axes = {"year": [2020], "nationality": list(counts), "region": REGIONS}
    return named(source, axes, population=list(counts.values()))


CENSUS = by_age("census.csv", PEOPLE, nationalities=BOTH)
UNKNOWN = drawn(500, 900, 2, 1, 3)
WITH_UNKNOWN = pd.concat([CENSUS, by_age("census.csv", [UNKNOWN, 0 * UNKNOWN], 2020, BOTH, [-1])])


def checking(census=CENSUS, is_closed=False, **others):
    inputs = others if census is None else {"census": census} | others
    return lambda judge: check_censuses(inputs, choose_census(inputs, settings()), is_closed, judge)


def figures_of(*census, **others):
    return Figures(checking(*census, **others))


def test_the_sexes_and_nationalities():
    figures = figures_of()
    men, women = KNOWN[:, 15:].sum(axis=1)
    figures["the ratio of men to women aged 75 and over"].has(
        "census.csv", men / women, region=REGIONS
    )
    figures["the share who are not Japanese"].has("census.csv", FOREIGN / TOTALS, region=REGIONS)


def test_a_spike_counts_where_more_than_300_people_are_expected():
    counts = np.full((2, 20, 3), [1000.0, 310, 290])
    counts[1, 7] = [800, 400, 400]
    expected = np.ones((2, 19, 3))
    expected[1, 7, :2] = 0.8, 400 / 310
    figures = figures_of(by_age("census.csv", counts))
    figures["a region's share of one age over that of the ages beside it"].has(
        "census.csv", expected, sex=SEXES, age=GROUPS[:-1], region=REGIONS
    )


@pytest.mark.parametrize(
    ("year", "step", "top"), [(2020, 1, 94), (2015, 5, 85), (2010, 5, 85), (2020, 5, 90)]
)
def test_an_open_age_group_is_compared_with_the_one_below(year, step, top):
    ages, what = list(range(0, top + 1, step)), "the highest age group over the one below"
    counts = drawn(500, 900, 2, len(ages), 3)
    figures_of(by_age("census.csv", counts, year, ages=ages))[what].has(
        "census.csv", counts[:, -1].sum() / counts[:, -2].sum(), age=[top]
    )
    assert what not in figures_of()


CHANGE, COHORT = "the change since the census before", "a cohort over itself at the census before"


@pytest.mark.parametrize(("groups", "last"), [(20, 70), (14, 60)])
def test_the_change_since_the_census_before(groups, last):
    before = drawn(3e4, 3.6e4, 2, groups, 3, seed=1) * 20 / groups
    before[1, 3, :2] = 300, 300.5
    figures = figures_of(history=by_age("history.csv", before, 2015, ages=GROUPS[:groups]))
    source, ages = "history.csv; census.csv", list(range(5, last + 1, 5))
    figures[CHANGE].has(source, TOTALS / before.sum(axis=(0, 1)) - 1, year=[2020], region=REGIONS)
    cohorts = KNOWN[:, 1 : len(ages) + 1] / before[:, : len(ages)]
    cohorts[1, 3, 0] = 1
    figures[COHORT].has(source, cohorts, year=[2020], sex=SEXES, age=ages, region=REGIONS)


def test_whole_censuses_after_1980_are_compared_and_cohorts_only_if_the_totals_agree():
    levels = {1975: 1, 1980: 1, 1985: 1, 1990: [1, 0.83, 1], 2000: 1, 2015: 1}
    history = pd.concat(by_age("history.csv", KNOWN * f, year) for year, f in levels.items())
    cases = figures_of(history=history.query("year != 2015 or region != '13'")).cases
    assert [(case.source, case.axes["year"]) for case in cases[CHANGE]] == [
        ("history.csv", [1985]),
        ("history.csv", [1990]),
    ]
    assert [case.axes["year"] for case in cases[COHORT]] == [[1985]]


@pytest.mark.parametrize("role", ["history", "estimates", "register_ages"])
def test_the_census_with_its_unknown_against_a_series(role):
    other = drawn(2e4, 4e4, 2, 20, 3, seed=1)
    figures = figures_of(WITH_UNKNOWN, **{role: by_age("other.csv", other).assign(month=10)})
    gap = (TOTALS + UNKNOWN.sum(axis=(0, 1))) / other.sum(axis=(0, 1)) - 1
    figures["the gap between them"].has("census.csv; other.csv", gap, year=[2020], region=REGIONS)


def test_a_census_of_some_prefectures_or_of_an_odd_year():
    def starts(*census, **others):
        return [line.partition(". ")[0] for line in messages(checking(*census, **others))]

    lacking = "not_all_prefectures: {}.csv: lacks {} of the 47 prefectures, the first being {}"
    assert lacking.format("census", 44, "02") in starts()
    assert lacking.format("history", 44, "02") in starts(None, history=by_age("history.csv", KNOWN))
    tokyo = CENSUS.query("region == '13'")
    assert lacking.format("census", 46, "01") in starts(tokyo, is_closed=True)
    assert starts(tokyo)[0].startswith("census.csv: has one prefecture alone")
    odd = "census_year: census.csv: is of 2019, which had no census"
    assert odd in starts(CENSUS.assign(year=2019))


TOTAL_GAP = "the allotted total's gap to the census"
BY_AGE = "the allotted count over the census's count of known age"
MARGIN = "the base's people over those of the margin"


def test_the_imputed_table_against_the_census():
    counts = KNOWN.copy()
    counts[0, 3, :2] = 20_000, 20_000.5
    census = pd.concat([by_age("census.csv", counts), by_age("census.csv", UNKNOWN, ages=[-1])])
    moved = np.array([[[40.0, -25, 3]], [[-30, 10, 2]]])
    imputed = counts + (UNKNOWN + moved) * share(drawn(1, 2, 2, 20, 3), axis=1)
    figures = figures_of(census, census_imputed=by_age("imputed.csv", imputed))
    source, gap = "census.csv; imputed.csv", moved[:, 0] / (counts.sum(axis=1) + UNKNOWN[:, 0])
    figures[TOTAL_GAP].has(source, gap, sex=SEXES, region=REGIONS)
    over = imputed / counts
    over[0, 3, 0] = 1
    figures[BY_AGE].has(source, over, sex=SEXES, age=GROUPS, region=REGIONS)


@pytest.mark.parametrize(("gap", "counts"), [(5000, False), (6000, True)])
def test_a_gap_that_rounding_explains_does_not_count(gap, counts):
    """Four standard deviations of a sum of 20 figures in thousands are 5,164."""
    people = np.full((2, 20, 3), 30_000.0)
    margin = people.sum(axis=2, keepdims=True)
    margin[:, 4, 0] += gap, -gap
    inputs = {"margin_ages": by_age("margin.csv", margin, regions=["00"])}
    figures_of(by_age("census.csv", people), **inputs)[TOTAL_GAP].has(
        "census.csv; margin.csv",
        np.c_[[gap, -gap]] / 1.8e6 * counts,
        sex=SEXES,
        region=["00"],
    )


def test_a_base_without_unknowns_against_margins_by_region():
    more, foreign = np.array([99.0, -500, 401]), FOREIGN + np.array([-300, 99, 101])
    imputed = by_region("imputed.csv", total=TOTALS + more, foreign=foreign)
    figures, source = figures_of(census_imputed=imputed), "census.csv; imputed.csv"
    figures[TOTAL_GAP].has(source, more / TOTALS, sex=["both sexes"], region=REGIONS)
    assert BY_AGE not in figures
    figures[MARGIN].has(source, np.where([0, 1, 1], TOTALS / (TOTALS + more), 1), region=REGIONS)
    figures["the base's foreigners over those of the margin"].has(
        source, np.where([0, 0, 1], FOREIGN / foreign, 1), region=REGIONS
    )


def test_a_base_without_unknowns_against_japans_ages():
    margin, expected = KNOWN.sum(axis=2, keepdims=True), np.ones((2, 20, 1))
    expected[1, 6] = margin[1, 6] / (margin[1, 6] + 150)
    margin[1, 6] += 150
    figures_of(margin_ages=by_age("margin.csv", margin, regions=["00"]))[MARGIN].has(
        "census.csv; margin.csv", expected, sex=SEXES, age=GROUPS, region=["00"]
    )


def test_known_foreigners_against_the_census_and_the_imputed():
    known = FOREIGN * [0.9, 0.95, 0.8]
    imputed = FOREIGN * [0.92, 0.9, 1]
    figures = figures_of(
        WITH_UNKNOWN,
        census_nationality=by_region("known.csv", foreign=known),
        census_imputed=by_region(
            "imputed.csv", total=TOTALS + UNKNOWN.sum(axis=(0, 1)), foreign=imputed
        ),
    )
    figures["the number of known foreigners over that of all who are not known to be Japanese"].has(
        "census.csv; known.csv", known / (FOREIGN + UNKNOWN.sum(axis=(0, 1))), region=REGIONS
    )
    figures["the number of known foreigners over the imputed number"].has(
        "known.csv; imputed.csv", [1, 0.95 / 0.9, 1], region=REGIONS
    )


@pytest.mark.parametrize(("known", "over"), [(37_300, 1), (37_400, 37_400 / 30_000)])
def test_known_foreigners_may_pass_a_margin_by_its_rounding(known, over):
    """Four standard deviations of a sum of 40 figures in thousands are 7,303."""
    people = np.full((2, 2, 20, 3), 1000.0) * np.array([30, 1])[:, None, None, None]
    margin = people.sum(axis=3, keepdims=True)
    margin[0] += margin[1]
    margin[1] = 1000 * (np.arange(20) < 15)[:, None]
    figures_of(
        by_age("census.csv", people, nationalities=BOTH),
        census_nationality=by_region("known.csv", foreign=[known - 3000, 1000, 2000]),
        margin_nationality_ages=by_age(
            "margin.csv", margin, 2020, ["total", "foreign"], regions=["00"]
        ),
    )["the number of known foreigners over the imputed number"].has(
        "known.csv; margin.csv", over, region=["00"]
    )


def test_foreigners_against_the_register_and_the_census_before():
    earlier = PEOPLE * np.array([[1, 1, 1], [0.5, 0.8, 2]])[:, None, None]
    figures = figures_of(
        pd.concat([by_age("census.csv", earlier, 2015, BOTH), CENSUS]),
        register_ages=by_region("register.csv", foreign=[100, 100.5, 5e4]),
    )
    for year, source, over in (
        (2020, "census.csv; register.csv", FOREIGN / [np.nan, 100.5, 5e4]),
        (2015, "census.csv", [2, 1.25, 0.5]),
    ):
        figures[f"the base's foreigners over those of {year}"].has(source, over, region=REGIONS)

"""The checks of the census and its other tables: each figure, its place and its range."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import BOTH, REGIONS, SEXES, drawn, settings, share
from checks.hearing import Hearing, named, said
from suikei.assumptions.base.census import choose_census
from suikei.checks.censuses import check_censuses

GROUPS = list(range(0, 100, 5))
PEOPLE = drawn(2e4, 4e4, 2, 2, 20, 3) * np.array([1, 0.05])[:, None, None, None]
KNOWN, FOREIGN = PEOPLE.sum(axis=0), PEOPLE[1].sum(axis=(0, 1))
TOTALS = KNOWN.sum(axis=(0, 1))
AGAIN, SAME, COUNTED = "download the table again", "the same people", "counted as foreign"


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


def heard(*census, **others):
    return Hearing(checking(*census, **others))


def test_the_sexes_and_nationalities():
    hearing = heard()
    men, women = KNOWN[:, 15:].sum(axis=1)
    hearing["the ratio of men to women aged 75 and over"].has(
        "census.csv", men / women, region=REGIONS
    ).is_judged("census_sexes", "0.40 to 0.90", "sexes are not swapped", (0.2, 1.1))
    hearing["the share who are not Japanese"].has(
        "census.csv", FOREIGN / TOTALS, region=REGIONS
    ).is_judged("census_foreigners", "0.05% to 12.00%", "column of nationality", (0, 0.4))


def test_a_spike_counts_where_more_than_300_people_are_expected():
    counts = np.full((2, 20, 3), [1000.0, 310, 290])
    counts[1, 7] = [800, 400, 400]
    expected = np.ones((2, 19, 3))
    expected[1, 7, :2] = 0.8, 400 / 310
    hearing = heard(by_age("census.csv", counts))
    hearing["a region's share of one age over that of the ages beside it"].has(
        "census.csv", expected, sex=SEXES, age=GROUPS[:-1], region=REGIONS
    ).is_judged("census_cell", "0.70 to 1.40", "Correct the cell", (0.4, 2.5))


@pytest.mark.parametrize(
    ("year", "step", "top", "least"),
    [(2020, 1, 94, 1.2), (2015, 5, 85, 0.85), (2010, 5, 85, 0.3), (2020, 5, 90, 0.3)],
)
def test_an_open_age_group_is_not_much_smaller_than_the_one_below(year, step, top, least):
    ages, what = list(range(0, top + 1, step)), "the highest age group over the one below"
    counts = drawn(500, 900, 2, len(ages), 3)
    heard(by_age("census.csv", counts, year, ages=ages))[what].has(
        "census.csv", counts[:, -1].sum() / counts[:, -2].sum(), age=[top]
    ).is_judged("census_cell", f"at least {least:.2f}", "with all ages", (least, np.inf))
    assert what not in heard()


CHANGE, COHORT = "the change since the census before", "a cohort over itself at the census before"


@pytest.mark.parametrize(("groups", "last"), [(20, 70), (14, 60)])
def test_the_change_since_the_census_before(groups, last):
    before = drawn(3e4, 3.6e4, 2, groups, 3, seed=1) * 20 / groups
    before[1, 3, :2] = 300, 300.5
    hearing = heard(history=by_age("history.csv", before, 2015, ages=GROUPS[:groups]))
    source, ages = "history.csv; census.csv", list(range(5, last + 1, 5))
    hearing[CHANGE].has(
        source, TOTALS / before.sum(axis=(0, 1)) - 1, year=[2020], region=REGIONS
    ).is_judged("census_change", "-11.0% to +11.0%", AGAIN, (-0.16, 0.16))
    cohorts = KNOWN[:, 1 : len(ages) + 1] / before[:, : len(ages)]
    cohorts[1, 3, 0] = 1
    hearing[COHORT].has(
        source, cohorts, year=[2020], sex=SEXES, age=ages, region=REGIONS
    ).is_judged("census_cohort", "0.55 to 1.70", AGAIN, (0.3, 2.5))


def test_whole_censuses_after_1980_are_compared_and_cohorts_only_if_the_totals_agree():
    levels = {1975: 1, 1980: 1, 1985: 1, 1990: [1, 0.83, 1], 2000: 1, 2015: 1}
    history = pd.concat(by_age("history.csv", KNOWN * f, year) for year, f in levels.items())
    cases = heard(history=history.query("year != 2015 or region != '13'")).cases
    assert [(case.source, case.axes["year"]) for case in cases[CHANGE]] == [
        ("history.csv", [1985]),
        ("history.csv", [1990]),
    ]
    assert [case.axes["year"] for case in cases[COHORT]] == [[1985]]


@pytest.mark.parametrize(
    ("role", "usual", "possible"),
    [
        ("history", "-0.1% to +0.1%", 0.01),
        ("estimates", "-1.5% to +1.5%", 0.06),
        ("register_ages", "-5.0% to +4.0%", 0.12),
    ],
)
def test_the_census_with_its_unknown_against_a_series(role, usual, possible):
    other = drawn(2e4, 4e4, 2, 20, 3, seed=1)
    hearing = heard(WITH_UNKNOWN, **{role: by_age("other.csv", other).assign(month=10)})
    gap = (TOTALS + UNKNOWN.sum(axis=(0, 1))) / other.sum(axis=(0, 1)) - 1
    hearing["the gap between them"].has(
        "census.csv; other.csv", gap, year=[2020], region=REGIONS
    ).is_judged("census_against_series", usual, "that its input is for", (-possible, possible))


def test_a_census_of_some_prefectures_or_of_an_odd_year():
    def starts(*census, **others):
        return [line.partition(". ")[0] for line in said(checking(*census, **others))]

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
    hearing = heard(census, census_imputed=by_age("imputed.csv", imputed))
    source, gap = "census.csv; imputed.csv", moved[:, 0] / (counts.sum(axis=1) + UNKNOWN[:, 0])
    hearing[TOTAL_GAP].has(source, gap, sex=SEXES, region=REGIONS).is_judged(
        "census_tables", "-0.15% to +0.15%", SAME, (-0.01, 0.01)
    )
    over = imputed / counts
    over[0, 3, 0] = 1
    hearing[BY_AGE].has(source, over, sex=SEXES, age=GROUPS, region=REGIONS).is_judged(
        "census_tables", "at least 0.97", SAME, (0.8, np.inf)
    )


@pytest.mark.parametrize(("gap", "counts"), [(5000, False), (6000, True)])
def test_a_gap_that_rounding_explains_does_not_count(gap, counts):
    """Four standard deviations of a sum of 20 figures in thousands are 5,164."""
    people = np.full((2, 20, 3), 30_000.0)
    margin = people.sum(axis=2, keepdims=True)
    margin[:, 4, 0] += gap, -gap
    inputs = {"margin_ages": by_age("margin.csv", margin, regions=["00"])}
    heard(by_age("census.csv", people), **inputs)[TOTAL_GAP].has(
        "census.csv; margin.csv",
        np.c_[[gap, -gap]] / 1.8e6 * counts,
        sex=SEXES,
        region=["00"],
    )


def test_a_base_without_unknowns_against_margins_by_region():
    more, foreign = np.array([99.0, -500, 401]), FOREIGN + np.array([-300, 99, 101])
    imputed = by_region("imputed.csv", total=TOTALS + more, foreign=foreign)
    hearing, source = heard(census_imputed=imputed), "census.csv; imputed.csv"
    hearing[TOTAL_GAP].has(source, more / TOTALS, sex=["both sexes"], region=REGIONS)
    assert BY_AGE not in hearing
    hearing[MARGIN].has(
        source, np.where([0, 1, 1], TOTALS / (TOTALS + more), 1), region=REGIONS
    ).is_judged("census_tables", "0.990 to 1.010", SAME, (0.9, 1.1))
    hearing["the base's foreigners over those of the margin"].has(
        source, np.where([0, 0, 1], FOREIGN / foreign, 1), region=REGIONS
    ).is_judged("census_tables", "0.990 to 1.010", SAME, (0.9, 1.1))


def test_a_base_without_unknowns_against_japans_ages():
    margin, expected = KNOWN.sum(axis=2, keepdims=True), np.ones((2, 20, 1))
    expected[1, 6] = margin[1, 6] / (margin[1, 6] + 150)
    margin[1, 6] += 150
    heard(margin_ages=by_age("margin.csv", margin, regions=["00"]))[MARGIN].has(
        "census.csv; margin.csv", expected, sex=SEXES, age=GROUPS, region=["00"]
    )


def test_known_foreigners_against_the_census_and_the_imputed():
    known = FOREIGN * [0.9, 0.95, 0.8]
    imputed = FOREIGN * [0.92, 0.9, 1]
    hearing = heard(
        WITH_UNKNOWN,
        census_nationality=by_region("known.csv", foreign=known),
        census_imputed=by_region(
            "imputed.csv", total=TOTALS + UNKNOWN.sum(axis=(0, 1)), foreign=imputed
        ),
    )
    hearing["the number of known foreigners over that of all who are not known to be Japanese"].has(
        "census.csv; known.csv", known / (FOREIGN + UNKNOWN.sum(axis=(0, 1))), region=REGIONS
    ).is_judged("census_tables", "0.100 to 1.001", SAME, (0, 1.1))
    hearing["the number of known foreigners over the imputed number"].has(
        "known.csv; imputed.csv", [1, 0.95 / 0.9, 1], region=REGIONS
    ).is_judged("census_tables", "0.000 to 1.001", COUNTED, (0, 1.001))


@pytest.mark.parametrize(("known", "over"), [(37_300, 1), (37_400, 37_400 / 30_000)])
def test_known_foreigners_may_pass_a_margin_by_its_rounding(known, over):
    """Four standard deviations of a sum of 40 figures in thousands are 7,303."""
    people = np.full((2, 2, 20, 3), 1000.0) * np.array([30, 1])[:, None, None, None]
    margin = people.sum(axis=3, keepdims=True)
    margin[0] += margin[1]
    margin[1] = 1000 * (np.arange(20) < 15)[:, None]
    heard(
        by_age("census.csv", people, nationalities=BOTH),
        census_nationality=by_region("known.csv", foreign=[known - 3000, 1000, 2000]),
        margin_nationality_ages=by_age(
            "margin.csv", margin, 2020, ["total", "foreign"], regions=["00"]
        ),
    )["the number of known foreigners over the imputed number"].has(
        "known.csv; margin.csv", over, region=["00"]
    )


def test_foreigners_against_the_register_and_the_census_before():
    """The register of 1 January is three quarters of a year before the census."""
    earlier = PEOPLE * np.array([[1, 1, 1], [0.5, 0.8, 2]])[:, None, None]
    hearing = heard(
        pd.concat([by_age("census.csv", earlier, 2015, BOTH), CENSUS]),
        register_ages=by_region("register.csv", foreign=[100, 100.5, 5e4]),
    )
    for year, years, source, over in (
        (2020, 0.75, "census.csv; register.csv", FOREIGN / [np.nan, 100.5, 5e4]),
        (2015, 5, "census.csv", [2, 1.25, 0.5]),
    ):
        case = hearing[f"the base's foreigners over those of {year}"]
        limits = case.has(source, over, region=REGIONS).limits
        assert limits.usual == pytest.approx((0.7 * 0.93**years, 1.25 * 1.15**years))
        assert (limits.warning, limits.possible) == ("census_foreigners", (-np.inf, np.inf))
        assert COUNTED in limits.cure

"""The checks of finished assumptions: each figure, its place and its range."""

from dataclasses import replace

import numpy as np
import pytest

from assumptions import tiny
from assumptions.tiny import AGES, BOTH, REGIONS, SEXES, drawn
from checks.hearing import Hearing, said
from suikei.checks.assumptions import check_assumptions
from suikei.checks.scenario_names import check_scenario_name
from suikei.methods.life_table import life_expectancy
from suikei.runs.regional import Assumptions
from suikei.tables.cube import Cube

YEARS, MOTHERS = list(range(2020, 2026)), list(range(15, 50))
RATES, QX = drawn(0.01, 0.09, 6, 2, 35, 4), drawn(0.001, 0.03, 6, 2, 106, 4)
MIGRANTS, LEAVING, NATURALISED = drawn(-1, 5, 3, 5, 2, 106)
ASSUMED = Assumptions(
    tiny.base(),
    Cube(
        {"year": YEARS, "nationality": BOTH, "age": MOTHERS, "region": ["00", *REGIONS]},
        {"fertility_rate": RATES},
        {"sex_ratio": 1.04, "variant": "medium"},
    ),
    replace(tiny.mortality(QX), attrs={"variant": "medium"}),
    tiny.international(
        net_migrants=MIGRANTS, net_migration_rate=LEAVING, naturalisation_rate=NATURALISED
    ),
)
PEOPLE, TOTALS = ASSUMED.base.counts.sum(), MIGRANTS.sum(axis=(1, 2))
BIRTHS, DEATHS, PERSONS = "births of both sexes", "holds qx", "in persons a year"
INFLOW = "the net inflow's share of the base population"
TINY, ARRIVALS = "the net inflow, per million residents,", "the mean age of arrivals"
SLIPPED = "the net inflow over that of the last observed years"


def heard(**parts):
    return Hearing(lambda judge: check_assumptions(replace(ASSUMED, **parts), judge))


def over_neighbours(values):
    """Each value but the first and last, over the median of itself and its neighbours."""
    middle = values[..., 1:-1]
    return middle / np.median([values[..., :-2], middle, values[..., 2:]], axis=0)


def test_fertility():
    hearing, tfr, japan = heard(), RATES.sum(axis=2), RATES[:, 0, :, 0]
    national, regional = hearing.cases["the TFR"]
    national.has("fertility", tfr[:, 0, 0], year=YEARS).is_judged(
        "fertility_level", "0.85 to 2.25", BIRTHS, (0.2, 6)
    )
    regional.has("fertility", tfr[0, 0, 1:], year=[2020], region=REGIONS).is_judged(
        "fertility_level", "0.65 to 3.00", BIRTHS, (0.2, 6)
    )
    hearing["foreign women's TFR"].has("fertility", tfr[0, 1, 0], year=[2020]).is_judged(
        "fertility_level", "0.50 to 1.50", "foreign_tfr", (0, 6)
    )
    assert "foreign women's TFR" not in heard(base=tiny.base(split=False))
    hearing["the TFR's change in a year"].has(
        "fertility", tfr[1:, 0, 0] - tfr[:-1, 0, 0], year=YEARS[1:]
    ).is_judged("fertility_jump", "-0.15 to +0.15", BIRTHS)
    hearing["the mean age at birth"].has(
        "fertility", [np.average(MOTHERS, weights=rates) + 0.5 for rates in japan], year=YEARS
    ).is_judged("fertility_ages", "26.0 to 35.5", BIRTHS, (20, 42))
    hearing["one age's rate over those beside it"].has(
        "fertility", over_neighbours(japan[:, 4:31]), year=YEARS, age=list(range(20, 45))
    ).is_judged("fertility_ages", "0.70 to 1.40", BIRTHS)
    hearing["the number of boys born per 100 girls"].has("fertility", 104, year=[2020]).is_judged(
        "sex_ratio_at_birth", "103.0 to 108.0", "fertility.sex_ratio"
    )


def test_mortality():
    hearing, e0, axes = heard(), life_expectancy(QX), {"year": YEARS, "sex": SEXES}
    hearing["life expectancy"].has("mortality", e0[..., 0], **axes).is_judged(
        "life_expectancy_level", "72.0 to 97.0", DEATHS, (40, 115)
    )
    hearing["life expectancy's change in a year"].has(
        "mortality", e0[1:, :, 0] - e0[:-1, :, 0], year=YEARS[1:], sex=SEXES
    ).is_judged("life_expectancy_jump", "-1.5 to +1.5", DEATHS)
    hearing["women's lead in life expectancy"].has(
        "mortality", e0[:, 1, 0] - e0[:, 0, 0], year=YEARS
    ).is_judged("life_expectancy_sexes", "3.0 to 9.0", DEATHS, (-1, 25))
    hearing["the gap to Japan's life expectancy"].has(
        "mortality", e0[0, :, 1:] - e0[0, :, :1], sex=SEXES, region=REGIONS
    ).is_judged("regional_life_expectancy", "-3.5 to +3.5", DEATHS, (-15, 15))
    hearing["qx at 90 over qx at 60"].has(
        "mortality", QX[:, :, 90, 0] / QX[:, :, 60, 0], **axes
    ).is_judged("mortality_ages", "8.0 to 80.0", DEATHS, (2, np.inf))
    hearing["one age's qx over those beside it"].has(
        "mortality", over_neighbours(QX[:, :, 29:101, 0]), **axes, age=AGES[30:100]
    ).is_judged("mortality_ages", "0.60 to 1.60", DEATHS)


def test_migration_abroad():
    hearing, source = heard(), "international"
    hearing[INFLOW].has(source, TOTALS / PEOPLE, year=YEARS[1:]).is_judged(
        "inflow_level", "-0.10% to +0.30%", PERSONS, (-0.02, 0.02)
    )
    hearing["the inflow's change in a year, per 1,000 residents,"].has(
        source, 1000 * (TOTALS[1:] - TOTALS[:-1]) / PEOPLE, year=YEARS[2:]
    ).is_judged("inflow_jump", "-2.0 to +2.0", PERSONS)
    hearing[TINY].has(source, 1e6 * TOTALS[4] / PEOPLE, year=[2025]).is_judged(
        "inflow_level", "at least 10.0", PERSONS
    )
    arrivals = MIGRANTS[4] * (MIGRANTS[4] > 0)
    hearing[ARRIVALS].has(source, (arrivals * AGES).sum() / arrivals.sum(), year=[2025]).is_judged(
        "inflow_pattern", "17.0 to 35.0", "foreign_inflow_ages"
    )
    hearing["men's share of the inflow"].has(
        source, sum(MIGRANTS[4, 0]) / TOTALS[4], year=[2025]
    ).is_judged("inflow_pattern", "30% to 70%", "male_share")
    by_age = {"sex": SEXES, "age": AGES[:80]}
    hearing["the net migration rate of the Japanese"].has(
        source, LEAVING[0, :, :80], **by_age
    ).is_judged("japanese_migration", "-0.015 to +0.015", "not per cent", (-0.3, 0.3))
    hearing["the rate of naturalisation"].has(source, NATURALISED[0, :, :80], **by_age).is_judged(
        "naturalisation", "0.000 to 0.040", "not per cent"
    )


def of_inflow(totals, **marks):
    cube = tiny.international(2020 + len(totals), net_migrants=np.c_[totals][..., None] / 212)
    return heard(international=replace(cube, attrs=cube.attrs | marks))


@pytest.mark.parametrize(("rates_after", "years"), [(2022, [2021, 2022]), (2020, [2021])])
def test_the_inflow_counts_until_rates_take_over(rates_after, years):
    hearing = of_inflow([5, 7, 9], rates_after=rates_after)
    hearing[INFLOW].has("international", np.array([5, 7])[: len(years)] / PEOPLE, year=years)


def test_an_outflow_has_no_pattern_and_no_inflow_is_not_tiny():
    leaving, nobody = of_inflow([5, 5, -7]), of_inflow([5, 5, 0])
    leaving[TINY].has("international", 7e6 / PEOPLE, year=[2023])
    assert not (ARRIVALS in leaving or ARRIVALS in nobody or TINY in nobody)


@pytest.mark.parametrize(
    ("totals", "count"), [([0, -1, 5, -2, 5, 5], 2), ([0, -1, 5, 5, -2, 5], 3)]
)
def test_years_of_outflow_are_counted_and_the_last_stated_one_goes_on(totals, count):
    what = "the number of years in which more foreigners leave than come"
    of_inflow(totals, rates_after=2025)[what].has("international", count, year=[2022]).is_judged(
        "inflow_level", "0 to 5", "Check the sign"
    )


def test_the_gain_in_life_expectancy_is_judged_over_15_years_or_more():
    what, qx = "life expectancy's gain in a decade", drawn(0.001, 0.03, 16, 2, 106, 4)
    e0 = life_expectancy(qx)[..., 0]
    heard(mortality=tiny.mortality(qx, 2035))[what].has(
        "mortality", (e0[15] - e0[0]) / 1.5, sex=SEXES
    ).is_judged("life_expectancy_trend", "+0.20 to +2.50", "its own life table")
    assert what not in heard(mortality=tiny.mortality(qx[:15], 2034))


def test_a_slipped_digit_is_a_leap_from_the_stated_level_before():
    path = [9, 1000, 250, 7, 40, 0.5, 0, 1500, 9000, 1.5]
    stated = [2021, 2022, 2023, *range(2025, 2031), 2040]
    marks = {"recent_inflow": 100, "last_observed": 2021, "stated_years": stated, "scale": 1.5}
    of_inflow(path, **marks)[SLIPPED].has(
        "international.foreign_inflow, international.scale (a factor of 1.5)",
        [10, np.nan, 0.4, np.nan, np.nan, 15, 90, 0.015],
        year=stated[1:-1],
    ).is_judged("inflow_level", "0.20 to 5.00", PERSONS)
    assert SLIPPED not in of_inflow(path, **marks | {"recent_inflow": 0})


@pytest.mark.parametrize(("last", "years"), [(2021, [2026, 2027]), (2024, [2027])])
def test_a_tables_inflow_is_judged_once_it_has_left_the_observed_level(last, years):
    hearing = of_inflow([9] * 7, recent_inflow=0.5, last_observed=last, stated_years=[])
    hearing[SLIPPED].has("international", [18, np.nan][: len(years)], year=years)


@pytest.mark.parametrize("subject", ["fertility", "mortality"])
@pytest.mark.parametrize(("variant", "word"), [("high", "Low"), ("low", "high")])
def test_the_warning_of_a_scenarios_name(subject, variant, word):
    cube = replace(getattr(ASSUMED, subject), attrs={"variant": variant})
    name, assumed = f"{subject}_{word}_2", replace(ASSUMED, **{subject: cube})
    (text,) = said(lambda _: check_scenario_name(name, assumed))
    assert text.startswith(f"scenario_name: The scenario {name} has {subject}.variant: {variant}.")

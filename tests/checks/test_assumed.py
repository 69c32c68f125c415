"""The checks of finished assumptions: each figure and its place."""

from dataclasses import replace

import numpy as np
import pytest

from assumptions import tiny
from assumptions.tiny import AGES, BOTH, REGIONS, SEXES, drawn
from checks.figures import Figures, messages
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
INFLOW = "the net inflow's share of the base population"
TINY, ARRIVALS = "the net inflow, per million residents,", "the mean age of arrivals"
SLIPPED = "the net inflow over that of the last observed years"


def figures_of(**parts):
    return Figures(lambda judge: check_assumptions(replace(ASSUMED, **parts), judge))


def over_neighbours(values):
    """Each value but the first and last, over the median of itself and its neighbours."""
    middle = values[..., 1:-1]
    return middle / np.median([values[..., :-2], middle, values[..., 2:]], axis=0)


def test_fertility():
    figures, tfr, japan = figures_of(), RATES.sum(axis=2), RATES[:, 0, :, 0]
    national, regional = figures.cases["the TFR"]
    national.has("fertility", tfr[:, 0, 0], year=YEARS)
    regional.has("fertility", tfr[0, 0, 1:], year=[2020], region=REGIONS)
    figures["foreign women's TFR"].has("fertility", tfr[0, 1, 0], year=[2020])
    assert "foreign women's TFR" not in figures_of(base=tiny.base(split=False))
    figures["the TFR's change in a year"].has(
        "fertility", tfr[1:, 0, 0] - tfr[:-1, 0, 0], year=YEARS[1:]
    )
    figures["the mean age at birth"].has(
        "fertility", [np.average(MOTHERS, weights=rates) + 0.5 for rates in japan], year=YEARS
    )
    figures["one age's rate over those beside it"].has(
        "fertility", over_neighbours(japan[:, 4:31]), year=YEARS, age=list(range(20, 45))
    )
    figures["the number of boys born per 100 girls"].has("fertility", 104, year=[2020])


def test_mortality():
    figures, e0, axes = figures_of(), life_expectancy(QX), {"year": YEARS, "sex": SEXES}
    figures["life expectancy"].has("mortality", e0[..., 0], **axes)
    figures["life expectancy's change in a year"].has(
        "mortality", e0[1:, :, 0] - e0[:-1, :, 0], year=YEARS[1:], sex=SEXES
    )
    figures["women's lead in life expectancy"].has(
        "mortality", e0[:, 1, 0] - e0[:, 0, 0], year=YEARS
    )
    figures["the gap to Japan's life expectancy"].has(
        "mortality", e0[0, :, 1:] - e0[0, :, :1], sex=SEXES, region=REGIONS
    )
    figures["qx at 90 over qx at 60"].has("mortality", QX[:, :, 90, 0] / QX[:, :, 60, 0], **axes)
    figures["one age's qx over those beside it"].has(
        "mortality", over_neighbours(QX[:, :, 29:101, 0]), **axes, age=AGES[30:100]
    )


def test_migration_abroad():
    figures, source = figures_of(), "international"
    figures[INFLOW].has(source, TOTALS / PEOPLE, year=YEARS[1:])
    figures["the inflow's change in a year, per 1,000 residents,"].has(
        source, 1000 * (TOTALS[1:] - TOTALS[:-1]) / PEOPLE, year=YEARS[2:]
    )
    figures[TINY].has(source, 1e6 * TOTALS[4] / PEOPLE, year=[2025])
    arrivals = MIGRANTS[4] * (MIGRANTS[4] > 0)
    figures[ARRIVALS].has(source, (arrivals * AGES).sum() / arrivals.sum(), year=[2025])
    figures["men's share of the inflow"].has(source, sum(MIGRANTS[4, 0]) / TOTALS[4], year=[2025])
    by_age = {"sex": SEXES, "age": AGES[:80]}
    figures["the net migration rate of the Japanese"].has(source, LEAVING[0, :, :80], **by_age)
    figures["the rate of naturalisation"].has(source, NATURALISED[0, :, :80], **by_age)


def of_inflow(totals, **metadata):
    cube = tiny.international(2020 + len(totals), net_migrants=np.c_[totals][..., None] / 212)
    return figures_of(international=replace(cube, attrs=cube.attrs | metadata))


@pytest.mark.parametrize(("rates_after", "years"), [(2022, [2021, 2022]), (2020, [2021])])
def test_the_inflow_counts_until_rates_take_over(rates_after, years):
    figures = of_inflow([5, 7, 9], rates_after=rates_after)
    figures[INFLOW].has("international", np.array([5, 7])[: len(years)] / PEOPLE, year=years)


def test_an_outflow_has_no_pattern_and_no_inflow_is_not_tiny():
    leaving, nobody = of_inflow([5, 5, -7]), of_inflow([5, 5, 0])
    leaving[TINY].has("international", 7e6 / PEOPLE, year=[2023])
    assert not (ARRIVALS in leaving or ARRIVALS in nobody or TINY in nobody)


@pytest.mark.parametrize(
    ("totals", "count"), [([0, -1, 5, -2, 5, 5], 2), ([0, -1, 5, 5, -2, 5], 3)]
)
def test_years_of_outflow_are_counted_and_the_last_stated_one_goes_on(totals, count):
    what = "the number of years in which more foreigners leave than come"
    of_inflow(totals, rates_after=2025)[what].has("international", count, year=[2022])


def test_the_gain_in_life_expectancy_is_judged_over_15_years_or_more():
    what, qx = "life expectancy's gain in a decade", drawn(0.001, 0.03, 16, 2, 106, 4)
    e0 = life_expectancy(qx)[..., 0]
    figures_of(mortality=tiny.mortality(qx, 2035))[what].has(
        "mortality", (e0[15] - e0[0]) / 1.5, sex=SEXES
    )
    assert what not in figures_of(mortality=tiny.mortality(qx[:15], 2034))


def test_a_slipped_digit_is_a_leap_from_the_stated_level_before():
    path = [9, 1000, 250, 7, 40, 0.5, 0, 1500, 9000, 1.5]
    stated = [2021, 2022, 2023, *range(2025, 2031), 2040]
    metadata = {"recent_inflow": 100, "last_observed": 2021, "stated_years": stated, "scale": 1.5}
    of_inflow(path, **metadata)[SLIPPED].has(
        "international.foreign_inflow, international.scale (a factor of 1.5)",
        [10, np.nan, 0.4, np.nan, np.nan, 15, 90, 0.015],
        year=stated[1:-1],
    )
    assert SLIPPED not in of_inflow(path, **metadata | {"recent_inflow": 0})


@pytest.mark.parametrize(("last", "years"), [(2021, [2026, 2027]), (2024, [2027])])
def test_a_tables_inflow_is_judged_once_it_has_left_the_observed_level(last, years):
    figures = of_inflow([9] * 7, recent_inflow=0.5, last_observed=last, stated_years=[])
    figures[SLIPPED].has("international", [18, np.nan][: len(years)], year=years)


@pytest.mark.parametrize("subject", ["fertility", "mortality"])
@pytest.mark.parametrize(("variant", "word"), [("high", "Low"), ("low", "high")])
def test_the_warning_of_a_scenarios_name(subject, variant, word):
    cube = replace(getattr(ASSUMED, subject), attrs={"variant": variant})
    name, assumed = f"{subject}_{word}_2", replace(ASSUMED, **{subject: cube})
    (text,) = messages(lambda _: check_scenario_name(name, assumed))
    assert text.startswith(f"scenario_name: The scenario {name} has {subject}.variant: {variant}.")

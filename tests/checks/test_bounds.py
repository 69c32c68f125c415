"""Every check of plausibility, given an input just inside each bound and one clearly outside it.

Each function under `@bounds` makes an input whose figure is `x`, and hands it to the check.
"""

from dataclasses import replace
from functools import cache
from math import ceil, floor, inf

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from assumptions import tiny
from assumptions.tiny import AGES, BOTH, REGIONS, SEXES, settings
from checks.figures import messages, named
from suikei.assumptions.base.census import Census, choose_census
from suikei.checks import results
from suikei.checks.assumed_tables import check_levels
from suikei.checks.assumptions import check_assumptions
from suikei.checks.censuses import check_censuses
from suikei.checks.continuity import check_first_year, check_main_course
from suikei.checks.migration_ages import check_migration_ages
from suikei.checks.moves import check_moves
from suikei.checks.rates import check_rates
from suikei.checks.series import check_series
from suikei.checks.settings import check_added_migrants, check_local_fertility
from suikei.methods.life_table import life_expectancy
from suikei.runs.indicators import rows_of
from suikei.runs.regional import Assumptions
from suikei.tables.cube import Cube

CASES = []
ANY = (-inf, inf)
CENSUS = Census(2020, [0, 5], REGIONS, np.full((2, 2, 3), 900.0), np.full((2, 1, 3), 200.0))


def bounds(what, warning, cure, usual, possible=ANY, within=ANY, **given):
    """`within` is what any input can give, as 0 to 1 for a share. `given` goes to the function."""

    def add(check):
        def run(x, judge):
            check(x, judge, **given)

        name = "-".join([check.__name__, *map(str, given.values())])
        CASES.append(pytest.param(run, what, warning, cure, usual, possible, within, id=name))
        return check

    return add


def whole(x, middle):
    """Away from the middle, so that just inside is on the bound, and outside is the next."""
    return floor(x) if x < middle else ceil(x)


# Assumptions

BASE, YEARS, MOTHERS = tiny.base(), list(range(2020, 2026)), list(range(15, 50))
PEOPLE = BASE.counts.sum()
BIRTHS, DEATHS, PERSONS = "births of both sexes", "holds qx", "in persons a year"


def of_assumed(judge, rates=1.3 / 35, qx=None, boys=1.05, international=None):
    axes = {"year": YEARS, "nationality": BOTH, "age": MOTHERS, "region": ["00", *REGIONS]}
    rates = {"fertility_rate": np.broadcast_to(rates, (6, 2, 35, 4))}
    qx = life_tables(85) if qx is None else qx
    assumed = Assumptions(
        BASE,
        Cube(axes, rates, {"sex_ratio": boys}),
        tiny.mortality(qx, 2019 + len(qx)),
        international or tiny.international(),
    )
    check_assumptions(assumed, judge)


@cache
def gompertz(e0):
    def qx(level):
        return np.minimum(np.exp(level + 0.1 * np.array(AGES)), 0.9)

    return qx(brentq(lambda level: life_expectancy(qx(level)[:, None])[0] - e0, -16, -3))


def life_tables(e0, years=6):
    """With these life expectancies by (year, sex, region)."""
    by_cell = np.broadcast_to(e0, (years, 2, 4))
    tables = np.reshape([gompertz(each) for each in by_cell.ravel()], (years, 2, 4, 106))
    return tables.swapaxes(2, 3)


def inflow(*totals, **metadata):
    cube = tiny.international(2020 + len(totals), net_migrants=np.c_[list(totals)][..., None] / 212)
    return replace(cube, attrs=cube.attrs | metadata)


@bounds("the TFR", "fertility_level", BIRTHS, (0.85, 2.25), (0.2, 6), area=0)
@bounds("the TFR", "fertility_level", BIRTHS, (0.65, 3), (0.2, 6), area=2)
@bounds("foreign women's TFR", "fertility_level", "foreign_tfr", (0.5, 1.5), (0, 6), whom=1)
def tfr(x, judge, whom=0, area=0):
    rates = np.full((2, 35, 4), 1.3 / 35)
    rates[whom, :, area] = x / 35
    of_assumed(judge, rates)


@bounds("the TFR's change in a year", "fertility_jump", BIRTHS, (-0.15, 0.15))
def tfr_jump(x, judge):
    of_assumed(judge, np.reshape([1.3] + [1.3 + x] * 5, (6, 1, 1, 1)) / 35)


@bounds("the mean age at birth", "fertility_ages", BIRTHS, (26, 35.5), (20, 42))
def mothers_age(x, judge):
    of_assumed(judge, np.c_[[49.5 - x, *[0] * 33, x - 15.5]] / 34)


@bounds("one age's rate over those beside it", "fertility_ages", BIRTHS, (0.7, 1.4))
def spike_in_births(x, judge):
    of_assumed(judge, np.c_[[x if age == 30 else 1 for age in MOTHERS]] / 30)


@bounds("the number of boys born per 100 girls", "sex_ratio_at_birth", "sex_ratio", (103, 108))
def boys(x, judge):
    of_assumed(judge, boys=x / 100)


@bounds("life expectancy", "life_expectancy_level", DEATHS, (72, 97), (40, 115))
def e0(x, judge):
    of_assumed(judge, qx=life_tables(x))


@bounds("life expectancy's change in a year", "life_expectancy_jump", DEATHS, (-1.5, 1.5))
def e0_jump(x, judge):
    of_assumed(judge, qx=life_tables(np.reshape([85] + [85 + x] * 5, (6, 1, 1))))


@bounds("life expectancy's gain in a decade", "life_expectancy_trend", "life table", (0.2, 2.5))
def e0_gain(x, judge):
    of_assumed(judge, qx=life_tables(np.reshape([85] * 15 + [85 + 1.5 * x], (16, 1, 1)), 16))


@bounds("women's lead in life expectancy", "life_expectancy_sexes", DEATHS, (3, 9), (-1, 25))
def e0_of_women(x, judge):
    of_assumed(judge, qx=life_tables([[75], [75 + x]]))


@bounds(
    "the gap to Japan's life expectancy", "regional_life_expectancy", DEATHS, (-3.5, 3.5), (-15, 15)
)
def e0_of_a_region(x, judge):
    of_assumed(judge, qx=life_tables([85, 85, 85 + x, 85]))


@bounds("qx at 90 over qx at 60", "mortality_ages", DEATHS, (8, 80), (2, inf), age=90)
@bounds("one age's qx over those beside it", "mortality_ages", DEATHS, (0.6, 1.6), age=50)
def qx_at_one_age(x, judge, age):
    qx = np.full((6, 2, 106, 4), 0.01)
    qx[:, :, age] *= x
    of_assumed(judge, qx=qx)


INFLOW = "the net inflow's share of the base population"


@bounds(INFLOW, "inflow_level", PERSONS, (-0.001, 0.003), (-0.02, 0.02), per=1)
@bounds("the net inflow, per million residents,", "inflow_level", PERSONS, (10, inf), per=1e6)
def inflow_level(x, judge, per):
    of_assumed(judge, international=inflow(x * PEOPLE / per))


@bounds("the inflow's change in a year, per 1,000 residents,", "inflow_jump", PERSONS, (-2, 2))
def inflow_jump(x, judge):
    of_assumed(judge, international=inflow(0, x * PEOPLE / 1000))


@bounds("the net inflow over that of the last observed years", "inflow_level", PERSONS, (0.2, 5))
def inflow_against_the_past(x, judge):
    past = {"recent_inflow": 100, "last_observed": 2020, "stated_years": [2021]}
    of_assumed(judge, international=inflow(100 * x, **past))


OUTFLOW = "the number of years in which more foreigners leave than come"


@bounds(OUTFLOW, "inflow_level", "Check the sign", (0, 5), within=(0, inf))
def years_of_outflow(x, judge):
    of_assumed(judge, international=inflow(*[-1] * whole(x, 2), 1))


@bounds("the mean age of arrivals", "inflow_pattern", "foreign_inflow_ages", (17, 35))
def age_of_arrivals(x, judge):
    of_assumed(judge, international=tiny.international(net_migrants=[105 - x, *[0] * 104, x]))


@bounds("men's share of the inflow", "inflow_pattern", "male_share", (0.3, 0.7))
def men_among_arrivals(x, judge):
    of_assumed(judge, international=tiny.international(net_migrants=[[x], [1 - x]]))


JAPANESE = "the net migration rate of the Japanese"


@bounds(JAPANESE, "japanese_migration", "not per cent", (-0.015, 0.015), (-0.3, 0.3))
def japanese_abroad(x, judge):
    of_assumed(judge, international=tiny.international(net_migration_rate=x))


@bounds("the rate of naturalisation", "naturalisation", "not per cent", (0, 0.04))
def naturalisation(x, judge):
    of_assumed(judge, international=tiny.international(naturalisation_rate=x))


# Censuses

GROUPS = list(range(0, 100, 5))
COUNTED = np.ones((2, 2, 20, 3)) * np.reshape([30_011.0, 1_013], (2, 1, 1, 1))
COUNTED[:, 0, 15:] *= 0.6
KNOWN, FOREIGN = COUNTED.sum(axis=0), COUNTED[1].sum(axis=(0, 1))
TOTALS = KNOWN.sum(axis=(0, 1))
AGAIN, SAME, AS_FOREIGN = "download the table again", "the same people", "counted as foreign"


def by_age(counts, year=2020, whom=("total",), ages=GROUPS, regions=REGIONS):
    axes = {"year": [year], "nationality": whom, "sex": SEXES, "age": ages, "region": regions}
    return named("by_age.csv", axes, population=counts)


def by_region(**counts):
    axes = {"year": [2020], "nationality": list(counts), "region": REGIONS}
    return named("by_region.csv", axes, population=list(counts.values()))


def of_censuses(judge, **tables):
    inputs = {"census": by_age(COUNTED, whom=BOTH)} | tables
    check_censuses(inputs, choose_census(inputs, settings()), False, judge)


def scaled(counts, cell, factor):
    counts = counts.copy()
    counts[cell] *= factor
    return counts


def shifted(counts, cell, factor):
    """The other cells make up for it, since a table with another grand total is refused."""
    rest = (counts.sum() - factor * counts[cell].sum()) / (counts.sum() - counts[cell].sum())
    return scaled(counts * rest, cell, factor / rest)


OLD_MEN = "the ratio of men to women aged 75 and over"


@bounds(OLD_MEN, "census_sexes", "sexes are not swapped", (0.4, 0.9), (0.2, 1.1))
def old_men(x, judge):
    of_censuses(judge, census=by_age(scaled(KNOWN, np.s_[0, 15:], x / 0.6)))


NOT_JAPANESE = "the share who are not Japanese"


@bounds(NOT_JAPANESE, "census_foreigners", "nationality", (0.0005, 0.12), (0, 0.4), (0, 1))
def foreigners(x, judge):
    of_censuses(judge, census=by_age([KNOWN * (1 - x), KNOWN * x], whom=BOTH))


CELL = "a region's share of one age over that of the ages beside it"


@bounds(CELL, "census_cell", "Correct the cell", (0.7, 1.4), (0.4, 2.5))
def one_cell(x, judge):
    of_censuses(judge, census=by_age(scaled(KNOWN * [1, 1e5, 1e5], (1, 7, 0), x)))


OPEN = "the highest age group over the one below", "census_cell", "with all ages"


@bounds(*OPEN, (1.2, inf), (1.2, inf), year=2020, step=1, top=94)
@bounds(*OPEN, (0.85, inf), (0.85, inf), year=2015, step=5, top=85)
@bounds(*OPEN, (0.3, inf), (0.3, inf), year=2010, step=5, top=85)
@bounds(*OPEN, (0.3, inf), (0.3, inf), year=2020, step=5, top=90)
def open_age_group(x, judge, year, step, top):
    ages = list(range(0, top + 1, step))
    counts = scaled(np.full((2, len(ages), 3), 700.0), np.s_[:, -1], x)
    of_censuses(judge, census=by_age(counts, year, ages=ages))


@bounds("the change since the census before", "census_change", AGAIN, (-0.11, 0.11), (-0.16, 0.16))
def change_between_censuses(x, judge):
    of_censuses(judge, history=by_age(KNOWN / (1 + x), 2015))


@bounds(
    "a cohort over itself at the census before", "census_cohort", AGAIN, (0.55, 1.7), (0.3, 2.5)
)
def one_cohort(x, judge):
    of_censuses(judge, history=by_age(scaled(KNOWN, (1, 3, 0), 1 / x), 2015))


GAP = "the gap between them", "census_against_series", "that its input is for"


@bounds(*GAP, (-0.001, 0.001), (-0.01, 0.01), role="history")
@bounds(*GAP, (-0.015, 0.015), (-0.06, 0.06), role="estimates")
@bounds(*GAP, (-0.05, 0.04), (-0.12, 0.12), role="register_ages")
def census_against_a_series(x, judge, role):
    of_censuses(judge, **{role: by_age(KNOWN / (1 + x)).assign(month=10)})


TABLES = "census_tables", SAME


@bounds("the allotted total's gap to the census", *TABLES, (-0.0015, 0.0015), (-0.01, 0.01))
def imputed_total(x, judge):
    of_censuses(judge, census_imputed=by_age(shifted(KNOWN, np.s_[1, :, 0], 1 + x)))


@bounds("the allotted count over the census's count of known age", *TABLES, (0.97, inf), (0.8, inf))
def imputed_cell(x, judge):
    of_censuses(judge, census_imputed=by_age(shifted(KNOWN, (1, 7, 0), x)))


@bounds("the base's people over those of the margin", *TABLES, (0.99, 1.01), (0.9, 1.1))
def margin_of_ages(x, judge):
    margin = shifted(KNOWN.sum(axis=2, keepdims=True), (1, 6), 1 / x)
    of_censuses(judge, margin_ages=by_age(margin, regions=["00"]))


@bounds("the base's foreigners over those of the margin", *TABLES, (0.99, 1.01), (0.9, 1.1))
def margin_of_foreigners(x, judge):
    """The base meets a margin if it can, so this takes two that disagree."""
    japan = 11 * np.sum([KNOWN, COUNTED[1] / x], axis=3, keepdims=True)
    of_censuses(
        judge,
        census=by_age(11 * COUNTED, whom=BOTH),  # so that 1% of any cell is over 100 people
        margin_nationality_ages=by_age(japan, whom=["total", "foreign"], regions=["00"]),
        margin_nationality_regions=by_region(total=11 * TOTALS, foreign=11 * FOREIGN),
    )


OF_ALL = "the number of known foreigners over that of all who are not known to be Japanese"
OF_IMPUTED = "the number of known foreigners over the imputed number"


@bounds(OF_ALL, *TABLES, (0.1, 1.001), (0, 1.1), (0, inf))
def known_foreigners(x, judge):
    of_censuses(judge, census_nationality=by_region(foreign=FOREIGN * x))


@bounds(OF_IMPUTED, "census_tables", AS_FOREIGN, (0, 1.001), (0, 1.001), (0, inf))
def known_and_imputed_foreigners(x, judge):
    imputed = by_region(total=TOTALS, foreign=FOREIGN * 0.9)
    of_censuses(
        judge, census_nationality=by_region(foreign=FOREIGN * 0.9 * x), census_imputed=imputed
    )


def since(year, years):
    usual = 0.7 * 0.93**years, 1.25 * 1.15**years
    return f"the base's foreigners over those of {year}", "census_foreigners", AS_FOREIGN, usual


@bounds(*since(2020, 0.75))  # the register is of 1 January
def foreigners_in_the_register(x, judge):
    of_censuses(judge, register_ages=by_region(foreign=FOREIGN / x))


@bounds(*since(2015, 5))
def foreigners_in_the_census_before(x, judge):
    before = by_age(scaled(COUNTED, 1, 1 / x), 2015, BOTH)
    of_censuses(judge, census=pd.concat([before, by_age(COUNTED, whom=BOTH)]))


# Moves


def moves(count):
    axes = {"year": [2020], "nationality": ["total"], "region": REGIONS}
    return named("moves.csv", axes, out_migrants=count, in_migrants=count)


MOVES = "moves_level", "the right way round"


@bounds("out_migrants over those in inputs.history", *MOVES, (0.8, 1.25), (0.5, 2), of="moves")
@bounds("in_migrants over those in inputs.history", *MOVES, (0.8, 1.25), (0.5, 2), of="moves")
@bounds("out_migrants over those in inputs.history", *MOVES, (1.8, 5), (1.3, 8), of="transitions")
@bounds("in_migrants over those in inputs.history", *MOVES, (1.8, 5), (1.3, 8), of="transitions")
def moves_against_the_history(x, judge, of):
    check_moves({"moves_by_age": moves(100 * x), "history": moves(100)}, CENSUS, of, judge)


@bounds("the share of people who move", *MOVES, (0.012, 0.04), (0.005, 0.5), of="moves")
@bounds("the share of people who move", *MOVES, (0.035, 0.2), (0.01, 0.9), of="transitions")
def share_who_move(x, judge, of):
    check_moves({"moves_by_age": moves(4000 * x)}, CENSUS, of, judge)


def of_profile(judge, by_age, role, column, counts="moves"):
    table = named("a.csv", {"age": [*by_age]}, **{column: [*by_age.values()]})
    check_migration_ages({role: table}, settings(migration={"counts": counts}), judge)


PEAK = "the age at which migration peaks", "migration_ages", "beside the right ages"
ARRIVALS = {"role": "foreign_inflow_ages", "column": "share"}
MOVERS = {"role": "moves_by_age", "column": "in_migrants"}


@bounds(*PEAK, (18, 24), **ARRIVALS, counts="transitions")
@bounds(
    *PEAK, (18, 24), role="japanese_migration", column="net_migration_rate", counts="transitions"
)
@bounds(*PEAK, (18, 24), role="moves_by_age", column="out_migrants")
@bounds(*PEAK, (18, 29), **MOVERS, counts="transitions")
@bounds(*PEAK, (18, 24), role="moves_target", column="in_migrants")
def peak_of_migration(x, judge, **table):
    of_profile(judge, {0: 1, whole(x, 21): 2}, **table)


YOUNG = "the share at ages 15 to 39", "migration_ages", "right ages"
OLD = "the share at ages 80 and over", "migration_ages", "right ages"


@bounds(*YOUNG, (0.65, 1), within=(0, 1), age=20, **ARRIVALS)
@bounds(*YOUNG, (0.4, 1), within=(0, 1), age=20, **MOVERS)
@bounds(*OLD, (0, 0.01), within=(0, 1), age=80, **ARRIVALS)
@bounds(*OLD, (0, 0.06), within=(0, 1), age=80, **MOVERS)
def ages_of_migrants(x, judge, age, **table):
    of_profile(judge, {0: 1 - x, 10: 0, age: x}, **table)


# Observed rates


def of_deaths(judge, rate=0.01, exposure=100, **tables):
    axes = {"region": ["00"], "year": [2020], "sex": SEXES, "age": AGES}
    exposure = np.broadcast_to(exposure, (2, 106))
    counted = named("deaths.csv", axes, deaths=exposure * rate, exposure=exposure)
    check_rates({"death_rates": counted} | tables, settings(), CENSUS, judge)


def birth_rates(mean_age):
    axes = {"region": ["00"], "year": [2020], "age": [15, 16, 49]}
    return named("births.csv", axes, fertility_rate=[49.5 - mean_age, 0, mean_age - 15.5])


OBSERVED, SWAPPED = "observed_mortality", "sexes are not swapped"


@bounds("the number of deaths per 1,000 person-years", OBSERVED, "exposures", (4, 25), (1, 100))
def crude_death_rate(x, judge):
    of_deaths(judge, x / 1000)


@bounds("the exposure over the census's population", OBSERVED, "for all Japan", (0.85, inf))
def exposure(x, judge):
    of_deaths(judge, exposure=x * 12_000 / 212)


@bounds("men's death rate over women's at ages 60 to 84", OBSERVED, SWAPPED, (1.15, 2.6), (1, inf))
def mens_deaths(x, judge):
    of_deaths(judge, [[0.01 * x], [0.01]])


OLD_EXPOSURE = "men's exposure over women's at ages 80 and over"


@bounds(OLD_EXPOSURE, OBSERVED, SWAPPED, (0.25, 0.85), (0, 1), (0, inf))
def old_mens_exposure(x, judge):
    of_deaths(judge, exposure=[[100 * x], [100]])


IN_TABLE = "the table's deaths over those observed, in ten years of age,"


@bounds(IN_TABLE, "mortality_against_observed", "qx, not mx", (0.93, 1.07))
def table_of_mortality(x, judge):
    rate = np.array([[0.02], [0.01]])
    axes = {"variant": ["medium"], "region": ["00"], "year": [2020], "sex": SEXES, "age": AGES}
    table = named("qx.csv", axes, qx=np.tile(x * rate / (1 + x * rate / 2), 106))
    of_deaths(judge, rate, [[50], [100]], mortality=table)


@bounds("the observed mean age at birth", "fertility_ages", "right ages", (26, 33), (20, 42))
def observed_mothers_age(x, judge):
    check_rates({"birth_rates": birth_rates(x)}, settings(), CENSUS, judge)


# Observed series. By input and column: how far Japan's usually moves in a year, and how far it can.

SERIES = {
    ("history", "births"): (0.1, 0.2),
    ("history", "deaths"): (0.12, 0.2),
    ("history", "tfr"): (0.1, 0.3),
    ("history", "in_migrants"): (0.12, 0.2),
    ("history", "out_migrants"): (0.12, 0.2),
    ("vital_statistics", "births"): (0.1, 0.2),
    ("vital_statistics", "deaths"): (0.12, 0.2),
    ("vital_statistics", "tfr"): (0.1, 0.3),
    ("birth_rates", "fertility_rate"): (0.1, 0.2),
    ("death_rates", "deaths"): (0.12, 0.2),
    ("death_rates", "exposure"): (0.02, 0.1),
    ("register_flows", "births"): (0.12, 0.2),
    ("register_ages", "population"): (0.025, 0.1),
    ("estimates", "population"): (0.015, 0.05),
    ("estimates_ages", "population"): (0.015, 0.05),
}


def yearly_change(x, judge, role, column, area):
    counts = scaled(np.full((2, 4), 100.0), (1, area), 1 + x)
    table = named("a.csv", {"year": [2019, 2020], "region": ["00", *REGIONS]}, **{column: counts})
    check_series({role: table}, CENSUS, judge)


for (role, column), (step, most) in SERIES.items():
    jump = f"the yearly change in {column}", "series_jump", "whole year"
    series = {"role": role, "column": column}
    bounds(*jump, (-step, step), (-most, most), **series, area=0)(yearly_change)
    bounds(*jump, (-2 * step, 2 * step), (-2 * most, 4 * most), **series, area=2)(yearly_change)

ARE_JAPANESE = "the share who are Japanese", "census_foreigners", "nationalities are not swapped"


@bounds(*ARE_JAPANESE, (0.88, 0.998), (0.5, 1), role="estimates")
@bounds(*ARE_JAPANESE, (0.88, 0.998), (0.5, 1), role="estimates_ages")
def japanese_in_the_estimates(x, judge, role):
    axes = {"year": [2020], "month": [10], "region": ["00"], "nationality": ["japanese", "total"]}
    check_series({role: named("a.csv", axes, population=[1000 * x, 1000])}, CENSUS, judge)


def of_life_tables(judge, last, before=85):
    e0 = [np.broadcast_to(each, (2, 3)) for each in (before, last)]
    axes = {"year": [2015, 2020], "sex": SEXES, "region": REGIONS}
    check_series({"life_expectancy": named("a.csv", axes, life_expectancy=e0)}, CENSUS, judge)


REGIONAL, MOVED = "regional_life_expectancy", "the change in the gap since the table's year before"


@bounds("the gap to the median", REGIONAL, "Correct the cell", (-3, 3), (-10, 10))
@bounds(MOVED, REGIONAL, "right prefectures", (-1.3, 1.3))
def observed_e0_of_a_region(x, judge):
    of_life_tables(judge, [85, 85 + x, 85])


@bounds("women's lead in life expectancy", "life_expectancy_sexes", "the cell", (3, 10), (0, 20))
def observed_e0_of_women(x, judge):
    of_life_tables(judge, [[80], [80 + x]])


@bounds("the prefectures' median", "life_expectancy_level", "healthy", (77, 92))
def observed_e0(x, judge):
    of_life_tables(judge, x)


# Tables of assumptions

FIRST_AGE = "the first year's mean age at birth less the observed one"
BABIES = "the mean share of foreign mothers' babies who are Japanese"
OF_REGISTER = "its net inflow over that of the register and the estimates"


@bounds(FIRST_AGE, "fertility_ages", "right ages", (-1, 1))
def table_of_fertility(x, judge):
    check_levels({"fertility": birth_rates(30 + x), "birth_rates": birth_rates(30)}, CENSUS, judge)


@bounds(BABIES, "japanese_share", "who are foreign", (0.1, 0.6))
def japanese_babies(x, judge):
    check_levels({"japanese_share": named("a", {"age": [30]}, japanese_share=x)}, CENSUS, judge)


@bounds("the mean rate of naturalisation", "naturalisation", "decimal point", (0.001, 0.012))
def table_of_naturalisation(x, judge):
    table = named("a.csv", {"age": [30]}, naturalisation_rate=x)
    check_levels({"naturalisation": table}, CENSUS, judge)


@bounds(OF_REGISTER, "inflow_level", "less departures", (0.6, 1.5))
def series_of_the_inflow(x, judge):
    years = {"year": [2015, 2016, 2017]}
    register = named("b.csv", years | {"nationality": ["foreign"], "region": REGIONS}, immigrants=4)
    series = named("a.csv", years, net_migrants=12 * x)
    check_levels({"foreign_inflow_series": series, "register_flows": register}, CENSUS, judge)


# Results

AXES = {"year": [2020, 2025], "nationality": BOTH, "sex": SEXES, "age": [0, 5], "region": REGIONS}
EVEN, ASSUMED = np.full((2, 2, 2, 2, 3), 100.0), "assumptions.xlsx"


def of_results(judge, cell, factor):
    results.check_results(Cube(AXES, {"population": scaled(EVEN, cell, factor)}), judge)


@bounds("the nation's growth in a year", "growth", ASSUMED, (-0.02, 0.01), (-0.1, 0.05))
@bounds("the growth in a year", "growth", ASSUMED, (-0.035, 0.02), (-0.25, 0.15))
def growth(x, judge):
    of_results(judge, 1, (1 + x) ** 5)


@bounds("foreigners' share of the nation", "foreign_share", ASSUMED, (0, 0.25))
def foreign_share(x, judge):
    of_results(judge, np.s_[:, 1], x / (1 - x))


@bounds("the number of men per 100 women", "sex_ratio", ASSUMED, (80, 115))
def men_per_100_women(x, judge):
    of_results(judge, np.s_[:, :, 0], x / 100)


CORRECTION = "a year's correction to the observed population"


@bounds(CORRECTION, "large_update", "the estimates and the register", (-0.01, 0.01), (-0.1, 0.1))
def update(x, judge):
    components = Cube(AXES, {"adjustment": x * EVEN, "end": EVEN}, {"updated_to": 2025})
    results.check_update(components, judge)


@bounds("the change, in per cent,", "large_adjustment", "the control disagree", (-2.5, 2.5))
def adjustment(x, judge):
    size = pd.DataFrame({"year": [2025], "region": ["05"], "gap_percent": [x]})
    results.check_adjustment(size, 2.5, judge)


def indicator(measure, by_year, whom="japanese", regions=("00",)):
    values = np.reshape([*by_year.values()], (len(by_year), 1, -1)).astype(float)
    return rows_of(measure, values, year=[*by_year], nationality=[whom], region=list(regions))


FAR = "far_from_observed", "observed.rates"


@bounds("the population's gap to what was observed", *FAR, (-0.01, 0.01), measure="population")
@bounds("the gap of births to those observed", *FAR, (-0.05, 0.05), measure="births")
@bounds("the gap of deaths to those observed", *FAR, (-0.05, 0.05), measure="deaths")
def against_the_observed(x, judge, measure):
    whom = "total" if measure == "population" else "japanese"
    assumed, observed = (indicator(measure, {2020: 1, 2021: n}, whom) for n in (1 + x, 1))
    results.check_against_observed(assumed, observed, judge)


RESIDENTS = indicator("population", {2020: [3000, 1000, 1000, 1000]}, "total", ["00", *REGIONS])
BREAK, FIRST_SHARE = "break_with_observed", "the first year's share of {} over that of 2020"


@bounds(FIRST_SHARE.format("births"), BREAK, "or TFR", (0.87, 1.15), measure="births")
@bounds(FIRST_SHARE.format("deaths"), BREAK, "life expectancy", (0.87, 1.15), measure="deaths")
def first_year(x, judge, measure):
    assumed = indicator(measure, {2021: [x, 50 - x / 2, 50 - x / 2]}, regions=REGIONS)
    observed = indicator(measure, {2020: [1, 49.5, 49.5]}, regions=REGIONS)
    check_first_year(pd.concat([RESIDENTS, assumed]), observed, settings(), judge)


def of_course(judge, tfr=1.3, arrivals=100, net=0):
    def table(years, tfr, arrivals, net):
        return [
            indicator("tfr_vital", dict.fromkeys(years, tfr), "total"),
            indicator("net_international", dict.fromkeys(years, arrivals), "foreign"),
            indicator("net_internal", {year: [net, -net, 0] for year in years}, regions=REGIONS),
        ]

    assumed = pd.concat([RESIDENTS, *table(range(2021, 2031), tfr, arrivals, net)])
    check_main_course(assumed, pd.concat(table(range(2011, 2021), 1.3, 100, 0)), judge)


WHAT_IF = "main_is_what_if", "`scenarios`"
LONG_INFLOW = "the main projection's net inflow over the mean of the last ten observed years"
NET_RATE = "the first ten years' net migration rate less that of the last ten observed"


@bounds("the main projection's last TFR less the last observed one", *WHAT_IF, (-0.25, 0.25))
def long_run_tfr(x, judge):
    of_course(judge, tfr=1.3 + x)


@bounds(LONG_INFLOW, *WHAT_IF, (0.5, 2))
def long_run_inflow(x, judge):
    of_course(judge, arrivals=100 * x)


@bounds(NET_RATE, BREAK, "settings of migration", (-0.004, 0.004))
def first_years_moves(x, judge):
    of_course(judge, net=1000 * x)


# Settings

ADDED = "a year's added migrants over the area's {}"


@bounds("the TFR", "fertility_level", "not the change", (0.8, 2.5))
def target_of_fertility(x, judge):
    check_local_fertility(settings(local={"05": {"tfr": {2040: x}}}).local, judge)


@bounds(ADDED.format("base population"), "added_migrants", "per_year", (-0.02, 0.02))
@bounds(ADDED.format("people of those ages"), "added_migrants", "per_year", (-0.03, 0.03))
def added_migrants(x, judge):
    added = [{"years": [2030, 2031], "ages": [20, 39], "per_year": round(1e6 * x)}]
    local = settings(2040, local={"05": {"added_migrants": added}}).local
    check_added_migrants(local, {"age": [0], "region": ["05"]}, np.full((1, 1, 1, 1), 1e6), judge)


@pytest.mark.parametrize(("run", "what", "warning", "cure", "usual", "possible", "within"), CASES)
def test_the_usual_passes_the_unusual_warns_and_the_impossible_stops(
    run, what, warning, cure, usual, possible, within
):
    width = usual[1] - usual[0]
    for bound, outwards in zip([*usual, *possible], [-1, 1, -1, 1], strict=True):
        clearly = 0.05 * min(width, abs(bound) or width) * outwards
        for x in (bound - clearly / 50, bound + clearly) if np.isfinite(bound) else ():
            if not within[0] <= x <= within[1]:
                continue
            lines = [m for m in messages(lambda judge, x=x: run(x, judge)) if f": {what} is " in m]
            if usual[0] < x < usual[1]:
                assert not lines, x
            else:
                assert len(lines) == 1 and cure in lines[0], (x, lines)
                assert lines[0].startswith(f"{warning}: ") == (possible[0] < x < possible[1]), x

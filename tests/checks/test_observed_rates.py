"""The checks of observed rates and age profiles: each figure and its place."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import AGES, REGIONS, SEXES, drawn, settings
from checks.figures import Figures, messages, named
from suikei.assumptions.base.census import Census
from suikei.checks.completeness import check_completeness
from suikei.checks.migration_ages import check_migration_ages
from suikei.checks.rates import check_rates

CENSUS = Census(2020, [0, 5], REGIONS, np.full((2, 2, 3), 900.0), np.full((2, 1, 3), 200.0))
SPLIT = CENSUS._replace(japanese=CENSUS.known)
DEATHS, EXPOSURE = drawn(1, 9, 4, 2, 106), drawn(50, 90, 4, 2, 106, seed=1)
YEARS = [2015, 2019, 2022, 2023]
COUNTED = named(
    "counted.csv",
    {"region": ["00", "13"], "year": YEARS, "sex": SEXES, "age": AGES},
    deaths=[DEATHS, DEATHS[::-1]],
    exposure=[EXPOSURE, EXPOSURE[::-1]],
)
TABLE = "the table's deaths over those observed, in ten years of age,"
MEAN_AGE, PEAK = "the observed mean age at birth", "the age at which migration peaks"


def of_rates(inputs, **chosen):
    return Figures(lambda judge: check_rates(inputs, settings(**chosen), CENSUS, judge))


def test_the_deaths_of_the_year_nearest_to_the_census():
    figures, deaths, exposure = of_rates({"death_rates": COUNTED}), DEATHS[1], EXPOSURE[1]
    figures["the number of deaths per 1,000 person-years"].has(
        "counted.csv", 1000 * deaths.sum() / exposure.sum(), year=[2019]
    )
    figures["the exposure over the census's population"].has(
        "counted.csv", exposure.sum() / 12_000, year=[2019]
    )
    men, women = (sum(d[60:85]) / sum(e[60:85]) for d, e in zip(deaths, exposure, strict=True))
    figures["men's death rate over women's at ages 60 to 84"].has(
        "counted.csv", men / women, year=[2019]
    )
    figures["men's exposure over women's at ages 80 and over"].has(
        "counted.csv", sum(exposure[0, 80:]) / sum(exposure[1, 80:]), year=[2019]
    )


def test_a_tables_first_year_against_the_deaths_of_that_year():
    qx = drawn(0.01, 0.2, 2, 2, 2, 2, 106)
    axes = {"variant": ["high", "medium"], "region": ["13", "00"], "year": [2022, 2023]}
    table = named("table.csv", axes | {"sex": SEXES, "age": AGES}, qx=qx)
    expected, counted = (
        deaths[:, 50:100].reshape(2, 5, 10).sum(axis=2)
        for deaths in (EXPOSURE[2] * qx[1, 1, 0] / (1 - qx[1, 1, 0] / 2), DEATHS[2])
    )
    inputs = {"death_rates": COUNTED, "mortality": table}
    of_rates(inputs)[TABLE].has(
        "table.csv; counted.csv",
        expected / counted,
        year=[2022],
        sex=SEXES,
        age=[50, 60, 70, 80, 90],
    )
    assert TABLE not in of_rates(inputs, mortality={"source": "hold"})
    for other in (table.query("variant == 'high'"), table.assign(year=table["year"] - 1)):
        assert TABLE not in of_rates(inputs | {"mortality": other})


@pytest.mark.parametrize("ages", [[20, 21, 31], [20, 25, 35]])
def test_the_mean_age_at_birth_of_japans_last_year(ages):
    rates = [[[3, 2, 1], [0.1, 0.15, 0.25]], [[1, 1, 1], [5, 1, 1]]]
    axes = {"region": ["00", "13"], "year": [2018, 2019], "age": ages}
    table = named("births.csv", axes, fertility_rate=rates)
    mean = np.average(ages, weights=[2, 3, 5]) + (ages[1] - ages[0]) / 2
    of_rates({"birth_rates": table})[MEAN_AGE].has("births.csv", mean, year=[2019])
    assert MEAN_AGE not in of_rates({"birth_rates": table.query("region == '13'")})


@pytest.mark.parametrize(
    ("role", "column", "counts"),
    [
        ("foreign_inflow_ages", "share", "transitions"),
        ("japanese_migration", "net_migration_rate", "transitions"),
        ("moves_by_age", "out_migrants", "moves"),
        ("moves_by_age", "in_migrants", "transitions"),
        ("moves_target", "in_migrants", "moves"),
    ],
)
def test_the_peak_of_migration_is_sought_from_age_0_to_59(role, column, counts):
    def of(ages, *by_sex):
        inputs = {role: named("moves.csv", {"sex": SEXES, "age": ages}, **{column: by_sex})}
        chosen = settings(migration={"counts": counts})
        return Figures(lambda judge: check_migration_ages(inputs, chosen, judge))

    of([-1, 20, 59, 60], [9, 4, -3, 9], [9, 0, 2, 9])[PEAK].has("moves.csv", 59, measure=[column])
    of([0, 20], [3, 1], [1, 2])[PEAK].has("moves.csv", 0, measure=[column])
    assert PEAK not in of([0, 20], [2, 1], [1, 2])


def incomplete(inputs, census=CENSUS):
    return messages(lambda judge: check_completeness(inputs, census, judge))


@pytest.mark.parametrize(
    ("role", "column", "first", "last"),
    [
        ("birth_rates", "fertility_rate", 15, 49),
        ("death_rates", "deaths", 0, 105),
        ("death_rates", "exposure", 0, 105),
    ],
)
@pytest.mark.parametrize("years", [[2019, 2020], [2017, 2018, 2019, 2020]])
def test_the_needed_ages_that_the_last_year_lacks(role, column, first, last, years):
    table = named("cut.csv", {"year": years, "age": list(range(111))}, **{column: 1})
    (text,) = incomplete({role: table.query("year > 2017 and year < 2020 or age == 30")})
    assert text.startswith(f"cut.csv: has no {column} for 2020 at ages {first} to {last}, which")
    assert not incomplete({role: table.query(f"year < 2020 or {first} <= age <= {last}")})
    assert not incomplete({role: table.query("year == 2020 and age == 30")})


@pytest.mark.parametrize(
    ("years", "holes"),
    [
        ([2000, 2001, 2003, 2004], ["2002 to 2002"]),
        ([2000, 2001, 2005, 2006, 2009, 2010], ["2002 to 2004", "2007 to 2008"]),
        ([1999, 2001, 2005, 2006], []),
        ([2000, 2001, 2005, 2007], []),
    ],
)
def test_a_hole_in_a_yearly_series(years, holes):
    lines = incomplete({"history": named("history.csv", {"year": years}, births=1)})
    assert [line.partition(". ")[0] for line in lines] == [
        f"part_of_table: history.csv: has no rows for {hole}" for hole in holes
    ]


@pytest.mark.parametrize("role", ["register_flows", "register_ages"])
def test_a_register_must_tell_of_foreigners_if_the_census_does(role):
    def of(*nationalities, census=SPLIT):
        table = named("register.csv", {"year": [2020], "nationality": nationalities}, population=1)
        return incomplete({role: table}, census)

    (text,) = of("total")
    assert text.startswith("part_of_table: register.csv: has no rows for foreign residents in 2020")
    assert not of("foreign", "japanese") + of("japanese", "total") + of("total", census=CENSUS)
    without_column = {role: pd.DataFrame({"year": [2020], "population": [1.0]})}
    assert not incomplete(without_column, SPLIT)

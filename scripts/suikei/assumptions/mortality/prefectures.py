"""Each prefecture's gap to the nation's mortality, from whichever data serves."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.censuses import yearly_growth
from suikei.assumptions.mortality.national import life_tables
from suikei.assumptions.population import SINGLE_AGES, Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, nation
from suikei.notes import fallback, note
from suikei.settings.schema import Settings
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES, Inputs, labels, source_of, to_array

_YEARS_OF_DEATHS = 3  # one year's are noisy in a small prefecture


def choose_life_expectancy(
    inputs: Inputs, settings: Settings, base: Population, qx: Array
) -> Array:
    """(sex, region): as published, or from the regions' deaths, as `gap_measure` says.

    From deaths, it is the level at which the national `qx` gives each region's share of them.
    """
    axes, measure = {"sex": SEXES, "region": base.regions}, "life_expectancy"
    deaths = observed.vital_events(inputs, "deaths", axes)
    deaths = {year: counts for year, counts in deaths.items() if counts.all()}  # a 0 is a gap
    if not settings.observed.rates and (latest := observed.latest(deaths, base.year)):
        deaths = dict([latest])
    gap_measure = settings.mortality.gap_measure
    if gap_measure != "deaths" and measure in inputs:
        years = labels(inputs[measure], "year")
        year = max((year for year in years if year <= base.year), default=years[0])
        deaths = {later: deaths[later] for later in deaths if later > year}
        if gap_measure == measure or len(deaths) < _YEARS_OF_DEATHS:
            return to_array(observed.rows(inputs[measure], measure, year=year), measure, axes)
        fallback(
            "Regions' life expectancy is of {year}, so their later deaths give their gaps in "
            "mortality instead.",
            year=year,
        )
    elif gap_measure != "deaths" and deaths:
        fallback("With no life expectancy by region, their deaths give their gaps in mortality.")
    if not deaths:
        fallback(
            "With no life expectancy or deaths by region, all regions share national mortality."
        )
        return np.zeros((len(SEXES), len(base.regions)))
    years = sorted(deaths)[-_YEARS_OF_DEATHS:]
    span = listed(years)
    note("Regions' life expectancy is the level that gives their deaths of {years}.", years=span)
    people, mx = (
        regroup(base.counts.sum(axis=0), base.ages, SINGLE_AGES),
        life_table.death_rates(qx),
    )
    expected = regroup(nation(people) * mx, SINGLE_AGES, base.ages)
    growth = yearly_growth(inputs, base, ratio(expected, nation(base.counts.sum(axis=0))))
    as_in_base = sum(shares(deaths[year] / growth ** (year - base.year)) for year in years)
    return life_table.level_of_deaths(qx, people, np.asarray(as_in_base))


def choose_regional_tables(inputs: Inputs, base: Population, qx: Array) -> dict[int, Array]:
    """By a region's position, where it has a life table: its death rates over those of `qx`."""
    if "regional_life_tables" not in inputs:
        return {}
    table = inputs["regional_life_tables"]
    column = "qx" if "qx" in table else "death_rate"
    by_region = [observed.rows(table, column, region=region) for region in base.regions]
    return {
        r: _excess(_latest(regional_table, base.year), column, life_table.death_rates(qx))
        for r, regional_table in enumerate(by_region)
        if not regional_table.empty
    }


def _latest(regional_table: pd.DataFrame, year: int) -> pd.DataFrame:
    years, region = regional_table["year"], regional_table["region"].iloc[0]
    last = years[years <= year].max()
    if not last >= year - 5:
        raise InputError(
            "{source}: region {region} has no life table for {first} to {last}. Give one for "
            "the base year, or leave the region out.",
            source=source_of(regional_table),
            region=region_code(region),
            first=year - 5,
            last=year,
        )
    note(
        "Region {region} takes its gap by age from its own life table of {last}.",
        region=region_code(region),
        last=last,
    )
    return regional_table[years == last]


def _excess(regional_table: pd.DataFrame, column: str, national: Array) -> Array:
    mx = life_table.death_rates(life_tables(regional_table, column, {"sex": SEXES}))
    if column == "qx":
        return ratio(mx, national, 1)
    groups = SINGLE_AGES[::5]  # raw rates of single ages are too sparse
    grouped = ratio(regroup(mx, SINGLE_AGES, groups), regroup(national, SINGLE_AGES, groups), 1)
    return np.repeat(grouped, 5, axis=AGE)[:, : len(SINGLE_AGES)]

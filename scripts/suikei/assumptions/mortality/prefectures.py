"""Each prefecture's gap to the nation's mortality, from whichever data serves."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.mortality.national import AGES, life_tables
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods import life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE
from suikei.notes import note
from suikei.tables.tidy import SEXES, Inputs, labels, source_of, to_array


def choose_life_expectancy(inputs: Inputs, measure: str, base: Population, qx: Array) -> Array:
    """(sex, region): as published, or at the level of the national `qx` that gives its deaths."""
    axes = {"sex": SEXES, "region": base.regions}
    if measure == "life_expectancy" and "life_expectancy" in inputs:
        table = inputs["life_expectancy"]
        years = labels(table, "year")
        year = max((year for year in years if year <= base.year), default=years[0])
        return to_array(observed.rows(table, measure, year=year), measure, axes)
    series = observed.vital_series(inputs.get("history"), "deaths", axes)
    if deaths := observed.latest(series, base.year):
        note(f"Regions' life expectancy is the level that gives their deaths of {deaths[0]}.")
        people = regroup(base.counts.sum(axis=0), base.ages, AGES)
        return life_table.level_of_deaths(qx, people, deaths[1])
    note("With no life expectancy or deaths by region, all regions share national mortality.")
    return np.zeros((len(SEXES), len(base.regions)))


def choose_own_tables(inputs: Inputs, base: Population, qx: Array) -> dict[int, Array]:
    """By a region's position, where it has a life table: its death rates over those of `qx`."""
    if "regional_life_tables" not in inputs:
        return {}
    table = inputs["regional_life_tables"]
    column = "qx" if "qx" in table else "death_rate"
    by_region = [observed.rows(table, column, region=region) for region in base.regions]
    return {
        r: _excess(_latest(own, base.year), column, life_table.death_rates(qx))
        for r, own in enumerate(by_region)
        if not own.empty
    }


def _latest(own: pd.DataFrame, year: int) -> pd.DataFrame:
    last, region = own["year"][own["year"] <= year].max(), own["region"].iloc[0]
    if not last >= year - 5:
        raise InputError(
            f"{source_of(own)}: region {region} has no life table for {year - 5} to {year}. Give "
            "one for the base year, or leave the region out."
        )
    note(f"Region {region} takes its gap by age from its own life table of {last}.")
    return own[own["year"] == last]


def _excess(own: pd.DataFrame, column: str, national: Array) -> Array:
    mx = life_table.death_rates(life_tables(own, column, {"sex": SEXES}))
    if column == "qx":
        return ratio(mx, national, 1)
    groups = AGES[::5]  # raw rates of single ages are too sparse
    grouped = ratio(regroup(mx, AGES, groups), regroup(national, AGES, groups), 1)
    return np.repeat(grouped, 5, axis=AGE)[:, : len(AGES)]

"""Probabilities of dying by calendar year, sex, single age and region."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.population import TOP_AGE, Population, regroup
from suikei.errors import InputError
from suikei.methods import lee_carter, life_table
from suikei.methods.axes import AGE
from suikei.notes import note
from suikei.settings.assumptions import Mortality
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import SEXES, Inputs, labels, source_of, to_array

AGES = list(range(TOP_AGE + 1))
_LOWEST_TOP_AGE = 85


def build_mortality(inputs: Inputs, settings: Settings, base: Population) -> Cube:
    years, chosen = base.calendar_years(settings.end_year), settings.mortality
    source = chosen.source
    if source == "table" and "mortality" not in inputs:
        source = "lee_carter"
        note("With no table of future mortality, Lee-Carter is fitted to the observed rates.")
    if source == "table":
        table = observed.of_variant(inputs["mortality"], "qx", chosen.variant)
        observed.require_years(table, years)
        national = _life_tables(table, "qx", {"year": years, "sex": SEXES})[..., None]
    else:
        national = _from_history(inputs, chosen, years)
    regional = _regional(national, inputs, chosen, base, np.array(chosen.gap_kept(len(years))))
    return Cube(
        {"year": years, "sex": SEXES, "age": AGES, "region": [NATION, *base.regions]},
        {"qx": np.concatenate([national, regional], axis=-1)},
        {"method": source, "variant": chosen.variant},
    )


def _life_tables(table: pd.DataFrame, column: str, axes: dict[str, list]) -> Array:
    """qx with age as the last axis, from a table of qx or of death rates by single age."""
    ages = list(range(max(table["age"].max(), _LOWEST_TOP_AGE) + 1))
    if column == "qx":
        qx = to_array(table, column, axes | {"age": ages})[..., None]
    else:  # a database leaves the rate empty at ages that nobody reached
        ages = ages[:101]
        qx = life_table.death_probabilities(
            to_array(table, column, axes | {"age": ages})[..., None]
        )
    return life_table.close(qx, TOP_AGE)[..., 0]


def observed_deaths(table: pd.DataFrame, years: list[int]) -> tuple[Array, Array]:
    """National deaths and exposures, (year, sex, age), with the top ages taken together."""
    ages = list(range(max(table["age"].max(), TOP_AGE) + 1))
    axes = {"year": years, "sex": SEXES, "age": ages}
    exposure = to_array(table, "exposure", axes)
    if "deaths" in table:
        deaths = to_array(table, "deaths", axes)
    elif "death_rate" in table:
        # A database leaves the rate empty at ages that nobody reached.
        rates = table.assign(death_rate=table["death_rate"].mask(table["exposure"] == 0, 0.0))
        deaths = to_array(rates, "death_rate", axes) * exposure
    else:
        raise InputError(f"{source_of(table)}: has exposures but no deaths. Add Deaths_1x1.txt.")
    folded = regroup(np.array([deaths, exposure])[..., None], ages, AGES)[..., 0]
    return folded[0], folded[1]


def observed_probabilities(deaths: Array, exposure: Array) -> Array:
    """qx, with age as the axis before the last. In early years hardly anyone reached the top
    ages."""
    qx = life_table.death_probabilities(np.maximum(ratio(deaths, exposure, 1), 1e-6))
    qx[..., -1, :] = np.maximum(qx[..., -1, :], qx[..., -10:, :].mean(axis=AGE))
    return qx


def _from_history(inputs: Inputs, chosen: Mortality, years: list[int]) -> Array:
    if "death_rates" not in inputs:
        raise InputError(
            "Mortality needs inputs.mortality (future life tables) or inputs.death_rates (observed "
            "deaths and exposures). Give one that `data_cutoff` does not hide."
        )
    table = observed.national(inputs["death_rates"], "exposure")
    found = labels(table, "year")
    past = list(range(min(max(chosen.first_year, found[0]), years[0]), found[-1] + 1))
    deaths, exposure = observed_deaths(table, past)
    rates = []
    for s, sex in enumerate(SEXES):
        e0 = getattr(chosen.target, sex, None)
        mx, errors = lee_carter.forecast(deaths[:, s], exposure[:, s], past, years, chosen, e0)
        for name, error in errors.items():
            note(f"Mortality, {sex}, {past[0]}-{past[-1]}: {name} {error:.1f}%.")
        rates.append(mx)
    return life_table.death_probabilities(np.stack(rates, axis=1)[..., None])


def _regional(
    national: Array, inputs: Inputs, chosen: Mortality, base: Population, kept: Array
) -> Array:
    """National tables moved by each region's gap, of which the share `kept` is left each year."""
    if chosen.gap_measure == "none":
        return np.repeat(national, len(base.regions), axis=-1)
    e0 = life_table.life_expectancy(national)
    gap = _life_expectancy_gap(national[0], inputs, chosen, base)
    regional = life_table.brass_shift(national, e0 + gap * kept[:, None, None])
    if "regional_life_tables" in inputs:
        table = inputs["regional_life_tables"]
        mx = life_table.death_rates(national)
        for r, region in enumerate(base.regions):
            if (excess := _own_excess(table, region, base.year, mx[0])) is not None:
                own = mx * excess ** kept[:, None, None, None]
                regional[..., r : r + 1] = life_table.death_probabilities(own)
    return regional


def _own_excess(table: pd.DataFrame, region: str, year: int, national: Array) -> Array | None:
    """A region's own death rates over the nation's, from its last life table up to that year."""
    column = "qx" if "qx" in table else "death_rate"
    own = observed.rows(table, column, region=region)
    if own.empty:
        return None
    last = own["year"][own["year"] <= year].max()
    if not last >= year - 5:
        raise InputError(
            f"{source_of(table)}: region {region} has no life table for {year - 5} to {year}. Give "
            "one for the base year, or leave the region out."
        )
    note(f"Region {region} takes its gap by age from its own life table of {last}.")
    mx = life_table.death_rates(
        _life_tables(own[own["year"] == last], column, {"sex": SEXES})[..., None]
    )
    if column == "qx":
        return ratio(mx, national, 1)
    groups = AGES[::5]  # raw rates of single ages are too sparse
    grouped = ratio(regroup(mx, AGES, groups), regroup(national, AGES, groups), 1)
    return np.repeat(grouped, 5, axis=AGE)[:, : len(AGES)]


def _life_expectancy_gap(
    national: Array, inputs: Inputs, chosen: Mortality, base: Population
) -> Array:
    """(sex, region), in years, from the mean of all regions weighted by their people."""
    axes = {"sex": SEXES, "region": base.regions}
    people = base.counts.sum(axis=0)
    table = inputs.get("life_expectancy")
    if table is not None and chosen.gap_measure == "life_expectancy":
        years = labels(table, "year")
        year = max((each for each in years if each <= base.year), default=years[0])
        e0 = to_array(observed.rows(table, "life_expectancy", year=year), "life_expectancy", axes)
    elif found := observed.latest(
        observed.vital_series(inputs.get("history"), "deaths", axes), base.year
    ):
        note(f"Regions' life expectancy is the level that gives their deaths of {found[0]}.")
        e0 = _level_of_deaths(national, regroup(people, base.ages, AGES), found[1])
    else:
        note("With no life expectancy or deaths by region, all regions share national mortality.")
        return np.zeros((len(SEXES), len(base.regions)))
    weights = people.sum(axis=AGE)
    return e0 - (e0 * weights).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)


def _level_of_deaths(national: Array, people: Array, deaths: Array) -> Array:
    """The life expectancy at which the national table gives each region's share of the deaths."""
    expected = (people * life_table.death_rates(national)).sum(axis=AGE)
    deaths = deaths * ratio(
        expected.sum(axis=-1, keepdims=True), deaths.sum(axis=-1, keepdims=True)
    )
    e0 = life_table.life_expectancy(national) + np.zeros_like(deaths)
    for _ in range(30):
        expected = (people * life_table.death_rates(life_table.brass_shift(national, e0))).sum(AGE)
        e0 += 8 * np.log(expected / deaths)  # a year of life is worth about a tenth of the deaths
    return e0

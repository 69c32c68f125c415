"""The nation's mortality in the years that have been observed.

Deaths by age come out later than their count, so the last years may have a level alone.
"""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.population import SINGLE_AGES, TOP_AGE, Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, JAPANESE, aged, nation
from suikei.notes import fallback
from suikei.tables.tidy import SEXES, Inputs, source_of, to_array

DISASTER_YEARS = (1995, 2011)  # the Great Hanshin and the Great East Japan earthquakes
_AROUND = 7  # years, and ages
_LOWEST_OPEN_AGE = 95  # with a lower one, the base cannot say how many deaths to expect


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
        raise InputError(
            "{source}: has exposures but no deaths. Add Deaths_1x1.txt.", source=source_of(table)
        )
    folded = regroup(np.array([deaths, exposure])[..., None], ages, SINGLE_AGES)[..., 0]
    return folded[0], folded[1]


def without_lost_deaths(deaths: Array, exposure: Array, years: list[int]) -> Array:
    """(year, sex, age). A count far too low for chance, as none at all, would rule whatever takes
    its logarithm. It gets the rate of the years around it, or else of the ages beside it,
    at the level that those ages have in its own year."""
    rates = pd.DataFrame(ratio(deaths, exposure).reshape(len(years), -1))
    usual = rates.where(rates > 0).rolling(_AROUND, 1, center=True).median().ffill().bfill()
    by_age = pd.DataFrame(np.log(usual.to_numpy()).reshape(-1, deaths.shape[-1]))
    expected = exposure * np.exp(by_age.interpolate(axis=1).to_numpy().reshape(deaths.shape))
    is_lost = (deaths < expected / 4) & (deaths < expected - 3 * np.sqrt(expected))
    if is_lost.any():
        year, __, age = np.nonzero(is_lost)
        fallback(
            "Hardly any deaths are given at ages {ages} in {years}, so the rates around them "
            "serve.",
            ages=listed(np.unique(age)),
            years=listed(np.take(years, np.unique(year))),
        )
    is_near = np.abs(np.subtract.outer(SINGLE_AGES, SINGLE_AGES)) <= _AROUND
    counted, usual = (np.where(is_lost, 0, each) @ is_near for each in (deaths, expected))
    return np.where(is_lost, expected * ratio(counted, usual, 1), deaths)


def observed_probabilities(deaths: Array, exposure: Array) -> Array:
    """qx, with age as the axis before the last. In early years hardly anyone reached the top
    ages."""
    qx = life_table.death_probabilities(np.maximum(ratio(deaths, exposure, 1), 1e-6))
    qx[..., -1, :] = np.maximum(qx[..., -1, :], qx[..., -10:, :].mean(axis=AGE))
    return qx


def later_levels(inputs: Inputs, base: Population, after: int, qx: Array) -> dict[int, float]:
    """For later years from the base on: the factor on the death rates behind `qx` that gives the
    deaths that were counted. Few of those who die have just migrated, so the base is only aged."""
    deaths = observed.national_events(inputs, "deaths", base.regions)
    if base.ages[-1] < _LOWEST_OPEN_AGE:
        return {}
    people, levels = regroup(nation(base.counts[JAPANESE]), base.ages, SINGLE_AGES), {}
    mx = life_table.death_rates(qx)
    for year in range(base.year, max(deaths, default=0) + 1):
        following = aged(people) * life_table.survival_ratios(qx, 1, len(SINGLE_AGES))
        following[:, 0] = people[:, 0]
        if year in deaths and year > after:
            in_july = people - (following - people) / 4
            levels[year] = deaths[year] / (in_july * mx).sum()
        people = following
    if levels:
        fallback("Mortality is observed in total, not by age, for {years}.", years=listed(levels))
    return levels

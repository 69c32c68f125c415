"""Foreigners' net inflow in the years to 30 September that have been observed."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions import observed, stocks
from suikei.assumptions.base.census import with_nationality
from suikei.assumptions.population import Population
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import FOREIGN
from suikei.methods.joining import between, joined
from suikei.notes import fallback
from suikei.settings.assumptions import International
from suikei.tables.tidy import Inputs, labels

REJOIN_YEARS = 5  # a shock to the inflow passes sooner than one to fertility or mortality
ALL_ENTERED_IN = 2012  # when the register took in every foreign resident at once


def observed_inflow(inputs: Inputs, regions: list[str]) -> dict[int, float]:
    """From the user's series; or else the official estimates; or else the register."""
    sums = {year: net.sum() for year, net in register_inflow(inputs, "foreign", regions).items()}
    inflow = {year: 0.25 * sums[year - 1] + 0.75 * sums[year] for year in sums if year - 1 in sums}
    inflow |= _from_estimates(inputs, regions)
    if "foreign_inflow_series" in inputs:
        inflow |= yearly_inflow_table(inputs)
    return {year: float(inflow[year]) for year in sorted(inflow)}


def yearly_inflow_table(inputs: Inputs) -> dict[int, Array]:
    table = inputs["foreign_inflow_series"].assign(nationality="foreign")
    return observed.by_year(table, "net_migrants", "foreign", {})


def to_carry_on_from(inputs: Inputs, base: Population) -> dict[int, float]:
    """The observed years, unless they end well before the base. Then the censuses' mean serves."""
    seen = observed_inflow(inputs, base.regions)
    if max(seen, default=0) >= base.year - 1:
        return seen
    if (growth := growth_between_censuses(inputs, base)) is None:
        return {}
    fallback(
        "With no recent yearly inflow, foreigners' mean growth between the censuses stands for it."
    )
    return {base.year: float(growth.sum()) / CENSUS_INTERVAL}


def growth_between_censuses(inputs: Inputs, base: Population, by_sex: bool = False) -> Array | None:
    """Of each region's foreigners, if the base and the census before it both tell them apart."""
    years = base.year - CENSUS_INTERVAL, base.year
    summed = (1,) if by_sex else (0, 1)
    counted = [
        (census.known - census.japanese).sum(axis=summed)
        for year in years
        if base.by_nationality and (census := with_nationality(inputs, year, base.regions))
    ]
    if len(counted) < len(years):
        return None
    return base.counts[FOREIGN].sum(axis=summed) * (1 - ratio(counted[0], counted[1], 1))


def register_inflow(inputs: Inputs, nationality: str, regions: list[str]) -> dict[int, Array]:
    """By calendar year and region."""
    net = observed.net_from_abroad(inputs.get("register_flows"), nationality, regions)
    return {year: net[year] for year in net if year > ALL_ENTERED_IN}


def usable_years(
    series: dict[int, Array], international: International, until: int
) -> dict[int, Array]:
    """The register's whole years up to `until`, but for `without_years`."""
    years = set(range(ALL_ENTERED_IN + 1, until + 1)) - set(international.without_years)
    return {year: value for year, value in series.items() if year in years}


def _from_estimates(inputs: Inputs, regions: list[str]) -> dict[int, float]:
    """The change in the foreign population, less what the register's births, deaths and
    naturalisations explain."""
    people = {
        year: count
        for role in ("estimates_ages", "estimates")
        for year in (labels(inputs[role], "year") if role in inputs else [])
        if (count := stocks.foreigners(inputs, role, year, regions)) is not None
    }
    return {
        year: people[year] - people[year - 1] - natural_change(inputs, regions, year).sum()
        for year in people
        if year - 1 in people
    }


def natural_change(inputs: Inputs, regions: list[str], year: int) -> Array:
    """Each region's foreign births, less deaths and naturalisations. A year that the register
    lacks lies on the line between those that it has."""
    change = np.zeros(len(regions))
    for column, sign in {"births": 1, "deaths": -1, "naturalisations": -1}.items():
        events = observed.by_year(
            inputs.get("register_flows"), column, "foreign", {"region": regions}
        )
        if events:
            change += sign * between(events, year)
    return change


def from_observed(
    path: Array, years: list[int], seen: dict[int, float], next_stated: int | None
) -> Array:
    """A path by year, with the observed years put in, and no jump after the last of them.

    It goes straight to the next year that is stated; or else the gap fades in five years.
    """
    last = max(seen)
    start, path = years.index(last), path.copy()
    if next_stated:
        end = years.index(next_stated)
        path[start : end + 1] = np.linspace(seen[last], path[end], end + 1 - start)
    series = {year: np.array(net) for year, net in seen.items()}
    return joined(path, years, series, seen[last] - path[start], REJOIN_YEARS)

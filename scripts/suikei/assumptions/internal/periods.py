"""The periods between censuses, assembled from the census history and the register."""

import numpy as np

from suikei.arrays import Array, shares
from suikei.assumptions import observed
from suikei.assumptions.base.allotment import allot
from suikei.assumptions.base.census import with_nationality
from suikei.assumptions.censuses import PARTS_OF_YEARS, all_census_years, census_totals, pro_rata
from suikei.assumptions.internal.calibration import Period
from suikei.assumptions.international.cohort_change import ARRIVAL_AGES
from suikei.assumptions.population import Population
from suikei.language import listed, term
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE, FOREIGN
from suikei.methods.joining import between
from suikei.notes import fallback, note
from suikei.tables.tidy import NATIONALITIES, Inputs, labels


def period_ends(inputs: Inputs) -> list[int]:
    """Censuses that have another five years before them, latest first."""
    years = all_census_years(inputs)
    return sorted((year for year in years if year - CENSUS_INTERVAL in years), reverse=True)


def period(
    inputs: Inputs, end: int, base: Population, survival: Array, inflow_share: Array
) -> Period:
    """The five years up to the census of `end`, in the base's nationalities and ages."""
    years = (end - CENSUS_INTERVAL, end)
    totals = np.array([census_totals(inputs, year, base) for year in years])
    if base.by_nationality:
        if (stocks := _both_by_nationality(inputs, end, base)) is not None:
            is_observed = True
        else:
            foreign, is_observed = _foreigners(inputs, end, base)
            foreign = np.minimum(foreign, 0.9 * totals)
            stocks = np.stack([totals - foreign, foreign], axis=1)
        arrives = np.repeat([[False], [True]], len(base.ages), axis=1)
        observed_by_nationality = [True, is_observed]
    else:
        stocks = totals[:, None]
        arrives = np.isin(base.ages, ARRIVAL_AGES)[None]
        observed_by_nationality = [True]
    return Period(
        end,
        base.ages,
        stocks[0],
        stocks[1],
        _births(inputs, end, stocks[1], base),
        survival,
        inflow_share,
        arrives[:, None, :, None],
        np.reshape(observed_by_nationality, (-1, 1, 1, 1)),
        base.counts[0],
    )


def _both_by_nationality(inputs: Inputs, end: int, base: Population) -> Array | None:
    """Where both censuses have nationality by age: each with its unknowns allotted alike."""
    first, last = (with_nationality(inputs, y, base.regions) for y in (end - CENSUS_INTERVAL, end))
    if first is None or last is None:
        return None
    note(
        "The censuses of {year} and {end} give net migration by nationality.",
        year=first.year,
        end=end,
    )
    later = allot(inputs, last)
    both = allot(inputs, first, neighbour=later), later
    return np.array(
        [regroup(one.counts, one.census.ages, base.ages, base.counts + 0.1) for one in both]
    )


def _foreigners(inputs: Inputs, end: int, base: Population) -> tuple[Array, bool]:
    """The register's stocks nearest to both ends, and whether they are five years apart.

    Its 1 January is three months after a census, or else nine months before.
    """
    table = inputs.get("register_ages")
    years = labels(observed.rows(table, "population", nationality="foreign"), "year")
    if table is None or not years:
        fallback("With no register by age, foreigners' moves are not calibrated.")
        return np.array([base.counts[FOREIGN]] * 2), False
    pairs = [(end + lag - CENSUS_INTERVAL, end + lag) for lag in (1, 0)]
    pair = next((each for each in pairs if set(each) <= set(years)), None)
    if pair is None:
        fallback(
            "The register does not span {start}-{end}; its nearest stocks of foreigners serve.",
            start=pairs[1][0],
            end=end,
        )
    stocks = []
    for wanted in pair or pairs[0]:
        found = pro_rata(table, min(years, key=lambda y: abs(y - wanted)), "foreign", base.regions)
        assert found is not None
        stocks.append(found.grouped(base.ages, base.counts[FOREIGN] + 0.1))
    return np.array(stocks), pair is not None


def _births(inputs: Inputs, end: int, population: Array, base: Population) -> Array:
    """As many a step as there are children at the end, born where the statistics say."""
    children = population[:, :, : CENSUS_INTERVAL // base.step].mean(axis=AGE)
    axes = {"region": base.regions}
    foreign = observed.by_year(inputs.get("register_flows"), "births", "foreign", axes)
    for n, series in enumerate(
        [observed.vital_events(inputs, "births", axes), foreign][: len(children)]
    ):
        if (births := shares_of_births(series, end, NATIONALITIES[n])) is not None:
            children[n] = children[n].sum(axis=-1, keepdims=True) * births
        elif n == 0:
            fallback(
                "With no births by region up to {end}, that period's babies have no net migration.",
                end=end,
            )
    return children


def shares_of_births(births: dict[int, Array], end: int, whose: str) -> Array | None:
    """Of the period's births. A year that is not yet published has the nearest one's."""
    inside = {year: births[year] for year in births if end - CENSUS_INTERVAL <= year <= end}
    if not inside:
        return None
    years = range(end - CENSUS_INTERVAL, end + 1)
    if lacking := [str(year) for year in years if year not in inside]:
        fallback(
            "Regions' shares of the {whose} births of {years} are the nearest years'.",
            whose=term(whose),
            years=listed(lacking),
        )
    weights = PARTS_OF_YEARS / CENSUS_INTERVAL
    return shares(weights @ np.array([between(inside, year) for year in years]))

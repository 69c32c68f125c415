"""By (sex, age): the foreign inflow's shares, the Japanese net rates, and naturalisation."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions import observed, stocks
from suikei.assumptions.international import cohort_change
from suikei.assumptions.international.cohort_change import Implied
from suikei.assumptions.international.observed_years import usable_years
from suikei.assumptions.population import SINGLE_AGES, TOP_AGE, Population
from suikei.errors import InputError
from suikei.language import _
from suikei.methods import yearly_series
from suikei.methods.axes import FOREIGN
from suikei.notes import fallback
from suikei.settings.assumptions import International
from suikei.tables.tidy import SEXES, Axes, Inputs, labels, source_of, to_array

_NONE = np.zeros((len(SEXES), len(SINGLE_AGES)))


def choose_inflow_ages(
    inputs: Inputs, international: International, implied: Implied | None
) -> Array:
    """(sex, age), adding up to 1 for each sex."""
    if "foreign_inflow_ages" in inputs:
        return shares(_from_table(inputs["foreign_inflow_ages"], "share", international))
    if (
        implied is not None
        and (implied.inflow.sum(axis=-1) > 0.5 * abs(implied.inflow).sum(-1)).all()
    ):
        fallback(
            "The inflow's ages are those of the cohort change of {period}.", period=implied.period
        )
        return shares(implied.inflow)
    fallback("The inflow's ages follow Rogers and Castro's standard schedule, from 15 to 44.")
    return np.tile(shares(cohort_change.usual_ages()), (len(SEXES), 1))


def choose_japanese_rates(
    inputs: Inputs,
    international: International,
    base: Population,
    implied: Implied | None,
    naturalisation: Array,
) -> Array:
    """Net migrants per Japanese resident: a table's, the register's cohort change, or none."""
    if "japanese_migration" in inputs:
        return _from_table(inputs["japanese_migration"], "net_migration_rate", international)
    if not base.by_nationality:
        return _NONE
    if implied is None:
        fallback(
            "With no rates or stocks to tell, the Japanese have no net international migration."
        )
        return _NONE
    fallback(
        "The Japanese migrate as their cohorts changed in {period}, naturalisations aside.",
        period=implied.period,
    )
    if "naturalisation" not in inputs and (
        then := _mean_naturalisation(inputs, international, base)
    ):
        naturalisation = np.full_like(_NONE, then)  # of the years in which the cohorts changed
    return implied.japanese_rate - naturalisation * implied.foreign_per_japanese


def choose_naturalisation(
    inputs: Inputs, international: International, base: Population, until: int
) -> Array:
    """Per foreign resident: a table's rates, one rate from the register, or none. The register's
    latest year is its last up to `until`."""
    if not base.by_nationality:
        return _NONE
    if "naturalisation" in inputs:
        return _from_table(inputs["naturalisation"], "naturalisation_rate", international)
    counts = usable_years(_naturalised(inputs, base), international, until)
    if international.naturalisation_level == "latest" and counts:
        year = max(counts)
        # An earlier year's count is taken for the base year's, and is a rate from then on.
        later = year > base.year and stocks.known_foreigners(inputs, year, base.regions)
        latest = counts[year].sum() / (later or base.counts[FOREIGN].sum())
        fallback(
            "Naturalisation is one rate at all ages, from the register's {count:,.0f} of {year}: "
            "{rate:.3%} a year.",
            count=counts[year].sum(),
            year=year,
            rate=latest,
        )
        return np.full_like(_NONE, latest)
    if (rate := _mean_naturalisation(inputs, international, base)) is None:
        fallback("With no rates or register to tell, nobody is naturalised.")
        return _NONE
    fallback(
        "Naturalisation is one rate at all ages, from the register: {rate:.3%} a year.", rate=rate
    )
    return np.full_like(_NONE, rate)


def _naturalised(inputs: Inputs, base: Population) -> dict[int, Array]:
    """By year and region, less those who lost their Japanese nationality."""
    register = inputs.get("register_flows")
    return observed.net_of(
        register, "foreign", base.regions, ["naturalisations"], ["nationality_losses"]
    )


def _mean_naturalisation(
    inputs: Inputs, international: International, base: Population
) -> float | None:
    """The rate of `observed_years`."""
    if not (counts := international.in_use(_naturalised(inputs, base))):
        return None
    people = observed.by_year(
        inputs.get("register_ages"), "population", "foreign", {"region": base.regions}
    )
    in_base = base.counts[FOREIGN]
    exposure = (
        sum(people.get(y, in_base).sum() + people.get(y + 1, in_base).sum() for y in counts) / 2
    )
    return np.sum(list(counts.values())) / exposure


def check_series(table: pd.DataFrame, international: International, base_year: int) -> None:
    """Years outside the mean are named; and refused if they are to come, as they were a path."""
    first, last = international.observed_years
    if "year" not in table or len(years := labels(table, "year")) == 1 or years[-1] <= last:
        return
    text = _(
        "{source}: has rows up to {latest}, but a series is averaged over "
        "international.observed_years, {first} to {last}, and the mean holds for all "
        "future years. Drop the later rows, or change that setting.",
        source=source_of(table),
        latest=years[-1],
        first=first,
        last=last,
    )
    if years[-1] > base_year:
        raise InputError(text)
    fallback(text)


def _from_table(table: pd.DataFrame, column: str, international: International) -> Array:
    """(sex, age): the table itself, or a series' smoothed mean. Zero beyond its ages."""
    ages = list(range(max(table["age"].min(), 0), min(table["age"].max(), TOP_AGE) + 1))

    def at_all_ages(axes: Axes) -> Array:
        given = to_array(table, column, {**axes, "sex": SEXES, "age": ages})
        values = np.zeros((*given.shape[:-1], len(SINGLE_AGES)))
        values[..., ages] = given
        return values

    if "year" not in table or len(labels(table, "year")) == 1:
        return at_all_ages({})
    first, last = international.observed_years
    years = [year for year in labels(table, "year") if first <= year <= last]
    values = at_all_ages({"year": years})
    return yearly_series.smooth(
        yearly_series.trimmed_mean(values, years, international.without_years)
    )

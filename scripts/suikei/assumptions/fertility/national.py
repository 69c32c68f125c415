"""Step ①: the nation's future fertility, from a table or from the observed series."""

import logging

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods import cohort_fertility
from suikei.notes import note
from suikei.settings.assumptions import Fertility
from suikei.tables.tidy import NATIONALITIES, Inputs, labels, source_of, to_array

AGES = list(range(15, 50))


def choose_source(inputs: Inputs, fertility: Fertility) -> str:
    if fertility.source == "table" and "fertility" in inputs:
        return "table"
    if "birth_rates" not in inputs:
        raise InputError(
            "Fertility needs inputs.fertility (future rates) or inputs.birth_rates (observed "
            "ones). Give one that `data_cutoff` does not hide."
        )
    if fertility.variant not in ("medium", *fertility.long_run_tfr):
        raise InputError(
            f"fertility.variant is {fertility.variant}, but no table or level is given for it. With"
            f" source: cohort or hold, add it, as in `long_run_tfr: {{{fertility.variant}: 1.6}}`."
        )
    if fertility.source == "table":
        note("With no table of future fertility, the last observed rates are held.")
        return "hold"
    return fertility.source


def future_rates(
    source: str, inputs: Inputs, fertility: Fertility, base: Population, years: list[int]
) -> Array:
    """(year, nationality, age): one schedule of vital-statistics rates, unless a table has both
    mothers' own. A year that was observed keeps its rates."""
    if source == "table":
        return _from_table(inputs["fertility"], fertility.variant, base, years)
    past, by_order = observed_rates(inputs["birth_rates"], years[0])
    ahead, period = np.subtract(years, past[-1]), by_order.sum(axis=0)
    future = {"cohort": _by_cohorts, "hold": _held}[source](by_order, past[-1], ahead, fertility)
    future[ahead <= 0] = period[ahead[ahead <= 0] - 1]
    return future[:, None]


def schedules(table: pd.DataFrame, axes: dict[str, list]) -> Array:
    """Rates with age as the last axis. As in Japan's statistics, 15 and 49 take in the ages
    beyond."""
    ages = list(range(min(table["age"].min(), AGES[0]), max(table["age"].max(), AGES[-1]) + 1))
    rates = to_array(table, "fertility_rate", axes | {"age": ages})
    return np.add.reduceat(rates, [0, *(ages.index(age) for age in AGES[1:])], axis=-1)


def observed_rates(table: pd.DataFrame, first_needed: int) -> tuple[list[int], Array]:
    """The years, and the nation's rates by (birth order, year, age)."""
    table = observed.national(table, "fertility_rate")
    table = table if "order" in table else table.assign(order=0)
    years = list(range(min(table["year"].min(), first_needed), table["year"].max() + 1))
    return years, schedules(table, {"order": labels(table, "order"), "year": years})


def _from_table(table: pd.DataFrame, variant: str, base: Population, years: list[int]) -> Array:
    table = observed.of_variant(table, "fertility_rate", variant)
    observed.require_years(table, years)
    if "nationality" in table and set(NATIONALITIES) <= set(labels(table, "nationality")):
        if not base.by_nationality:
            raise InputError(
                f"{source_of(table)}: is by mother's nationality, but the base population is not. "
                "Give one schedule for all women."
            )
        return schedules(table, {"year": years, "nationality": NATIONALITIES})
    if not base.by_nationality and "nationality" not in table:
        logging.getLogger("suikei").warning(
            "%s: with no nationality in the base, these rates apply to all women. If they are "
            "vital-statistics rates, births will be too many as foreigners grow.",
            source_of(table),
        )
    return schedules(table, {"year": years})[:, None]


def _by_cohorts(by_order: Array, last_year: int, ahead: Array, fertility: Fertility) -> Array:
    needed = cohort_fertility.FITTED_FROM - AGES[0] + cohort_fertility.COHORTS_FITTED
    if by_order.shape[1] < needed:
        raise InputError(
            f"Cohort fertility needs {needed} observed years, and has {by_order.shape[1]}. Give a "
            "longer inputs.birth_rates, or use source: hold."
        )
    curve, tfr = fertility.curve or "coale_mcneil", fertility.long_run_tfr.get(fertility.variant)
    future, errors = cohort_fertility.forecast(
        by_order, np.array(AGES), ahead, curve, tfr, fertility.mean_age
    )
    for order, error in enumerate(errors, 1):
        cohorts = f"the cohorts of order {order}" if len(errors) > 1 else "the cohorts"
        note(f"Fertility, fitted up to {last_year}: {curve} misses {cohorts} by {error:.1f}%.")
    return future


def _held(by_order: Array, last_year: int, ahead: Array, fertility: Fertility) -> Array:
    """The last schedule, smoothed if asked, with its level moved straight to the long run's."""
    period = by_order.sum(axis=0)
    shape, tfr = period[-1], np.full(len(ahead), period[-1].sum())
    if curve := fertility.curve:
        from suikei.methods.schedule_fit import fit

        x, standard = np.array(AGES) + 0.5, period[-10:].mean(axis=0)
        _, shape, error = fit(curve, x, shape, standard, np.ones(len(AGES)))
        note(f"Fertility, fitted up to {last_year}: {curve} misses the last rates by {error:.1f}%.")
    if fertility.long_run_year and (long_run := fertility.long_run_tfr.get(fertility.variant)):
        if fertility.long_run_year <= last_year:
            raise InputError(
                f"fertility.long_run_year must be after {last_year}, the last observed year."
            )
        tfr = np.interp(ahead, [0, fertility.long_run_year - last_year], [tfr[0], long_run])
    return np.outer(tfr / shape.sum(), shape)

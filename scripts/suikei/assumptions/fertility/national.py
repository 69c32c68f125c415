"""Step ①: the nation's future fertility, from a table or from the observed series."""

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.fertility.observed_years import AGES, later_levels
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import _
from suikei.methods import cohort_fertility
from suikei.methods.joining import between, joined
from suikei.notes import fallback, note, warn
from suikei.settings.assumptions import Fertility
from suikei.settings.schema import Settings
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs, labels, source_of, to_array


def choose_source(inputs: Inputs, fertility: Fertility) -> str:
    """The one that the settings name, or `hold` where there is no table to follow."""
    if fertility.source == "table" and "fertility" in inputs:
        return "table"
    if "birth_rates" not in inputs:
        raise InputError(
            "Fertility needs inputs.fertility (future rates) or inputs.birth_rates (observed "
            "ones). Give one that `data_cutoff` does not hide."
        )
    if fertility.variant not in ("medium", *fertility.long_run_tfr):
        raise InputError(
            "fertility.variant is {variant}, but no table or level is given for it. With "
            "source: cohort or hold, add it, as in `long_run_tfr: {{{variant}: 1.6}}`.",
            variant=fertility.variant,
        )
    if fertility.long_run_tfr and fertility.variant not in fertility.long_run_tfr:
        warn(
            "unused_level",
            "fertility.long_run_tfr has levels for {given} alone, but fertility.variant is medium, "
            "so none is used. Write the level under `medium`, or set the variant.",
            given=", ".join(fertility.long_run_tfr),
        )
    if fertility.source == "table":
        fallback("With no table of future fertility, the last observed rates are held.")
        return "hold"
    return fertility.source


def future_rates(
    source: str, inputs: Inputs, settings: Settings, base: Population, years: list[int]
) -> Array:
    """(year, nationality, age): one schedule of vital-statistics rates, unless a table has both
    mothers' own. A year that was observed keeps its rates."""
    if source == "table":
        table = observed.of_variant(
            inputs["fertility"], "fertility_rate", settings.fertility.variant
        )
        rates = _from_table(table, base, years)
        if rates.shape[1] > 1 or is_for_all_women(table, base) or not settings.observed.rates:
            return rates
        return _joined(rates[:, 0], table, inputs, settings, base, years)[:, None]
    past, by_order = observed_rates(inputs["birth_rates"], years[0])
    if settings.observed.rates:
        past, by_order = _with_later_levels(past, by_order, inputs, base)
    ahead, period = np.subtract(years, past[-1]), by_order.sum(axis=0)
    forecast = {"cohort": _by_cohorts, "hold": _by_last_rates}[source]
    future = forecast(by_order, past[-1], ahead, settings.fertility)
    future[ahead <= 0] = period[ahead[ahead <= 0] - 1]
    return future[:, None]


def is_for_all_women(table: pd.DataFrame, base: Population) -> bool:
    """Whether its rates count every baby and woman, unlike those of the vital statistics."""
    return not base.by_nationality and TOTAL in set(table.get("nationality", []))


def last_observed(inputs: Inputs, base: Population) -> int | None:
    """The last year of which any fertility is known."""
    years = observed.rows(inputs.get("birth_rates"), "fertility_rate")["year"].unique().tolist()
    for column in ("tfr", "births"):
        years += observed.national_events(inputs, column, base.regions)
        years += observed.vital_events(inputs, column, {"region": base.regions})
    return max(years, default=None)


def _with_later_levels(
    past: list[int], by_order: Array, inputs: Inputs, base: Population
) -> tuple[list[int], Array]:
    last = by_order[:, -1:]
    levels = {past[-1]: last.sum()} | later_levels(inputs, base, past[-1], last.sum(axis=(0, 1)))
    years = list(range(past[-1] + 1, max(levels) + 1))
    later = [last * between(levels, year) / last.sum() for year in years]
    return past + years, np.concatenate([by_order, *later], axis=1)


def _joined(
    rates: Array,
    table: pd.DataFrame,
    inputs: Inputs,
    settings: Settings,
    base: Population,
    years: list[int],
) -> Array:
    """A table's rates, carried on from the last observed year if the table has that year."""
    if "birth_rates" in inputs:
        past, by_order = _with_later_levels(*observed_rates(inputs["birth_rates"]), inputs, base)
        seen = dict(zip(past, by_order.sum(axis=0), strict=True))
    else:
        levels = later_levels(inputs, base, 0, rates[0])
        seen = {year: rates[0] * tfr / rates[0].sum() for year, tfr in levels.items()}
    if (last := max(seen, default=0)) not in labels(table, "year"):
        return rates
    gap = seen[last] - schedules(table, {"year": [last]})[0]
    span = settings.observed.rejoin_years
    note(
        "Fertility is as observed up to {last}, and rejoins the table by {end}.",
        last=last,
        end=last + span,
    )
    return np.maximum(joined(rates, years, seen, gap, span), 0)


def schedules(table: pd.DataFrame, axes: dict[str, list]) -> Array:
    """Rates with age as the last axis. As in Japan's statistics, 15 and 49 take in the ages
    beyond."""
    ages = list(range(min(table["age"].min(), AGES[0]), max(table["age"].max(), AGES[-1]) + 1))
    rates = to_array(table, "fertility_rate", axes | {"age": ages})
    return np.add.reduceat(rates, [0, *(ages.index(age) for age in AGES[1:])], axis=-1)


def with_birth_order(birth_rates: pd.DataFrame) -> pd.DataFrame:
    """The nation's rows. A table without birth orders has one."""
    table = observed.national(birth_rates, "fertility_rate")
    return table if "order" in table else table.assign(order=0)


def observed_rates(table: pd.DataFrame, first_needed: int = 9999) -> tuple[list[int], Array]:
    """The years, and the nation's rates by (birth order, year, age)."""
    table = with_birth_order(table)
    years = list(range(min(table["year"].min(), first_needed), table["year"].max() + 1))
    return years, schedules(table, {"order": labels(table, "order"), "year": years})


def _from_table(table: pd.DataFrame, base: Population, years: list[int]) -> Array:
    observed.require_years(table, years)
    mothers = labels(table, "nationality") if "nationality" in table else ["japanese"]
    if set(NATIONALITIES) <= set(mothers):
        if not base.by_nationality:
            raise InputError(
                "{source}: is by mother's nationality, but the base population is not. Give "
                "one schedule for all women.",
                source=source_of(table),
            )
        return schedules(table, {"year": years, "nationality": NATIONALITIES})
    if "foreign" in mothers:
        raise InputError(
            "{source}: has foreign women's rates, but not Japanese women's. Add those, or give "
            "it as inputs.foreign_fertility.",
            source=source_of(table),
        )
    if TOTAL in mothers and base.by_nationality:
        warn(
            "measure_assumed",
            "{source}: its rates are labelled as all women's, but are taken as the "
            "vital-statistics rates, of Japanese babies per Japanese woman. If they are, drop "
            "the column of nationality; if not, set base.by_nationality to false.",
            source=source_of(table),
        )
    return schedules(table, {"year": years})[:, None]


def _by_cohorts(by_order: Array, last_year: int, ahead: Array, fertility: Fertility) -> Array:
    needed = cohort_fertility.FITTED_FROM - AGES[0] + cohort_fertility.COHORTS_FITTED
    if by_order.shape[1] < needed:
        raise InputError(
            "Cohort fertility needs {needed} observed years, and has {count}. Give a longer "
            "inputs.birth_rates, or use source: hold.",
            needed=needed,
            count=by_order.shape[1],
        )
    curve, tfr = fertility.curve or "coale_mcneil", fertility.long_run_tfr.get(fertility.variant)
    future, errors = cohort_fertility.forecast(
        by_order, np.array(AGES), ahead, curve, tfr, fertility.mean_age
    )
    for order, error in enumerate(errors, 1):
        cohorts = (
            _("the cohorts of order {order}", order=order) if len(errors) > 1 else _("the cohorts")
        )
        note(
            "Fertility, fitted up to {last_year}: {curve} misses {cohorts} by {error:.1f}%.",
            last_year=last_year,
            curve=curve,
            cohorts=cohorts,
            error=error,
        )
    return future


def _by_last_rates(by_order: Array, last_year: int, ahead: Array, fertility: Fertility) -> Array:
    """The last schedule, smoothed if asked, with its level moved straight to the long run's."""
    period = by_order.sum(axis=0)
    shape, tfr = period[-1], np.full(len(ahead), period[-1].sum())
    if curve := fertility.curve:
        from suikei.methods.curve_fitting import fit

        x, standard = np.array(AGES) + 0.5, period[-10:].mean(axis=0)
        __, shape, error = fit(curve, x, shape, standard, np.ones(len(AGES)))
        note(
            "Fertility, fitted up to {last_year}: {curve} misses the last rates by {error:.1f}%.",
            last_year=last_year,
            curve=curve,
            error=error,
        )
    if fertility.long_run_year and (long_run := fertility.long_run_tfr.get(fertility.variant)):
        if fertility.long_run_year <= last_year:
            raise InputError(
                "fertility.long_run_year must be after {last_year}, the last observed year.",
                last_year=last_year,
            )
        tfr = np.interp(ahead, [0, fertility.long_run_year - last_year], [tfr[0], long_run])
    return np.outer(tfr / shape.sum(), shape)

"""The nation's future life tables, from a table or from the observed deaths."""

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.mortality.observed_years import (
    DISASTER_YEARS,
    later_levels,
    observed_deaths,
    observed_probabilities,
    without_lost_deaths,
)
from suikei.assumptions.population import TOP_AGE, Population
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods import lee_carter, life_table
from suikei.methods.joining import between, joined
from suikei.notes import fallback, note
from suikei.settings.assumptions import Mortality
from suikei.settings.schema import Settings
from suikei.tables.tidy import SEXES, Inputs, labels, to_array

_LOWEST_TOP_AGE = 85
_SIDE = {"medium": 0, "high": 1, "low": -1}


def choose_source(inputs: Inputs, mortality: Mortality) -> str:
    """The one that the settings name, or `lee_carter` where there is no table to follow."""
    if mortality.source == "table" and "mortality" in inputs:
        return "table"
    if "death_rates" not in inputs:
        raise InputError(
            "Mortality needs inputs.mortality (future life tables) or inputs.death_rates "
            "(observed deaths and exposures). Give one that `data_cutoff` does not hide."
        )
    if mortality.source == "table":
        fallback("With no table of future mortality, Lee-Carter is fitted to the observed rates.")
        return "lee_carter"
    return mortality.source


def future_tables(
    source: str, inputs: Inputs, settings: Settings, base: Population, years: list[int]
) -> tuple[Array, int | None]:
    """qx by (year, sex, age, 1), and the last observed year that it rests on."""
    mortality = settings.mortality
    if source == "table":
        table = observed.of_variant(inputs["mortality"], "qx", mortality.variant)
        observed.require_years(table, years)
        qx = life_tables(table, "qx", {"year": years, "sex": SEXES})
        return (
            _joined(qx, table, inputs, settings, base, years)
            if settings.observed.rates
            else (qx, None)
        )
    first = min(max(mortality.first_year, inputs["death_rates"]["year"].min()), years[0])
    past, deaths, exposure = _history(inputs, first, base, settings.observed.rates)
    rates = [
        forecast(deaths[:, s], exposure[:, s], past, years, mortality, sex)
        for s, sex in enumerate(SEXES)
    ]
    return life_table.death_probabilities(np.stack(rates, axis=1)[..., None]), past[-1]


def _history(
    inputs: Inputs, first: int, base: Population, with_later_levels: bool
) -> tuple[list[int], Array, Array]:
    """The years from `first`, and their deaths and exposures by (year, sex, age)."""
    table = observed.national(inputs["death_rates"], "exposure")
    last = int(table["year"].max())
    past = list(range(min(first, last), last + 1))
    observed.require_sound(inputs, "death_rates", first, last)
    deaths, exposure = observed_deaths(table, past)
    deaths = without_lost_deaths(deaths, exposure, past)
    qx = observed_probabilities(deaths[-1, ..., None], exposure[-1, ..., None])
    levels = {last: 1.0} | (later_levels(inputs, base, last, qx) if with_later_levels else {})
    later = list(range(last + 1, max(levels) + 1))
    deaths = np.array([*deaths, *(deaths[-1] * between(levels, year) for year in later)])
    return past + later, deaths, np.array([*exposure, *[exposure[-1]] * len(later)])


def _joined(
    qx: Array,
    table: pd.DataFrame,
    inputs: Inputs,
    settings: Settings,
    base: Population,
    years: list[int],
) -> tuple[Array, int | None]:
    """A table's qx, carried on from the last observed year if the table has that year."""
    if "death_rates" in inputs:
        first = max(base.year, inputs["death_rates"]["year"].min())
        past, deaths, exposure = _history(inputs, first, base, with_later_levels=True)
        seen = dict(
            zip(past, observed_probabilities(deaths[..., None], exposure[..., None]), strict=True)
        )
    else:
        mx = life_table.death_rates(qx[0])
        levels = later_levels(inputs, base, 0, qx[0])
        seen = {year: life_table.death_probabilities(mx * level) for year, level in levels.items()}
    if (last := max(seen, default=0)) not in labels(table, "year"):
        return qx, None

    def logit(q: Array) -> Array:
        return np.log(np.maximum(q, 1e-12) / (1 - q))

    stated = life_tables(table, "qx", {"year": [last], "sex": SEXES})[0]
    gap = np.where(stated > 0, logit(seen[last]) - logit(stated), 0)
    span = settings.observed.rejoin_years
    note(
        "Mortality is as observed up to {last}, and rejoins the table by {end}.",
        last=last,
        end=last + span,
    )
    path = joined(logit(qx), years, {year: logit(seen[year]) for year in seen}, gap, span)
    return 1 / (1 + np.exp(-path)), last


def forecast(
    deaths: Array, exposure: Array, past: list[int], years: list[int], how: Mortality, sex: str
) -> Array:
    """One sex's death rates by (year, age). A year that was observed keeps its own."""
    rates = np.clip((deaths + 0.5 * (deaths == 0)) / np.maximum(exposure, 1e-9), 1e-6, 1.5)
    last, ahead = rates[-1], np.maximum(np.subtract(years, past[-1]), 0)
    fitted = _("Mortality, {sex}, {first}-{last}:", sex=term(sex), first=past[0], last=past[-1])
    if how.smoothing:
        from suikei.methods.curve_fitting import smooth_mortality

        standard = np.exp(np.log(rates[-10:]).mean(axis=0))
        last, error = smooth_mortality(last, exposure[-1], how.smoothing, standard)
        note(
            "{fitted} {smoothing} misses the last rates by {error:.1f}%.",
            fitted=fitted,
            smoothing=how.smoothing,
            error=error,
        )
    future = np.tile(last, (len(years), 1))
    if how.source != "hold":
        _require_fit(past, how)
        b, k, error = lee_carter.fit(rates)
        note(
            "{fitted} Lee-Carter misses the observed rates by {error:.1f}%.",
            fitted=fitted,
            error=error,
        )
        if how.target:
            total = lee_carter.change_for(getattr(how.target, sex), last, b)
            change = lee_carter.toward(total, k, ahead, how.target.year - past[-1])
        else:
            change = lee_carter.by_drift(k, ahead, how.slowdown)
        is_shock = np.isin(past, DISASTER_YEARS)
        change += _SIDE[how.variant] * lee_carter.half_interval(k, ahead, how.interval, is_shock)
        future = lee_carter.forecast(last, b, change)
    future[ahead == 0] = rates[np.subtract(years, past[0])[ahead == 0]]
    return future


def _require_fit(past: list[int], mortality: Mortality) -> None:
    if len(past) < lee_carter.FEWEST_YEARS:
        raise InputError(
            "Lee-Carter needs {needed} observed years, and has {count}. Set "
            "mortality.first_year earlier, or use source: hold.",
            needed=lee_carter.FEWEST_YEARS,
            count=len(past),
        )
    if mortality.target and mortality.target.year <= past[-1]:
        raise InputError("mortality.target must be for a year after the last observed one.")


def life_tables(table: pd.DataFrame, column: str, axes: dict[str, list]) -> Array:
    """qx by (..., age, 1), from a table of qx or of death rates by single age."""
    top = max(table["age"].max(), _LOWEST_TOP_AGE)
    # A database leaves the rate empty at ages that nobody reached.
    ages = list(range(1 + (top if column == "qx" else min(top, 100))))
    given = to_array(table, column, axes | {"age": ages})[..., None]
    qx = given if column == "qx" else life_table.death_probabilities(given)
    return life_table.close(qx, TOP_AGE)

"""The nation's future life tables, from a table or from the observed deaths."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.population import TOP_AGE
from suikei.errors import InputError
from suikei.methods import lee_carter, life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE
from suikei.notes import note
from suikei.settings.assumptions import Mortality
from suikei.tables.tidy import SEXES, Inputs, labels, source_of, to_array

AGES = list(range(TOP_AGE + 1))
_LOWEST_TOP_AGE = 85
_SIDE = {"medium": 0, "high": 1, "low": -1}


def choose_source(inputs: Inputs, mortality: Mortality) -> str:
    if mortality.source == "table" and "mortality" in inputs:
        return "table"
    if "death_rates" not in inputs:
        raise InputError(
            "Mortality needs inputs.mortality (future life tables) or inputs.death_rates (observed "
            "deaths and exposures). Give one that `data_cutoff` does not hide."
        )
    if mortality.source == "table":
        note("With no table of future mortality, Lee-Carter is fitted to the observed rates.")
        return "lee_carter"
    return mortality.source


def future_tables(source: str, inputs: Inputs, mortality: Mortality, years: list[int]) -> Array:
    """qx by (year, sex, age, 1)."""
    if source == "table":
        table = observed.of_variant(inputs["mortality"], "qx", mortality.variant)
        observed.require_years(table, years)
        return life_tables(table, "qx", {"year": years, "sex": SEXES})
    table = observed.national(inputs["death_rates"], "exposure")
    known = labels(table, "year")
    past = list(range(min(max(mortality.first_year, known[0]), years[0]), known[-1] + 1))
    deaths, exposure = observed_deaths(table, past)
    rates = [
        forecast(deaths[:, s], exposure[:, s], past, years, mortality, sex)
        for s, sex in enumerate(SEXES)
    ]
    return life_table.death_probabilities(np.stack(rates, axis=1)[..., None])


def forecast(
    deaths: Array, exposure: Array, past: list[int], years: list[int], how: Mortality, sex: str
) -> Array:
    """One sex's death rates by (year, age). A year that was observed keeps its own."""
    rates = np.clip((deaths + 0.5 * (deaths == 0)) / np.maximum(exposure, 1e-9), 1e-6, 1.5)
    last, ahead = rates[-1], np.maximum(np.subtract(years, past[-1]), 0)
    fitted = f"Mortality, {sex}, {past[0]}-{past[-1]}:"
    if how.smoothing:
        from suikei.methods.schedule_fit import smooth_mortality

        standard = np.exp(np.log(rates[-10:]).mean(axis=0))
        last, error = smooth_mortality(last, exposure[-1], how.smoothing, standard)
        note(f"{fitted} {how.smoothing} misses the last rates by {error:.1f}%.")
    future = np.tile(last, (len(years), 1))
    if how.source != "hold":
        _require_fit(past, how)
        b, k, error = lee_carter.fit(rates)
        note(f"{fitted} Lee-Carter misses the observed rates by {error:.1f}%.")
        if how.target:
            total = lee_carter.change_for(getattr(how.target, sex), last, b)
            change = lee_carter.toward(total, k, ahead, how.target.year - past[-1])
        else:
            change = lee_carter.by_drift(k, ahead, how.slowdown)
        change += _SIDE[how.variant] * lee_carter.half_interval(k, ahead, how.interval)
        future = lee_carter.forecast(last, b, change)
    future[ahead == 0] = rates[np.subtract(years, past[0])[ahead == 0]]
    return future


def _require_fit(past: list[int], mortality: Mortality) -> None:
    if len(past) < lee_carter.FEWEST_YEARS:
        raise InputError(
            f"Lee-Carter needs {lee_carter.FEWEST_YEARS} observed years, and has {len(past)}. Set "
            "mortality.first_year earlier, or use source: hold."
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

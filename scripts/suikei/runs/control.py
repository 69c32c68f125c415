"""The national figures that regions are adjusted to: our own projection's, or an official
table's."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.international.cohort_change import ARRIVAL_AGES
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.language import term
from suikei.methods.age_groups import group_of, regroup
from suikei.methods.axes import FOREIGN, aged, nation
from suikei.projection.adjustment import Control, control_from
from suikei.projection.engine import Accounts
from suikei.tables.geography import NATION
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, labels, source_of

_COLUMNS = {"births": "births", "deaths": "deaths", "net_international": "net_migrants"}


def build(
    projected: Accounts, rates: StepRates, base: Population, official: pd.DataFrame | None
) -> Control:
    """The control, and with it `inflow`: the net number of foreigners for the regions to share."""
    survivors = projected.start + projected.births - projected.deaths
    inflow = projected.net_international - survivors * rates.net_migration_rate
    inflow[:, :FOREIGN] = 0
    if official is None:
        return {**control_from(projected), "inflow": inflow}

    table = observed.national(official, "population")
    observed.require_years(table, rates.years)
    if "variant" in table and len(labels(table, "variant")) > 1:
        raise InputError(
            "{source}: holds several variants. Keep the one to adjust to.", source=source_of(table)
        )
    end = _fitted(projected.end, table, "population", rates.years, base)
    control = {"end": end, "inflow": inflow}
    for name, column in _COLUMNS.items():
        if not (given := observed.rows(official, column, region=NATION)).empty:
            control[name] = _fitted(getattr(projected, name), given, column, rates.years, base)
    if not base.by_nationality and "net_international" not in control:
        # Young cohorts grow by arrivals from abroad, who settle unevenly; the rest is uniform.
        start = aged(np.concatenate([nation(base.counts)[None], end[:-1]]))
        gain = end - start * rates.survival[:, None] * (1 + rates.net_migration_rate)
        control["inflow"] = gain * np.isin(base.ages, ARRIVAL_AGES)[:, None]
    return control


def _fitted(
    projected: Array, table: pd.DataFrame, column: str, years: list[int], base: Population
) -> Array:
    """The table's figures, split as our own are wherever the table has less detail."""
    axes: dict[str, list] = {"year": years}
    if "sex" in table and set(SEXES) <= set(labels(table, "sex")):
        axes["sex"] = SEXES
    ages = [age for age in labels(table, "age") if age >= 0] if "age" in table else []
    if ages:
        width = ages[1] - ages[0] if len(ages) > 1 else 1
        axes["age"] = ages = list(range(0, ages[-1] + 1, width))
    found = (
        observed.by_nationality(table, column, axes, NATIONALITIES) if base.by_nationality else None
    )
    if found is None:
        found = observed.by_nationality(table, column, axes, [TOTAL])
    if found is None:
        raise InputError(
            "{source}: has no {column} of all nationalities. Add it.",
            source=source_of(table),
            column=term(column),
        )
    shape = (len(found), len(years), len(axes.get("sex", [TOTAL])), len(ages or [0]), 1)
    groups = sorted(set(ages or [0]) & set(base.ages))
    given = regroup(found.reshape(shape).swapaxes(0, 1), ages or [0], groups)
    group = group_of(base.ages, groups)

    def like_given(values: Array) -> Array:
        summed = tuple(axis for axis in (1, 2) if given.shape[axis] == 1)
        return regroup(values, base.ages, groups).sum(axis=summed, keepdims=True)

    weights = np.abs(projected) + 1e-12 * (column != "births")
    fitted = (
        projected
        + weights * ratio(given - like_given(projected), like_given(weights))[..., group, :]
    )
    return fitted if column == "net_migrants" else np.maximum(fitted, 0)

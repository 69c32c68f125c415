"""The assumptions as demographers read them: TFR, life expectancy, and yearly events."""

from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.methods import life_table
from suikei.methods.axes import AGE, FEMALE, FOREIGN, JAPANESE, NATIONALITY, SEX, nation
from suikei.methods.fertility_by_nationality import foreign_per_japanese, vital_rates
from suikei.projection.engine import Accounts
from suikei.runs import regional
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import (
    BuildNotes,
    ControlMetadata,
    FertilityMetadata,
    InternationalMetadata,
    Methods,
    MortalityMetadata,
)
from suikei.tables.tidy import SEXES, TOTAL, to_table

COLUMNS = ["measure", "year", "region", "nationality", "sex", "value"]


def rows_of(measure: str, values: Array, **axes: list[Any]) -> pd.DataFrame:
    """One measure in the indicators' columns. A key that is no axis is `total`."""
    table = to_table(axes, value=values).assign(measure=measure)
    table = table.assign(**{key: TOTAL for key in ("nationality", "sex") if key not in axes})
    return table[COLUMNS].astype({"year": int, "region": str, "nationality": str, "sex": str})


def with_nation(values: Array) -> Array:
    """The regions, with their sum put first."""
    return np.concatenate([nation(values), values], axis=-1)


def assumed(
    assumptions: Assumptions, settings: Settings, population: Cube, accounts: Accounts
) -> pd.DataFrame:
    """Every indicator of the nation and its regions, in the years of `population`."""
    base, years = assumptions.base, population.axes["year"]
    regions = [NATION, *base.regions]
    usual = assumptions.fertility.select(year=years, region=regions)
    rates = usual["fertility_rate"].copy()
    if targets := settings.prefectures_targets:
        japanese, by_foreign_mothers = regional.tfr_parts(assumptions, accounts.end)
        wanted = regional.published_tfr(assumptions, targets, accounts.end) - by_foreign_mothers
        rates[:, JAPANESE, :, 1:] *= ratio(np.maximum(wanted, 0), japanese, 1)[:: base.step, None]
    groups = np.array(usual.axes["age"]) // base.step
    women = population["population"][:, :, FEMALE][:, :, groups]
    rates[..., :1] += nation((rates - usual["fertility_rate"])[..., 1:] * shares(women))

    vital = rates[:, JAPANESE]
    if base.by_nationality:  # step ④
        people = with_nation(population["population"])
        women_ratio = foreign_per_japanese(people, usual.axes["age"], base.step)[:: base.step]
        vital = vital_rates(
            vital, rates[:, FOREIGN], usual["japanese_share"][:, FOREIGN], women_ratio
        )
    e0 = life_table.life_expectancy(assumptions.mortality.select(year=years, region=regions)["qx"])
    tables = [
        rows_of("tfr", rates.sum(AGE), year=years, nationality=base.nationalities, region=regions),
        rows_of("tfr_vital", vital.sum(AGE), year=years, region=regions),
        rows_of("life_expectancy", e0, year=years, sex=SEXES, region=regions),
    ]
    for name in ("births", "deaths", "net_international", "net_internal"):
        yearly = with_nation(getattr(accounts, name).sum(axis=(SEX, AGE))) / base.step
        tables.append(
            rows_of(name, yearly, year=years[1:], nationality=base.nationalities, region=regions)
        )
    totals = with_nation(population["population"].sum(axis=(NATIONALITY, SEX, AGE)))
    tables.append(rows_of("population", totals, year=years, region=regions))
    return pd.concat(tables, ignore_index=True)


def size_of_adjustment(unadjusted: Cube, adjusted: Cube) -> pd.DataFrame:
    """By year and region: the totals, their gap, and the largest gap of a cell of 100 or more."""
    before, after = (with_nation(cube["population"]) for cube in (unadjusted, adjusted))
    cells = np.where(before >= 100, np.abs(ratio(after, before, 1) - 1), 0)
    totals = [values.sum(axis=(1, 2, 3)) for values in (before, after)]
    return to_table(
        {"year": adjusted.axes["year"], "region": [NATION, *adjusted.axes["region"]]},
        unadjusted=totals[0].round(1),
        adjusted=totals[1].round(1),
        gap_percent=(100 * (ratio(totals[1], totals[0], 1) - 1)).round(4) + 0.0,
        largest_cell_gap_percent=(100 * cells.max(axis=(1, 2, 3))).round(4),
    )


def methods(assumptions: Assumptions, settings: Settings, control: Cube) -> Methods:
    """What was really done, fallbacks included, for a cover to put into words."""
    fertility = FertilityMetadata.of(assumptions.fertility)
    mortality = MortalityMetadata.of(assumptions.mortality)
    international = InternationalMetadata.of(assumptions.international)
    return Methods(
        fertility_source=fertility.method,
        fertility_variant=fertility.variant,
        fertility_table=BuildNotes.of(assumptions.fertility).tables.get("fertility"),
        fertility_observed=fertility.observed_until,
        fertility_long_run_year=fertility.long_run_year,
        mortality_source=mortality.method,
        mortality_variant=mortality.variant,
        mortality_table=BuildNotes.of(assumptions.mortality).tables.get("mortality"),
        mortality_observed=mortality.last_observed,
        observed_inflow=international.observed_inflow,
        inflow_years=international.stated_years,
        rates_after=international.rates_after,
        migration_model=settings.migration.model,
        migration_trend=settings.migration.trend.method,
        closed=settings.migration.closed,
        adjustment=settings.adjustment.method,
        control=ControlMetadata.of(control).control,
        local=sorted(settings.local),
        targets={code: local.model_dump(mode="json") for code, local in settings.local.items()},
    )


def series(indicators: pd.DataFrame, measure: str, region: str = NATION, **keys: str) -> pd.Series:
    """One measure by year, added up over the keys that are not given."""
    wanted = (indicators["measure"] == measure) & (indicators["region"] == region)
    for key, label in keys.items():
        wanted &= indicators[key] == label
    return indicators[wanted].groupby("year")["value"].sum()

"""The assumptions as demographers read them: TFR, life expectancy and net migration."""

from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.censuses import census_years, prefectures_in
from suikei.assumptions.mortality.national import observed_deaths, observed_probabilities
from suikei.methods import life_table
from suikei.methods.axes import AGE, FEMALE, FOREIGN, JAPANESE, SEX, nation
from suikei.methods.fertility_by_nationality import vital_rates
from suikei.projection.engine import Accounts
from suikei.runs.regional import Assumptions, with_local_fertility
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, Inputs, labels, to_table

_COLUMNS = ["measure", "year", "region", "nationality", "sex", "value"]


def _rows(measure: str, values: Array, **axes: list[Any]) -> pd.DataFrame:
    table = to_table(axes, value=values).assign(measure=measure)
    table = table.assign(**{key: TOTAL for key in ("nationality", "sex") if key not in axes})
    return table[_COLUMNS].astype({"year": int, "region": str, "nationality": str, "sex": str})


def _with_nation(values: Array) -> Array:
    return np.concatenate([nation(values), values], axis=-1)


def assumed(
    assumptions: Assumptions, settings: Settings, population: Cube, accounts: Accounts
) -> pd.DataFrame:
    base, years = assumptions.base, population.axes["year"]
    regions = [NATION, *base.regions]
    usual = assumptions.fertility.select(year=years, region=regions)
    rates = with_local_fertility(usual, settings.local, base)["fertility_rate"].copy()
    groups = np.array(usual.axes["age"]) // base.step
    women = population["population"][:, :, FEMALE][:, :, groups]
    rates[..., :1] += nation((rates - usual["fertility_rate"])[..., 1:] * shares(women))

    vital = rates[:, JAPANESE]
    if base.by_nationality:  # step ④
        women = _with_nation(women)
        foreign_per_japanese = ratio(women[:, FOREIGN], women[:, JAPANESE])
        share = usual["japanese_share"][:, FOREIGN]
        vital = vital_rates(vital, rates[:, FOREIGN], share, foreign_per_japanese)
    e0 = life_table.life_expectancy(assumptions.mortality.select(year=years, region=regions)["qx"])
    tables = [
        _rows("tfr", rates.sum(AGE), year=years, nationality=base.nationalities, region=regions),
        _rows("tfr_vital", vital.sum(AGE), year=years, region=regions),
        _rows("life_expectancy", e0, year=years, sex=SEXES, region=regions),
    ]
    for name in ("net_international", "net_internal"):
        yearly = _with_nation(getattr(accounts, name).sum(axis=(SEX, AGE))) / base.step
        tables.append(
            _rows(name, yearly, year=years[1:], nationality=base.nationalities, region=regions)
        )
    return pd.concat(tables, ignore_index=True)


def observed_series(inputs: Inputs) -> pd.DataFrame:
    """Whatever the inputs tell of the same measures, and past censuses' totals."""
    history, register = inputs.get("history"), inputs.get("register_flows")
    tables = [_rows("population", np.zeros((1, 1)), year=[0], region=[NATION])[:0]]

    def add(
        measure: str, series: dict[int, Array], regions: list[str], nationality: str = TOTAL
    ) -> None:
        if series:
            values = np.array(list(series.values()))[:, None]
            tables.append(
                _rows(measure, values, year=list(series), nationality=[nationality], region=regions)
            )

    if history is not None and (regions := prefectures_in(history)):
        axes, everywhere = {"region": regions}, [NATION, *regions]
        totals = observed.by_year(history, "population", TOTAL, axes)
        add(
            "population",
            {y: _with_nation(totals[y]) for y in census_years(history) if y in totals},
            everywhere,
        )
        for codes in (regions, [NATION]):
            add("tfr_vital", observed.vital_series(history, "tfr", {"region": codes}), codes)
        for nationality in (TOTAL, *NATIONALITIES):
            into, out = (
                observed.by_year(history, c, nationality, axes)
                for c in ("in_migrants", "out_migrants")
            )
            add(
                "net_internal",
                {y: into[y] - out[y] for y in into if y in out},
                regions,
                nationality,
            )
    if register is not None and (regions := prefectures_in(register)):
        for nationality in NATIONALITIES:
            net = observed.net_from_abroad(register, nationality, regions)
            # The register of 2012 entered all foreigners at once.
            net = {year: _with_nation(values) for year, values in net.items() if year > 2012}
            add("net_international", net, [NATION, *regions], nationality)
    if "life_expectancy" in inputs:
        table = inputs["life_expectancy"].rename(columns={"life_expectancy": "value"})
        tables.append(table.assign(measure="life_expectancy", nationality=TOTAL)[_COLUMNS])
    if "death_rates" in inputs:
        table = observed.national(inputs["death_rates"], "exposure")
        years = labels(table, "year")
        qx = observed_probabilities(*(each[..., None] for each in observed_deaths(table, years)))
        e0 = life_table.life_expectancy(qx)
        tables.append(_rows("life_expectancy", e0, year=years, sex=SEXES, region=[NATION]))
    if "birth_rates" in inputs:
        tfr = (
            observed.national(inputs["birth_rates"], "fertility_rate")
            .groupby("year")["fertility_rate"]
            .sum()
        )
        add("tfr_vital", {year: np.array([value]) for year, value in tfr.items()}, [NATION])
    result = pd.concat(
        [table.astype({"region": str, "sex": str}) for table in tables], ignore_index=True
    )
    result.attrs = {}
    return result.drop_duplicates(_COLUMNS[:-1]).sort_values(_COLUMNS[:-1], ignore_index=True)


def size_of_adjustment(unadjusted: Cube, adjusted: Cube) -> pd.DataFrame:
    """By year and region: the totals, their gap, and the largest gap of a cell of 100 or more."""
    before, after = (_with_nation(cube["population"]) for cube in (unadjusted, adjusted))
    cells = np.where(before >= 100, np.abs(ratio(after, before, 1) - 1), 0)
    totals = [values.sum(axis=(1, 2, 3)) for values in (before, after)]
    return to_table(
        {"year": adjusted.axes["year"], "region": [NATION, *adjusted.axes["region"]]},
        unadjusted=totals[0].round(1),
        adjusted=totals[1].round(1),
        gap_percent=(100 * (ratio(totals[1], totals[0], 1) - 1)).round(4) + 0.0,
        largest_cell_gap_percent=(100 * cells.max(axis=(1, 2, 3))).round(4),
    )


def methods(assumptions: Assumptions, settings: Settings, control: Cube) -> dict[str, Any]:
    """What was really done, fallbacks included, for a cover to put into words."""
    return {
        "fertility_source": assumptions.fertility.attrs["method"],
        "fertility_variant": assumptions.fertility.attrs["variant"],
        "mortality_source": assumptions.mortality.attrs["method"],
        "mortality_variant": assumptions.mortality.attrs["variant"],
        "migration_model": settings.migration.model,
        "migration_trend": settings.migration.trend.method,
        "adjustment": settings.adjustment.method,
        "control": control.attrs["control"],
        "local": sorted(settings.local),
    }

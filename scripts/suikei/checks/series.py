"""Observed series against their own usual level, and tables of assumptions against their use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.censuses import prefectures_in
from suikei.assumptions.internal.shocks import KNOWN
from suikei.assumptions.stocks import OCTOBER
from suikei.checks.ranges import Judge, Range
from suikei.language import _, term
from suikei.notes import warn
from suikei.settings.schema import Settings
from suikei.tables.places import region_code
from suikei.tables.regions import NATION
from suikei.tables.tidy import SEXES, TOTAL, Inputs, labels, source_of

_WHOLE_YEAR = _("Check that the figure is for a whole year, in persons, and has no digit too many.")
_SHOCKS = {shock.year for shock in KNOWN if not shock.nationality}
_RECENT = 6  # years: those that a projection starts from
# By input and measure: how far Japan's figure usually moves in a year, and can.
_JUMPS = {
    ("history", "births"): (0.1, 0.2),
    ("history", "deaths"): (0.12, 0.2),
    ("history", "tfr"): (0.1, 0.3),
    ("history", "in_migrants"): (0.12, 0.2),
    ("history", "out_migrants"): (0.12, 0.2),
    ("vital_statistics", "births"): (0.1, 0.2),
    ("vital_statistics", "deaths"): (0.12, 0.2),
    ("vital_statistics", "tfr"): (0.1, 0.3),
    ("birth_rates", "fertility_rate"): (0.1, 0.2),
    ("death_rates", "deaths"): (0.12, 0.2),
    ("death_rates", "exposure"): (0.02, 0.1),
    ("register_flows", "births"): (0.12, 0.2),
    ("register_ages", "population"): (0.025, 0.1),
    ("estimates", "population"): (0.015, 0.05),
    ("estimates_ages", "population"): (0.015, 0.05),
}
_JAPANESE_SHARE = Range(
    "census_foreigners",
    _("the share who are Japanese"),
    (0.88, 1),
    (0.5, 1),
    _("Check that the nationalities are not swapped."),
    ".1%",
)
_FOR_THE_NATION = (
    "fertility",
    "mortality",
    "foreign_fertility",
    "japanese_share",
    "foreign_inflow",
    "foreign_inflow_ages",
    "japanese_migration",
    "naturalisation",
)


def check_series(inputs: Inputs, census: Census, judge: Judge) -> None:
    for (role, column), (usual, possible) in _JUMPS.items():
        for regions in ([NATION], census.regions) if role in inputs else ():
            series = _yearly(inputs, role, column, regions)
            years = [year for year in series if year - 1 in series][-_RECENT:]
            years = [
                year for year in years if regions == [NATION] or not {year, year - 1} & _SHOCKS
            ]
            wider = 1 if regions == [NATION] else 2
            limits = Range(
                "series_jump",
                _("the yearly change in {column}", column=term(column)),
                (-usual * wider, usual * wider),
                (-possible * wider, possible * wider**2),
                _WHOLE_YEAR,
                "+.1%",
            )
            changes = np.array([ratio(series[year], series[year - 1], 1) - 1 for year in years])
            judge(limits, source_of(inputs[role]), changes, year=years, region=regions)
    for role in ("estimates", "estimates_ages"):
        _japanese_among_all(inputs, role, judge)
    if "life_expectancy" in inputs:
        _life_expectancy(inputs["life_expectancy"], judge)


def _yearly(inputs: Inputs, role: str, column: str, regions: list[str]) -> Mapping[int, Array]:
    """Of the Japanese, or else of everyone. Later vital statistics go on from the history."""
    table = inputs[role] if "region" in inputs[role] else inputs[role].assign(region=NATION)
    if "month" in table and role.startswith("estimates"):
        table = table[table["month"] == OCTOBER]
    series = observed.vital_series(table, column, {"region": regions})
    if regions == [NATION] and not series and column != "tfr" and (codes := prefectures_in(table)):
        by_region = observed.vital_series(table, column, {"region": codes})
        series = {year: values.sum(keepdims=True) for year, values in by_region.items()}
    if role == "vital_statistics" and series and "history" in inputs:
        earlier = _yearly(inputs, "history", column, regions)
        return {year: earlier[year] for year in [min(series) - 1] if year in earlier} | series
    return series


def _japanese_among_all(inputs: Inputs, role: str, judge: Judge) -> None:
    table = observed.rows(inputs.get(role), "population")
    if "nationality" not in table:
        return
    keys = [key for key in ("year", "month", "region", "sex", "age") if key in table]
    japanese, everyone = (
        observed.rows(table, "population", nationality=label) for label in ("japanese", TOTAL)
    )
    sums = japanese.merge(everyone, on=keys).groupby("year")[["population_x", "population_y"]].sum()
    if not sums.empty:
        shares = ratio(*sums.to_numpy().T)
        judge(_JAPANESE_SHARE, source_of(table), shares, year=list(sums.index))


def _life_expectancy(table: pd.DataFrame, judge: Judge) -> None:
    last = table[table["year"] == table["year"].max()].astype({"region": str, "sex": str})
    e0 = last.pivot_table("life_expectancy", "sex", "region").reindex(SEXES)
    cure, source = (
        _("Correct the cell, and check that the sexes are not swapped."),
        source_of(table),
    )
    gap = Range(
        "regional_life_expectancy", _("the gap to the median"), (-3, 3), (-10, 10), cure, "+.1f"
    )
    judge(gap, source, e0.sub(e0.median(axis=1), axis=0).to_numpy(), sex=SEXES, region=list(e0))
    lead = Range(
        "life_expectancy_sexes", _("women's lead in life expectancy"), (3, 10), (0, 20), cure, ".1f"
    )
    judge(lead, source, e0.diff().to_numpy()[1], region=list(e0))


def check_assumed_tables(inputs: Inputs, settings: Settings, census: Census, judge: Judge) -> None:
    for role in (role for role in _FOR_THE_NATION if role in inputs):
        if "region" in inputs[role] and (
            others := [r for r in labels(inputs[role], "region") if r != NATION]
        ):
            judge.faults.append(
                _(
                    "{source}: has rows for region {region}, but inputs.{role} is for Japan "
                    "alone. Drop them. A prefecture's own path goes under `local`.",
                    source=source_of(inputs[role]),
                    region=region_code(others[0]),
                    role=role,
                )
            )
    for role, column in (("fertility", "fertility_rate"), ("mortality", "qx")):
        if role in inputs and "variant" in inputs[role]:
            sums = inputs[role].groupby("variant", observed=True)[column].mean()
            _order(dict(sums), source_of(inputs[role]), judge)
    _order(dict(settings.fertility.long_run_tfr), "fertility.long_run_tfr", judge)
    by_nationality = census.japanese is not None
    without_effect = {
        "fertility": settings.fertility.source != "table",
        "mortality": settings.mortality.source != "table",
        "life_expectancy": settings.mortality.gap_measure in ("deaths", "none"),
        "regional_life_tables": settings.mortality.gap_measure == "none",
        **dict.fromkeys(
            ["foreign_fertility", "japanese_share", "naturalisation"], not by_nationality
        ),
    }
    for role in (role for role in without_effect if without_effect[role] and role in inputs):
        warn(
            "unused_input",
            _(
                "inputs.{role} is not used with these settings. Set it to null, or change them.",
                role=role,
            ),
        )


def _order(levels: Mapping[Any, float], source: str, judge: Judge) -> None:
    ordered = [levels[variant] for variant in ("low", "medium", "high") if variant in levels]
    if ordered != sorted(ordered):
        judge.faults.append(
            _(
                "{source}: the variants low, medium and high are not in that order. Check their "
                "names and levels: high means more births, or more deaths.",
                source=source,
            )
        )

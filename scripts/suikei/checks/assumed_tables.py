"""A user's tables of assumptions: against their use, and against what the other inputs observe."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import ratio
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.international.observed_years import observed_inflow
from suikei.checks.migration_ages import OLDEST_MOVERS
from suikei.checks.ranges import ANY, Judge, Range
from suikei.checks.rates import mean_age
from suikei.language import _, term
from suikei.notes import warn
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES, Inputs, labels, source_of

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
_DOUBLED = 1.3  # times the mean inflow of the last ten observed years
_MEAN_AGE = Range(
    "fertility_ages",
    _("the first year's mean age at birth less the observed one"),
    (-1, 1),
    ANY,
    _("Check that the rates stand beside the right ages."),
    "+.1f",
)
_SHARE = Range(
    "japanese_share",
    _("the mean share of foreign mothers' babies who are Japanese"),
    (0.1, 0.6),
    ANY,
    _("Check that it is not the share who are foreign."),
)
# The register gave 0.4% a year in 2014-19.
_NATURALISED = Range(
    "naturalisation",
    _("the mean rate of naturalisation"),
    (0.001, 0.012),
    ANY,
    _("Check the decimal point: 0.4% a year is 0.004."),
    ".4f",
)
_SERIES = Range(
    "inflow_level",
    _("its net inflow over that of the register and the estimates"),
    (0.6, 1.5),
    ANY,
    _("Check that it is arrivals less departures, of foreigners alone, in persons."),
)


def check_levels(inputs: Inputs, census: Census, judge: Judge) -> None:
    """The user's tables against observed levels, and for lost signs or decimals."""
    if "fertility" in inputs and "birth_rates" in inputs:
        _fertility(inputs["fertility"], inputs["birth_rates"], judge)
    for role, column, limits in (
        ("japanese_share", "japanese_share", _SHARE),
        ("naturalisation", "naturalisation_rate", _NATURALISED),
    ):
        if role in inputs and (rates := _below_old_age(inputs[role], column)).any():
            judge(limits, source_of(inputs[role]), rates.mean(), measure=[column])
    for role, column, ages in (
        ("mortality", "qx", (0, 100)),
        ("fertility", "fertility_rate", (18, 44)),
    ):
        _zeros(observed.rows(inputs.get(role), column), column, ages)
    if "japanese_migration" in inputs:
        _signs(inputs["japanese_migration"])
    if "foreign_inflow" in inputs:
        check_inflow_of_each_sex(inputs["foreign_inflow"], observed_inflow(inputs, census.regions))
    if "foreign_inflow_series" in inputs:
        _inflow_series(inputs, census.regions, judge)


def _below_old_age(table: pd.DataFrame, column: str) -> pd.Series:
    return table[column][table["age"].between(0, OLDEST_MOVERS)]


def _fertility(table: pd.DataFrame, birth_rates: pd.DataFrame, judge: Judge) -> None:
    assumed, seen = (
        observed.rows(rates, "fertility_rate", region=NATION) for rates in (table, birth_rates)
    )
    if not (assumed.empty or seen.empty):
        first = labels(assumed, "year")[0]
        nearest = min(labels(seen, "year"), key=lambda year: abs(year - first))
        gap = mean_age(assumed[assumed["year"] == first]) - mean_age(seen[seen["year"] == nearest])
        judge(_MEAN_AGE, f"{source_of(table)}; {source_of(birth_rates)}", gap, year=[first])


def _zeros(table: pd.DataFrame, column: str, ages: tuple[int, int]) -> None:
    """At these ages nothing is nil, unless a sheet was saved as it is shown."""
    if "age" in table and (nil := table["age"].between(*ages) & (table[column] == 0)).any():
        warn(
            "rounded_rates",
            "{source}: {column} is 0 in {count:,} cells, the first at age {age}. If the table "
            "was saved with few decimals, save it again with all of them.",
            source=source_of(table),
            column=term(column),
            count=nil.sum(),
            age=table["age"][nil].min(),
        )


def _signs(table: pd.DataFrame) -> None:
    rates = _below_old_age(table, "net_migration_rate")
    if rates.any() and (rates >= 0).all():
        warn(
            "japanese_migration",
            "{source}: no rate is negative, though more Japanese leave than come back at some "
            "ages. Check that the minus signs are there.",
            source=source_of(table),
        )


def check_inflow_of_each_sex(table: pd.DataFrame, seen: dict[int, float]) -> None:
    """Twice a likely inflow is still a possible one, but the same figure for both sexes tells."""
    if not seen or not set(SEXES) <= set(table.get("sex", ())):
        return
    usual = np.mean([*seen.values()][-10:])
    men, women = (
        observed.rows(table, "net_migrants", sex=sex).groupby("year")["net_migrants"].sum()
        for sex in SEXES
    )
    for year, each in men[men.eq(women) & (2 * men > _DOUBLED * abs(usual))].tail(1).items():
        warn(
            "inflow_level",
            "{source}: men and women each have {each:,.0f} in {year}, so the net inflow is "
            "{both:,.0f}; the observed mean is {usual:,.0f}. If the figure is for both sexes, "
            "divide it between them.",
            source=source_of(table),
            each=each,
            year=year,
            both=2 * each,
            usual=usual,
        )


def _inflow_series(inputs: Inputs, regions: list[str], judge: Judge) -> None:
    table = inputs["foreign_inflow_series"]
    others = {role: inputs[role] for role in inputs if role != "foreign_inflow_series"}
    in_series, usual = (
        observed_inflow({"foreign_inflow_series": table}, regions),
        observed_inflow(others, regions),
    )
    if years := [year for year in in_series if usual.get(year, 0) > 0]:
        sums = np.array([[in_series[year], usual[year]] for year in years]).sum(axis=0)
        judge(_SERIES, source_of(table), ratio(*sums), year=[f"{years[0]}-{years[-1]}"])


def check_assumed_tables(inputs: Inputs, settings: Settings, census: Census, judge: Judge) -> None:
    """That each table has the right rows, has its variants in order, and is used."""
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
            "inputs.{role} is not used with these settings. Set it to null, or change them.",
            role=role,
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

"""What the inputs tell of an area's past, and of its official projection."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.censuses import PARTS_OF_YEARS, census_years, pro_rata
from suikei.assumptions.mortality.observed_years import observed_deaths, observed_probabilities
from suikei.assumptions.municipal.censuses import on_present_codes, tables_by_year
from suikei.assumptions.municipal.register import ARRIVING, LEAVING
from suikei.methods import life_table
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.forward_survival import Change, forward_survival
from suikei.sources.credits import of_table
from suikei.sources.metadata import IngestMetadata
from suikei.tables.geography import NATION, is_prefecture, is_town, level_of, prefecture_of
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, Inputs, labels

FIRST_YEAR = 1980
AGES = list(range(0, 90, 5))
ROLES = [
    *("census", "history", "vital_statistics", "moves_by_age", "moves_between", "death_rates"),
    *("municipal_census", "municipal_history", "municipal_changes", "municipal_flows"),
    *("official_regional", "official_latest"),
]


class ObservedYear(NamedTuple):
    """A calendar year's, as observed. NaN where the inputs lack the figure."""

    births: float
    deaths: float
    net_migration: float


class Partners(NamedTuple):
    """A prefecture's arrivals from each other one, and its departures to it."""

    year: int
    moves: dict[str, tuple[float, float]]


@dataclass
class History:
    """Arrays are (sex, age), by `AGES`."""

    censuses: dict[int, Array] = field(default_factory=dict)  # unknown ages spread pro rata
    events: dict[int, ObservedYear] = field(default_factory=dict)
    foreigners_move_from: int | None = None  # before it, observed migration is of the Japanese
    estimates: dict[int, Change] = field(default_factory=dict)  # by the period's last year
    moves: dict[int, Array] = field(default_factory=dict)  # observed net migration, by year
    official: dict[int, float] = field(default_factory=dict)
    is_left_out: bool = False  # of an official projection that has other areas of its kind
    tfr: dict[str, dict[int, float]] = field(default_factory=dict)  # its prefecture's, and Japan's
    partners: Partners | None = None
    official_credits: list[str] = field(default_factory=list)
    official_from: int | None = None  # its table's first year, which the area's rows may lack


def histories(inputs: Inputs, codes: Sequence[str]) -> dict[str, History]:
    """For prefectures and municipalities alike. What no input tells is left empty."""
    towns = sorted({code for code in codes if is_town(code)})
    prefectures = sorted({prefecture_of(code) for code in codes})
    areas = {code: History() for code in [*prefectures, *towns]}
    for table in (inputs[role] for role in ("history", "census") if role in inputs):
        _add_censuses(areas, dict.fromkeys(census_years(table), _of_areas(table, prefectures)))
    _add_prefectures_events(areas, inputs, prefectures)
    if towns:
        _add_censuses(areas, tables_by_year(_of_towns(inputs, towns)))
        _add_towns_events(areas, inputs, towns)
    if "death_rates" in inputs:
        _add_estimates(areas, observed.national(inputs["death_rates"], "exposure"))
    if "moves_by_age" in inputs:
        _add_moves(areas, _of_areas(inputs["moves_by_age"], codes))
    if "moves_between" in inputs:
        _add_partners(areas, inputs["moves_between"], [c for c in codes if is_prefecture(c)])
    _add_tfr(areas, inputs, prefectures)
    levels = set()
    for role in ("official_regional", "official_latest"):
        if role in inputs:
            _add_official(areas, inputs[role], codes)
            levels |= set(map(level_of, labels(inputs[role], "region")))
    for code, area in areas.items():
        area.is_left_out = not area.official and level_of(code) in levels
    return {code: areas[code] for code in codes}


def summed(members: Sequence[History]) -> History:
    """A group's, in the years that all its members have. Official editions are never mixed."""

    def by_year(name: str) -> dict[int, Any]:
        each: list[Mapping[int, Any]] = [getattr(member, name) for member in members]
        years = [year for year in each[0] if all(year in own for own in each)]
        return {year: [own[year] for own in each] for year in years}

    is_one_edition = len({tuple(member.official) for member in members}) == 1
    return History(
        {year: np.sum(people, axis=0) for year, people in by_year("censuses").items()},
        {
            year: ObservedYear(*map(sum, zip(*x, strict=True)))
            for year, x in by_year("events").items()
        },
        members[0].foreigners_move_from,
        {
            year: Change._make(map(sum, zip(*x, strict=True)))
            for year, x in by_year("estimates").items()
        },
        {year: np.sum(net, axis=0) for year, net in by_year("moves").items()},
        {year: sum(totals) for year, totals in by_year("official").items() if is_one_edition},
        not is_one_edition or members[0].is_left_out,
        {
            code: rates
            for code, rates in members[0].tfr.items()
            if all(code in m.tfr for m in members)
        },
        official_credits=members[0].official_credits,
        official_from=members[0].official_from,
    )


def _of_areas(table: pd.DataFrame, codes: Sequence[str]) -> pd.DataFrame:
    return table[table["region"].isin(codes)]


def _of_towns(inputs: Inputs, towns: list[str]) -> Inputs:
    """The censuses of these towns, and of all whose codes have changed."""
    changes = {role: inputs[role] for role in ["municipal_changes"] if role in inputs}
    codes = [*towns, *(code for table in changes.values() for code in table["old_region"])]
    roles = [role for role in ("municipal_history", "municipal_census") if role in inputs]
    return changes | {role: _of_areas(inputs[role], codes) for role in roles}


def _add_censuses(areas: dict[str, History], tables: dict[int, pd.DataFrame]) -> None:
    for year, table in tables.items():
        codes = [code for code in labels(table[table["year"] == year], "region") if code in areas]
        if year < FIRST_YEAR or not codes or not (census := pro_rata(table, year, TOTAL, codes)):
            continue
        people = census.grouped(AGES)
        for i, code in enumerate(codes):
            areas[code].censuses = dict(
                sorted((areas[code].censuses | {year: people[..., i]}).items())
            )


def _add_prefectures_events(areas: dict[str, History], inputs: Inputs, codes: list[str]) -> None:
    of_prefectures = {
        role: _of_areas(inputs[role], codes)
        for role in ("history", "vital_statistics")
        if role in inputs
    }
    axes = {"region": codes}
    births, deaths = (
        observed.vital_events(of_prefectures, name, axes) for name in ("births", "deaths")
    )
    japanese, everyone = (
        observed.net_moves(of_prefectures.get("history"), label, axes)
        for label in ("japanese", TOTAL)
    )
    _add_events(areas, codes, [births, deaths, japanese | everyone])
    for code in codes:
        areas[code].foreigners_move_from = min(everyone, default=None)


def _add_towns_events(areas: dict[str, History], inputs: Inputs, codes: list[str]) -> None:
    """From the register, in the years in which it covers all residents."""
    if (table := inputs.get("municipal_flows")) is None:
        return
    net = table.filter(ARRIVING).sum(axis=1) - table.filter(LEAVING).sum(axis=1)
    is_known = table.reindex(columns=[ARRIVING[0], LEAVING[0]]).notna().all(axis=1)
    table = table.assign(net_migration=net.where(is_known))
    series = []
    for name in ObservedYear._fields:
        rows = observed.rows(table, name)
        by_nationality = {
            label: _by_present_town(observed.rows(rows, name, nationality=label), name, inputs)
            for label in (TOTAL, *NATIONALITIES)
        }
        both = by_nationality["japanese"] + by_nationality["foreign"]
        figures = by_nationality[TOTAL].combine_first(both).reindex(columns=codes)
        series.append(dict(zip(figures.index, figures.to_numpy(float), strict=True)))
    _add_events(areas, codes, series)


def _by_present_town(rows: pd.DataFrame, column: str, inputs: Inputs) -> pd.DataFrame:
    """One column by year and town, with merged towns added up."""
    if rows.empty:
        return pd.DataFrame()
    like_census = rows[["year", "region"]].assign(sex=TOTAL, age=0, population=rows[column])
    merged = on_present_codes(like_census, inputs.get("municipal_changes"))
    return merged.astype({"region": str}).pivot(index="year", columns="region", values="population")


def _add_events(
    areas: dict[str, History], codes: list[str], series: list[dict[int, Array]]
) -> None:
    unknown = np.full(len(codes), np.nan)
    for year in sorted({year for by_year in series for year in by_year if year >= FIRST_YEAR}):
        figures = np.array([by_year.get(year, unknown) for by_year in series])
        for code, of_area in zip(codes, figures.T, strict=True):
            if not np.isnan(of_area).all():
                areas[code].events[year] = ObservedYear(*of_area.tolist())


def _add_estimates(areas: dict[str, History], death_rates: pd.DataFrame) -> None:
    """With the nation's survival, at the level that gives the prefecture its observed deaths."""
    years = [year for year in labels(death_rates, "year") if year > FIRST_YEAR]
    if not years:
        return
    deaths, exposure = observed_deaths(death_rates, years)
    level = dict.fromkeys(areas, 1.0)  # kept from the period before where deaths are lacking
    for start, end in pairwise(range(FIRST_YEAR, years[-1] + CENSUS_INTERVAL, CENSUS_INTERVAL)):
        if not (within := [start < year <= end for year in years]).count(True):
            continue
        qx = observed_probabilities(*(x[within].sum(axis=0)[..., None] for x in (deaths, exposure)))
        dying = 1 - life_table.survival_ratios(qx, CENSUS_INTERVAL, len(AGES))
        for code, area in areas.items():  # prefectures come before their towns
            if start not in area.censuses or end not in area.censuses:
                continue
            censuses = area.censuses[start][..., None], area.censuses[end][..., None]
            if is_prefecture(code) and (counted := _deaths_between(area, start, end)):
                expected = forward_survival(*censuses, 1 - dying).deaths
                level[code] = ratio(np.array([counted]), expected, 1).item()
            change = forward_survival(*censuses, 1 - level[prefecture_of(code)] * dying)
            area.estimates[end] = Change._make(values[..., 0] for values in change)


def _deaths_between(area: History, start: int, end: int) -> float | None:
    events = [area.events.get(year) for year in range(start, end + 1)]
    deaths = PARTS_OF_YEARS @ [np.nan if one is None else one.deaths for one in events]
    return None if np.isnan(deaths) else float(deaths)


def _add_moves(areas: dict[str, History], table: pd.DataFrame) -> None:
    if "in_migrants" not in table:
        return
    table = table.assign(net=table["in_migrants"] - table["out_migrants"])
    for year in labels(table, "year"):
        rows = observed.rows(table[table["age"] >= 0], "net", year=year)
        axes = {"sex": SEXES, "age": labels(rows, "age"), "region": labels(rows, "region")}
        if not set(AGES) <= set(axes["age"]):
            continue
        if (net := observed.of_nationality(rows, "net", axes, TOTAL)) is not None:
            for i, code in enumerate(axes["region"]):
                areas[code].moves[year] = regroup(net, axes["age"], AGES)[..., i]


def _add_partners(areas: dict[str, History], table: pd.DataFrame, codes: list[str]) -> None:
    """In the table's last year, if it counts everyone."""
    year = max(labels(table, "year"))
    rows = observed.rows(table, "migrants", year=year)
    found = set(labels(rows, "nationality")) if "nationality" in rows else {TOTAL}
    if TOTAL not in found and not set(NATIONALITIES) <= found:
        return
    for key in ("nationality", "sex"):
        if key in rows and (rows[key] == TOTAL).any():
            rows = rows[rows[key] == TOTAL]
    pairs = rows.groupby(["origin", "destination"], observed=True)["migrants"].sum().to_dict()
    regions = sorted({code for pair in pairs for code in pair if is_prefecture(code)})
    for code in set(codes) & set(regions):
        moves = {
            other: (pairs.get((other, code), 0.0), pairs.get((code, other), 0.0))
            for other in regions
            if other != code
        }
        areas[code].partners = Partners(year, moves)


def _add_tfr(areas: dict[str, History], inputs: Inputs, prefectures: list[str]) -> None:
    """As published. Towns have none of their own."""
    rates: dict[str, dict[int, float]] = {code: {} for code in [*prefectures, NATION]}
    for role in ("history", "vital_statistics"):
        if role in inputs:
            table = observed.rows(_of_areas(inputs[role], list(rates)), "tfr")
            for code, own in rates.items():
                series = observed.vital_series(table, "tfr", {"region": [code]})
                own |= {year: tfr.item() for year, tfr in series.items() if year >= FIRST_YEAR}
    for code, area in areas.items():
        area.tfr = {each: rates[each] for each in (prefecture_of(code), NATION) if rates[each]}


def _add_official(areas: dict[str, History], table: pd.DataFrame, codes: Sequence[str]) -> None:
    """Of two projections, the one that starts later."""
    credits, first = of_table(IngestMetadata.of(table)), min(labels(table, "year"), default=None)
    for code, rows in _of_areas(table, codes).groupby("region", observed=True):
        totals = observed.by_year(rows, "population", TOTAL, {"region": [code]})
        area = areas[str(code)]
        if totals and min(totals) >= min(area.official, default=0):
            area.official = {year: total.item() for year, total in totals.items()}
            area.official_credits, area.official_from = credits, first

"""Municipalities' censuses, on today's codes and fitted to their prefectures."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed, stocks
from suikei.assumptions.censuses import (
    ByAge,
    census_totals,
    census_years,
    known_and_unknown,
    pro_rata,
)
from suikei.assumptions.municipal.agreement import check_sums
from suikei.assumptions.municipal.swaps import warn_of_swaps
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE, nation
from suikei.methods.ipf import fit_margins
from suikei.notes import fallback
from suikei.tables.geography import is_town, parent_of
from suikei.tables.places import region_code
from suikei.tables.tidy import (
    KEYS,
    SEXES,
    TOTAL,
    Inputs,
    labels,
    source_of,
    to_table,
    town_names,
    with_source,
)


class Censuses(NamedTuple):
    base: Population
    past: list[Array]  # (1, sex, age, municipality), spread pro rata; the base year's first


def present_codes(old_codes: Iterable[str], changes: pd.DataFrame | None) -> dict[str, str]:
    """Each municipality's code of today."""
    new_code = {} if changes is None else dict(changes[["old_region", "new_region"]].to_numpy())

    def present(code: str) -> str:
        seen = [code]
        while new_code.get(seen[-1], seen[-1]) != seen[-1]:
            if new_code[seen[-1]] in seen:
                raise InputError(
                    "{source}: the changes of {code} go in a circle. Drop one.",
                    source=source_of(changes),
                    code=code,
                )
            seen.append(new_code[seen[-1]])
        return seen[-1]

    return {code: present(code) for code in old_codes if is_town(code)}


def on_present_codes(table: pd.DataFrame, changes: pd.DataFrame | None) -> pd.DataFrame:
    """The municipalities' rows, with old codes replaced and merged towns added up."""
    rows = observed.rows(table, "population", nationality=TOTAL)
    codes = present_codes(labels(rows, "region"), changes)
    rows = rows[rows["region"].isin(codes)]
    rows = rows.assign(region=rows["region"].astype(str).map(codes).astype("category"))
    by_cell = rows.groupby(["year", "region", "sex", "age"], observed=True, as_index=False)
    return with_source(by_cell["population"].sum(), source_of(table))


def tables_by_year(inputs: Inputs) -> dict[int, pd.DataFrame]:
    """Each census of the municipalities, on today's codes."""
    roles = [role for role in ("municipal_history", "municipal_census") if role in inputs]
    tables = [on_present_codes(inputs[role], inputs.get("municipal_changes")) for role in roles]
    return {year: table[table["year"] == year] for table in tables for year in census_years(table)}


def censuses(inputs: Inputs, prefectures: Population, periods: int) -> Censuses:
    """The census of the prefectures' base year, and as many before it as the periods need.

    Where the towns' is not out yet, they are the one before it and its predecessors.
    """
    tables, year = tables_by_year(inputs), prefectures.year
    if tables:
        warn_of_swaps(tables, town_names(inputs.get("municipal_census", tables[max(tables)])))
    first = year - CENSUS_INTERVAL * (periods + (year not in tables))
    observed.require_sound(inputs, "municipal_census municipal_history", first, year)
    if year not in tables and year - CENSUS_INTERVAL in tables:
        year -= CENSUS_INTERVAL
    if year in tables and (earlier := year - CENSUS_INTERVAL) not in tables:
        tables |= _carried_back(inputs, tables[year], earlier, prefectures)
    _require(tables, year, year - CENSUS_INTERVAL)
    codes = labels(tables[year], "region")
    if strays := [code for code in codes if parent_of(code) not in prefectures.regions]:
        raise InputError(
            "{source}: {code} is in no prefecture of the census. Drop it.",
            source=source_of(tables[year]),
            code=strays[0],
        )
    parents = [prefectures.regions.index(parent_of(code)) for code in codes]
    of_parent = prefectures.counts.sum(axis=0, keepdims=True)[..., parents]
    like = replace(prefectures, year=year, nationalities=[TOTAL], regions=codes, counts=of_parent)
    if year == prefectures.year:
        like = replace(like, counts=fitted_to_prefectures(tables[year], codes, prefectures))
    wanted = (year - CENSUS_INTERVAL * back for back in range(periods + 1))
    years = list(takewhile(lambda each: each in tables, wanted))
    past = [census_like(tables, each, like)[None] for each in years]
    for each, counts in zip(years, past, strict=True):
        if (census := census_totals(inputs, each, prefectures)) is not None:
            check_sums(tables[each], replace(like, counts=counts), census, prefectures, past)
    return Censuses(like if year == prefectures.year else replace(like, counts=past[0]), past)


def _carried_back(
    inputs: Inputs, census: pd.DataFrame, earlier: int, prefectures: Population
) -> dict[int, pd.DataFrame]:
    """A stand-in for the census before this one, if the register has both dates by age.

    A town's census is taken to have differed from its register as it does now, at each age.
    """
    year, codes = earlier + CENSUS_INTERVAL, labels(census, "region")
    then, now = (_registered(inputs, date, codes) for date in (earlier, year))
    whole = census_totals(inputs, earlier, prefectures)
    counted = pro_rata(census, year, TOTAL, codes)
    if then is None or now is None or whole is None or counted is None:
        return {}
    ages = sorted(set(then.groups) & set(now.groups) & set(counted.groups) & set(prefectures.ages))
    counts = counted.grouped(ages) * (then.grouped(ages) + 1) / (now.grouped(ages) + 1)
    for p, prefecture in enumerate(prefectures.regions):
        members = np.equal([parent_of(code) for code in codes], prefecture)
        wanted = regroup(whole[..., [p]], prefectures.ages, ages)
        counts[..., members] = wanted * shares(counts[..., members])
    fallback(
        "With no {earlier} census of municipalities, their migration rests on the register's"
        " change by age from {earlier} to {year}. It does not show evacuations.",
        earlier=earlier,
        year=year,
    )
    axes = {"year": [earlier], "sex": SEXES, "age": ages, "region": codes}
    return {earlier: to_table(axes, population=counts[None])}


def _registered(inputs: Inputs, year: int, codes: list[str]) -> ByAge | None:
    """Everyone by age on 1 October, on today's codes."""
    table = inputs.get("municipal_register")
    if table is None or "age" not in table:
        return None
    rows = table[table["year"].isin([year, year + 1])]
    present = present_codes(labels(rows, "region"), inputs.get("municipal_changes"))
    rows = rows.assign(region=rows["region"].astype(str).map(present).astype("category"))
    keys = [key for key in KEYS if key in rows]
    summed = rows.groupby(keys, observed=True, as_index=False)["population"].sum()
    stock = stocks.in_october(
        {"municipal_register": summed}, "municipal_register", year, TOTAL, codes
    )
    return stock if stock and len(stock.groups) > 1 else None


def _require(tables: dict[int, pd.DataFrame], *years: int) -> None:
    if lacking := sorted(set(years) - set(tables)):
        raise InputError(
            "Municipalities need their census of {year}, but inputs.municipal_census and "
            "inputs.municipal_history have only {years}. Add it.",
            year=lacking[0],
            years=sorted(tables),
        )


def census_like(tables: dict[int, pd.DataFrame], year: int, base: Population) -> Array:
    """(sex, age, municipality), in the base's ages and codes, with unknown ages spread pro rata."""
    _require(tables, year)
    found = pro_rata(_with_empty_towns(tables[year], year, base.regions), year, TOTAL, base.regions)
    assert found is not None
    return found.grouped(base.ages, base.counts[0] + 1e-3)


def _with_empty_towns(table: pd.DataFrame, year: int, codes: list[str]) -> pd.DataFrame:
    """One census on the base's codes. A town that it lacks altogether counts as evacuated."""
    rows = table[table["year"] == year]
    found = labels(rows, "region")
    if strays := sorted(set(found) - set(codes)):
        raise InputError(
            "{source}: {codes} of {year} are not municipalities in the base year. Give their "
            "present codes in inputs.municipal_changes, or drop them if they are wards inside "
            "cities.",
            source=source_of(table),
            codes=listed(strays[:10]),
            year=year,
        )
    if not (empty := sorted(set(codes) - set(found))):
        return rows
    fallback("Taken as empty in {year}: {towns}.", year=year, towns=listed(empty))
    blank = rows[rows["region"] == found[0]].assign(population=0.0)
    return pd.concat([rows, *(blank.assign(region=code) for code in empty)])


def fitted_to_prefectures(table: pd.DataFrame, codes: list[str], prefectures: Population) -> Array:
    """Each town keeps its total by sex. Its unknown get the ages that the prefecture's were
    given."""
    found = known_and_unknown(table, prefectures.year, TOTAL, codes)
    assert found is not None
    ages, known, unknown = found
    parent = [prefectures.regions.index(parent_of(code)) for code in codes]
    wanted = prefectures.counts.sum(axis=0)
    known = regroup(known, ages, prefectures.ages, wanted[..., parent])
    counts = np.empty_like(known)
    for p, prefecture in enumerate(prefectures.regions):
        members = np.equal(parent, p)
        by_age, by_town = wanted[..., p], (known.sum(axis=AGE) + unknown[:, 0])[:, members]
        if abs(by_town.sum() - by_age.sum()) > 0.001 * by_age.sum():
            raise InputError(
                "{source}: the municipalities of prefecture {prefecture} add up to "
                "{by_town:,.0f}, but its census to {by_age:,.0f}. Add the towns that are "
                "missing, or drop wards and districts that are counted twice.",
                source=source_of(table),
                prefecture=region_code(prefecture),
                by_town=by_town.sum(),
                by_age=by_age.sum(),
            )
        lacking = np.maximum(by_age[..., None] - nation(known[..., members]), 0) + 1e-9
        likely = (known[..., members] + 1e-9) * ratio(lacking, nation(known[..., members] + 1e-9))
        seed = known[..., members] + unknown[..., members] * shares(likely, AGE)
        counts[..., members] = fit_margins(seed, by_age, shares(by_town) * nation(by_age))
    return counts[None]

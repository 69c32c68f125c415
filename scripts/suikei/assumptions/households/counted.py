"""What the censuses counted: people, households and their heads, in the ages of the rates."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei import notes
from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.censuses import census_totals
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods.axes import AGE, SEX
from suikei.methods.headship import AGES, MEASURES, counts_of
from suikei.tables.geography import NATION, is_town
from suikei.tables.tidy import SEXES, TOTAL, Inputs, labels, source_of, sum_to_array

COUNTED = [*MEASURES, "household_members"]


class Census(NamedTuple):
    """Of some areas in one year. What was not counted is NaN."""

    people: Array  # (sex, age, region)
    counts: Array  # (measure, region)
    members: Array  # of private households, by region
    heads: Array  # (type, sex, age, region)

    @classmethod
    def of(cls, people: Array, counts: Array, heads: Array) -> "Census":
        """`counts` are by `COUNTED`. The heads' sums serve for those that are lacking, but the
        oldest who live alone keep their share of any count of the old."""
        summed = counts_of(heads)
        known = np.where(np.isnan(counts[:-1]), summed, counts[:-1])
        oldest = known[2] * ratio(summed[3], summed[2]) + 0 * summed[3]
        known[3] = np.where(np.isnan(counts[3]), oldest, counts[3])
        return cls(people, known, counts[-1], heads)


def people_in(inputs: Inputs, year: int, like: Population) -> Array | None:
    """A census with its unknown ages spread pro rata, if the inputs have it for all the areas."""
    with suppress(InputError), notes.collected():
        if not is_town(like.regions[0]):
            return census_totals(inputs, year, like)
        of_year = {r: t[t["year"] == year] if "year" in t else t for r, t in inputs.items()}
        roles = ("municipal_census", "municipal_history")
        tables = {role: of_year[role] for role in roles if len(of_year.get(role, ()))}
        changes = {role: inputs[role] for role in inputs if role == "municipal_changes"}
        if (table := municipal.tables_by_year(tables | changes).get(year)) is not None:
            own = table[table["region"].isin(like.regions)]
            return municipal.census_like({year: own}, year, replace(like, year=year))
    return None


def _of_year(table: pd.DataFrame | None, column: str, year: int, inputs: Inputs) -> pd.DataFrame:
    """The rows with that figure, on today's codes. A table without areas is Japan's."""
    rows = observed.rows(table, column, year=year, nationality=TOTAL)
    if "region" not in rows:
        return rows.assign(region=NATION)
    codes = municipal.present_codes(labels(rows, "region"), inputs.get("municipal_changes"))
    return rows.assign(region=[codes.get(code, code) for code in rows["region"]])


def counts_in(
    tables: list[pd.DataFrame | None], year: int, regions: list[str], inputs: Inputs
) -> Array:
    """By `COUNTED` and region, each from the first of the tables that has it."""
    counts = np.full((len(COUNTED), len(regions)), np.nan)
    for table in tables:
        for own, column in zip(counts, COUNTED, strict=True):
            if len(rows := _of_year(table, column, year, inputs)):
                own[:] = np.where(
                    np.isnan(own), sum_to_array(rows, column, {"region": regions}), own
                )
    return counts


def heads_in(
    table: pd.DataFrame | None, year: int, regions: list[str], inputs: Inputs, like: Array
) -> Array:
    """(type, sex, age, region), with those of unknown age among the children. Each type's heads of
    both sexes together are shared between them as those of `like` are."""
    given = np.full((2, len(SEXES) + 1, len(AGES), len(regions)), np.nan)
    for own, column in zip(given, ("one_person", "households"), strict=True):
        if len(rows := _of_year(table, column, year, inputs)):
            ages = np.where(rows["age"] < AGES[1], 0, np.minimum(rows["age"] // 5 * 5, AGES[-1]))
            rows = rows.assign(age=ages, sex=rows.get("sex", TOTAL))
            own[:] = sum_to_array(
                rows, column, {"sex": [*SEXES, TOTAL], "age": AGES, "region": regions}
            )
    types = np.array([given[0], given[1] - given[0]])
    by_sex, both = types[:, :-1], types[:, -1:]
    heads = np.where(np.isnan(by_sex), both * ratio(like, like.sum(SEX, keepdims=True)), by_sex)
    unknown = np.fmax(np.nansum(by_sex, axis=SEX, keepdims=True), both)[:, :, 0]
    heads[:, :, 0] = unknown / len(SEXES) + 0 * heads[:, :, 1]
    is_given = ~np.isnan(given).all(axis=(0, SEX, AGE))
    for r in np.flatnonzero(is_given & ~(heads >= 0).all(axis=(0, SEX, AGE))):
        assert table is not None
        raise InputError(
            "{source}: area {code} in {year} needs `households` and `one_person` for both sexes"
            " and every 5-year age from 15 to 85 and over, and the first includes the second."
            " Add or correct the rows.",
            source=source_of(table),
            code=regions[r],
            year=year,
        )
    return heads


def require_own_heads(census: Census, year: int, regions: list[str], inputs: Inputs) -> None:
    """Heads by age may fall short of an area's households only by those of unknown age."""
    summed, counted = counts_of(census.heads)[0], census.counts[0]
    for r in np.flatnonzero((summed < 2 / 3 * counted) | (summed > 1.1 * counted)):
        raise InputError(
            "{source}: the heads of area {code} in {year} add up to {summed:,.0f}, but it has"
            " {counted:,.0f} households. Give them in single households, with their area's code"
            " as `region`. Without one they are Japan's (00).",
            source=source_of(inputs.get("household_heads", pd.DataFrame())),
            code=regions[r],
            year=year,
            summed=summed[r],
            counted=counted[r],
        )


def name_unused(
    table: pd.DataFrame | None, regions: list[str], used: Iterable[int], since: int
) -> None:
    """Say which of a user's years since then have no part in those areas' households."""
    if table is None:
        return
    own = table[table.assign(region=table.get("region", NATION))["region"].isin(regions)]
    if years := sorted({year for year in labels(own, "year") if year >= since} - {*used}):
        notes.fallback(
            "The households of {years} are not used, as the inputs have no census of their people"
            " by age in that year, up to the base: {source}.",
            years=listed(years),
            source=source_of(table),
        )

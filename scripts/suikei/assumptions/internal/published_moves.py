"""Migrants between regions as they are published: by age, by origin, or as yearly totals."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.censuses import of_nationalities, prefectures_in
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import AGE
from suikei.methods.flows_by_age import flows_by_age
from suikei.notes import fallback, note
from suikei.tables.places import region_code
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, labels, source_of, to_table


class Counts(NamedTuple):
    """Migrants by (nationality, sex, published age group, region)."""

    year: int
    ages: list[int]
    leaving: Array
    arriving: Array


def counts_by_age(table: pd.DataFrame, base: Population) -> Counts:
    """The table's latest year."""
    year = labels(table, "year")[-1]
    if (found := margins_by_age(table, year, base.nationalities, base.regions)) is None:
        raise InputError(
            "{source}: needs in_migrants and out_migrants for {nationalities}. Add them, or "
            "set base.by_nationality to false.",
            source=source_of(table),
            nationalities=_(" and ").join(map(term, base.nationalities)),
        )
    ages, leaving, arriving = found
    if abs(leaving.sum() - arriving.sum()) > 0.01 * leaving.sum():
        raise InputError(
            "{source}: {leaving:,.0f} people leave regions but {arriving:,.0f} arrive. Count "
            "only moves between the projected regions.",
            source=source_of(table),
            leaving=leaving.sum(),
            arriving=arriving.sum(),
        )
    return Counts(year, ages, leaving, arriving)


def by_origin_and_age(
    table: pd.DataFrame,
    year: int,
    nationalities: list[str],
    regions: list[str],
    leaving: Array,
    arriving: Array,
) -> Array:
    """(nationality, sex, age, destination, origin), once the two tables are seen to agree."""
    between = between_regions(table, year, nationalities, regions)
    for way, by_age, axis in ((_("leave"), leaving, -2), (_("enter"), arriving, -1)):
        total, counted = between.sum(axis=axis), by_age.sum(axis=AGE)
        for cell in map(tuple, np.argwhere(np.abs(counted - total) > 10 + 0.01 * total)):
            raise InputError(
                "{source}: {total:,.0f} {nationality} {sex}s {way} region {region}, but "
                "{counted:,.0f} in the table by age, inputs.moves_by_age. Check that region's "
                "rows in both. They must be of the same whole year and the same regions, with "
                "in and out the right way round.",
                source=source_of(table),
                total=total[cell],
                nationality=term(nationalities[cell[0]]),
                sex=term(SEXES[cell[1]]),
                way=way,
                region=region_code(regions[cell[2]]),
                counted=counted[cell],
            )
    flows = flows_by_age(between, leaving, arriving)
    gap = max(np.abs(flows.sum(-2) - leaving).max(), np.abs(flows.sum(-1) - arriving).max())
    note(
        "Flows by origin, destination and age meet the age margins within {gap:.2f} persons.",
        gap=gap,
    )
    return flows


def between_regions(
    table: pd.DataFrame, year: int, nationalities: list[str], regions: list[str]
) -> Array:
    """(nationality, sex, destination, origin). A pair that the table leaves out has no migrants."""
    if year not in labels(table, "year"):
        raise InputError(
            "{source}: has no flows of {year}, the year of the table by age. Give both tables "
            "for the same year.",
            source=source_of(table),
            year=year,
        )
    keys = [key for key in ("nationality", "sex", "destination", "origin") if key in table]
    rows = table[table["year"] == year]
    if empty := rows["migrants"].isna().sum():
        fallback(
            "{count} flows between regions are empty or suppressed, and taken as none.", count=empty
        )
    summed = rows.groupby(keys, observed=True, as_index=False)["migrants"].sum()
    axes = {"sex": SEXES, "destination": regions, "origin": regions}
    parts = [observed.of_nationality(summed, "migrants", axes, each, 0.0) for each in nationalities]
    if any(part is None for part in parts):
        raise InputError(
            "{source}: does not tell Japanese from foreigners. Add them.", source=source_of(table)
        )
    return np.array(parts) * (1 - np.eye(len(regions)))


def margins_by_age(
    table: pd.DataFrame, year: int, nationalities: list[str], regions: list[str]
) -> tuple[list[int], Array, Array] | None:
    """The ages, the leavers and the arrivals, with unknown ages spread pro rata."""
    leaving = of_nationalities(table, year, nationalities, regions, "out_migrants")
    arriving = of_nationalities(table, year, nationalities, regions, "in_migrants")
    return (leaving.groups, leaving.counts, arriving.counts) if leaving and arriving else None


def estimate_flows(between: pd.DataFrame, by_age: pd.DataFrame) -> pd.DataFrame:
    """For the latest year of the table by age; by nationality if both tables are."""
    year, regions = labels(by_age, "year")[-1], prefectures_in(by_age)
    is_split = all("nationality" in t and t["nationality"].nunique() > 1 for t in (between, by_age))
    nationalities = NATIONALITIES if is_split else [TOTAL]
    if (found := margins_by_age(by_age, year, nationalities, regions)) is None:
        raise InputError(
            "{source}: needs in_migrants and out_migrants of everyone, by age. Add them.",
            source=source_of(by_age),
        )
    flows = by_origin_and_age(between, year, nationalities, regions, *found[1:])
    axes = {
        "year": [year],
        "origin": regions,
        "destination": regions,
        "nationality": nationalities,
        "sex": SEXES,
        "age": found[0],
    }
    table = to_table(axes, migrants=flows.transpose(4, 3, 0, 1, 2))
    return table[table["origin"] != table["destination"]]


def yearly_totals(
    history: pd.DataFrame | None, year: int, nationality: str, base: Population
) -> Array | None:
    """Mean yearly (leavers, arrivals) by sex and region."""

    def of(label: str) -> dict[int, Array]:
        axes = {"sex": SEXES, "region": base.regions}
        out, into = (
            observed.by_year(history, c, label, axes) for c in ("out_migrants", "in_migrants")
        )
        return {each: np.array([out[each], into[each]]) for each in out if each in into}

    found = of(nationality)
    if nationality == TOTAL:
        found = of("japanese") | found
    elif nationality == "foreign" and not found:
        japanese = of("japanese")
        found = {
            y: np.maximum(all_ - japanese[y], 0) for y, all_ in of(TOTAL).items() if y in japanese
        }
    years = sorted(each for each in found if each <= year)[-CENSUS_INTERVAL:] or sorted(found)[:1]
    return np.mean([found[each] for each in years], axis=0) if years else None

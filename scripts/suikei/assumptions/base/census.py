"""The census that a projection starts from, as it was counted."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.censuses import census_years, known_and_unknown, prefectures_in
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import fallback, note
from suikei.settings.schema import Settings
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES, TOTAL, Inputs, labels, source_of


class Census(NamedTuple):
    """Counts by (sex, age, region)."""

    year: int
    ages: list[int]
    regions: list[str]
    known: Array  # of known age
    unknown: Array  # (sex, 1, region)
    japanese: Array | None = None  # of known age; None if nationalities are not projected apart
    japanese_unknown: Array | None = None  # (sex, 1, region)
    foreigners: Array | None = None  # (region,): those counted as such, where that is given

    @property
    def total(self) -> float:
        return self.known.sum() + self.unknown.sum()


def choose_census(inputs: Inputs, settings: Settings) -> Census:
    """That of `base_year`, or else the latest."""
    if settings.base_year:
        observed.require_sound(inputs, "census history", settings.base_year, settings.base_year)
    table, year = _table_and_year(inputs, settings.base_year)
    observed.require_sound(inputs, "census history", year - CENSUS_INTERVAL, settings.data_cutoff)
    return _counted(inputs, table, year, settings.base.by_nationality)


def with_nationality(inputs: Inputs, year: int, regions: list[str]) -> Census | None:
    """Another census of the same regions, if it has nationality by age."""
    table = observed.rows(inputs.get("census"), "population", year=year)
    if table.empty or prefectures_in(table) != regions:
        return None
    census = _counted(inputs, table, year, by_nationality=True)
    return None if census.japanese is None else census


def _counted(inputs: Inputs, table: pd.DataFrame, year: int, by_nationality: bool) -> Census:
    regions = prefectures_in(observed.rows(table, "population", year=year))
    everyone = known_and_unknown(table, year, TOTAL, regions) if regions else None
    if everyone is None:
        raise InputError(
            "{source}: has no prefectures' population of all nationalities by sex and age for "
            "{year}. Give census table 2-1, or a tidy table like it.",
            source=source_of(table),
            year=year,
        )
    ages, known, unknown = everyone
    census = Census(year, ages, regions, known, unknown)
    if not by_nationality:
        return census
    if (japanese := known_and_unknown(table, year, "japanese", regions)) is None:
        fallback(
            "The {year} census has no nationality by age, so the total is projected.", year=year
        )
        return census
    for sex, age, region in np.argwhere(japanese[1] > known + 1e-6):
        raise InputError(
            "{source}: region {region}, {sex}, age {age} has more Japanese than people. "
            "Correct the cell, or download the table again.",
            source=source_of(table),
            region=region_code(regions[region]),
            sex=term(SEXES[sex]),
            age=ages[age],
        )
    counted = observed.by_year(
        inputs.get("census_nationality"), "population", "foreign", {"region": regions}
    )
    return census._replace(
        japanese=japanese[1],
        japanese_unknown=np.minimum(japanese[2], unknown),
        foreigners=counted.get(year),
    )


def _table_and_year(inputs: Inputs, wanted: int | None) -> tuple[pd.DataFrame, int]:
    """`inputs.census` if it has the year, or else the history."""
    years = {"history": census_years(inputs.get("history"))}
    if "census" in inputs:
        years = {"census": labels(inputs["census"], "year")} | years
    for role, found in years.items():
        if found and (wanted is None or wanted in found):
            if role == "history":
                note("The base is the {year} census in inputs.history.", year=wanted or found[-1])
            return inputs[role], wanted or found[-1]
    known = sorted({year for found in years.values() for year in found})
    raise InputError(
        "There is no census{of_year} in inputs.census or inputs.history{others}. Give that "
        "year's file, or change `base_year` or `data_cutoff`.",
        of_year=_(" of {year}", year=wanted) if wanted else "",
        others=_(", only of {years}", years=known) if known else "",
    )

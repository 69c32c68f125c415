"""Taking a census, or any table by sex and age, out of the inputs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE
from suikei.tables.geography import is_prefecture
from suikei.tables.tidy import NO_AGE, SEXES, TOTAL, UNKNOWN_AGE, Inputs, labels, source_of

# A period between censuses runs from October to September: these parts of six calendar years.
PARTS_OF_YEARS = np.array([0.25, 1, 1, 1, 1, 0.75])


class ByAge(NamedTuple):
    """Counts in the age groups in which they were published."""

    groups: list[int]  # [0] where there are no ages
    counts: Array  # (..., sex, age group, region)

    def grouped(self, groups: Sequence[int], pattern: Array | None = None) -> Array:
        return regroup(self.counts, self.groups, groups, pattern)


def prefectures_in(table: pd.DataFrame) -> list[str]:
    return [code for code in labels(table, "region") if is_prefecture(code)]


def known_and_unknown(
    table: pd.DataFrame,
    year: int,
    nationality: str,
    regions: Sequence[str],
    column: str = "population",
) -> tuple[list[int], Array, Array] | None:
    """One nationality's ages, counts (sex, age, region), and those of unknown age (sex, 1,
    region)."""
    part = observed.rows(table, column, year=year)
    part = part[part["age"] != NO_AGE] if "age" in part else part[:0]
    if part.empty:
        return None
    ages = [age for age in labels(part, "age") if age >= 0]
    width = ages[1] - ages[0] if len(ages) > 1 else 0
    if width not in (1, 5):
        raise InputError(
            "{source}: the ages of {year} start {ages}. Give single ages or 5-year groups "
            "from age 0.",
            source=source_of(table),
            year=year,
            ages=ages[:3],
        )
    ages = list(range(0, ages[-1] + 1, width))
    axes = {"sex": SEXES, "age": ages, "region": regions}
    known = observed.of_nationality(part, column, axes, nationality)
    if known is None:
        return None
    unknown = observed.of_nationality(part, column, axes | {"age": [UNKNOWN_AGE]}, nationality, 0.0)
    assert unknown is not None
    return ages, known, unknown


def pro_rata(
    table: pd.DataFrame,
    year: int,
    nationality: str,
    regions: Sequence[str],
    column: str = "population",
) -> ByAge | None:
    """As `known_and_unknown`, with the unknown spread over the ages of their own sex and region."""
    if (found := known_and_unknown(table, year, nationality, regions, column)) is None:
        return None
    ages, known, unknown = found
    return ByAge(ages, known + unknown * shares(known, AGE))


def of_nationalities(
    table: pd.DataFrame,
    year: int,
    nationalities: Sequence[str],
    regions: Sequence[str],
    column: str = "population",
) -> ByAge | None:
    """As `pro_rata`, with nationality as the first axis. None if the table lacks any of them."""
    found = [each for n in nationalities if (each := pro_rata(table, year, n, regions, column))]
    if len(found) < len(nationalities):
        return None
    return ByAge(found[0].groups, np.array([each.counts for each in found]))


def census_years(table: pd.DataFrame | None) -> list[int]:
    """The years with a census by age. A series also has estimates for the years between."""
    part = observed.rows(table, "population")
    if "age" not in part:
        return []
    return [year for year in labels(part[part["age"] >= 0], "year") if year % CENSUS_INTERVAL == 0]


def all_census_years(inputs: Inputs) -> list[int]:
    return sorted({*census_years(inputs.get("census")), *census_years(inputs.get("history"))})


def census_totals(inputs: Inputs, year: int, like: Population) -> Array | None:
    """A census of all nationalities, (sex, age, region) in the ages of `like`, spread pro rata.

    Official allotments are left aside, so that all censuses are treated alike.
    """
    for role in ("census", "history"):
        if role in inputs and (census := pro_rata(inputs[role], year, TOTAL, like.regions)):
            return census.grouped(like.ages, like.counts.sum(axis=0))
    return None


def yearly_growth(inputs: Inputs, base: Population, weights: Array) -> Array:
    """(sex, region): the yearly factor by which the people, weighted by (sex, age, 1), grew over
    the five years up to the base. With no earlier census, 1."""
    start, end = (census_totals(inputs, base.year - back, base) for back in (CENSUS_INTERVAL, 0))
    if start is None or end is None:
        return np.ones((len(SEXES), len(base.regions)))
    before, after = ((weights * people).sum(axis=AGE) for people in (start, end))
    return ratio(after, before, 1) ** (1 / CENSUS_INTERVAL)

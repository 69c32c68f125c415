"""A population by nationality, sex, age and region, and moving it between age groupings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions import observed
from suikei.errors import InputError
from suikei.methods.axes import AGE
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import NO_AGE, SEXES, TOTAL, UNKNOWN_AGE, labels, source_of

TOP_AGE = 105  # assumptions are by single age up to this open one, whatever the step
CENSUS_INTERVAL = 5


@dataclass(frozen=True)
class Population:
    """Counts in the engine's axis order, on 1 October of `year`."""

    year: int
    nationalities: list[str]
    ages: list[int]
    regions: list[str]
    counts: Array
    attrs: dict[str, Any] = field(default_factory=dict)

    @property
    def step(self) -> int:
        return self.ages[1] - self.ages[0]

    @property
    def by_nationality(self) -> bool:
        return len(self.nationalities) > 1

    @property
    def axes(self) -> dict[str, list[Any]]:
        return {
            "nationality": self.nationalities,
            "sex": SEXES,
            "age": self.ages,
            "region": self.regions,
        }

    def calendar_years(self, end_year: int) -> list[int]:
        """Every year from the base to the end, which must be a whole number of steps away."""
        if end_year <= self.year or (end_year - self.year) % self.step:
            raise InputError(
                f"end_year is {end_year}, but the projection starts in {self.year} and moves "
                f"{self.step} year(s) at a time. Choose a later year that it reaches."
            )
        return list(range(self.year, end_year + 1))

    def cube(self) -> Cube:
        return Cube(
            {"year": [self.year], **self.axes}, {"population": self.counts[None]}, self.attrs
        )

    @classmethod
    def of(cls, cube: Cube) -> "Population":
        """The cube's first year."""
        axes = [cube.axes[key] for key in ("nationality", "age", "region")]
        return cls(
            cube.axes["year"][0], axes[0], axes[1], axes[2], cube["population"][0], cube.attrs
        )


def regroup(
    counts: Array, ages: Sequence[int], to_ages: Sequence[int], pattern: Array | None = None
) -> Array:
    """Counts in other age groups. A group is split as `pattern` (by `to_ages`) is, or smoothly."""
    ages, to_ages = list(ages), list(to_ages)
    common = sorted(set(ages) & set(to_ages))
    grouped = np.add.reduceat(counts, [ages.index(age) for age in common], axis=AGE)
    if common == to_ages:
        return grouped
    group = np.searchsorted(common, to_ages, side="right") - 1

    def split(weights: Array) -> Array:
        weights = weights + 1e-9
        sums = np.add.reduceat(weights, [to_ages.index(age) for age in common], axis=AGE)
        return grouped[..., group, :] * weights / sums[..., group, :]

    if pattern is not None:
        return split(pattern)
    # Within a long open group people thin out; elsewhere neighbours are averaged until smooth.
    thinning = 0.8 ** np.maximum(np.array(to_ages) - common[-1], 0)[:, None]
    result, closed = split(thinning), to_ages.index(common[-1])
    for _ in range(20):
        padded = result[..., np.r_[0, :closed, closed - 1], :]
        result[..., :closed, :] = (
            padded[..., :-2, :] + padded[..., 1:-1, :] + padded[..., 2:, :]
        ) / 3
        result = split(result)
    return result


def prefectures_in(table: pd.DataFrame) -> list[str]:
    return [code for code in labels(table, "region") if len(code) == 2 and code != NATION]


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
            f"{source_of(table)}: the ages of {year} start {ages[:3]}. Give single ages or 5-year "
            "groups from age 0."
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
) -> tuple[list[int], Array] | None:
    """As `known_and_unknown`, with the unknown spread over the ages of their own sex and region."""
    if (found := known_and_unknown(table, year, nationality, regions, column)) is None:
        return None
    ages, known, unknown = found
    return ages, known + unknown * shares(known, AGE)


def census_years(table: pd.DataFrame | None) -> list[int]:
    """The years with a census by age. A series also has estimates for the years between."""
    part = observed.rows(table, "population")
    if "age" not in part:
        return []
    return [year for year in labels(part[part["age"] >= 0], "year") if year % CENSUS_INTERVAL == 0]


def census_totals(
    tables: Sequence[pd.DataFrame | None], year: int, like: Population
) -> Array | None:
    """A census of all nationalities, (sex, age, region) in the ages of `like`, spread pro rata.

    Official allotments are left aside, so that all censuses are treated alike.
    """
    for table in tables:
        if table is not None and (found := pro_rata(table, year, TOTAL, like.regions)):
            return regroup(found[1], found[0], like.ages, like.counts.sum(axis=0))
    return None


def cohort_steps(ages: Sequence[int], groups: Sequence[int]) -> Array:
    """(group, age): how many of a 5-year period's steps its cohorts end at that age.

    A cohort is named by its age group at the end of the period.
    """
    step = ages[1] - ages[0]
    kernel = np.zeros((len(groups), len(ages)))
    for years_left in range(0, CENSUS_INTERVAL, step):
        group = np.searchsorted(groups, np.array(ages) + years_left, side="right") - 1
        kernel[group, np.arange(len(ages))] += 1
    return kernel

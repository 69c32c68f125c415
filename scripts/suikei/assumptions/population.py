"""A population by nationality, sex, age and region."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.methods.axes import SEX
from suikei.tables.cube import Cube
from suikei.tables.geography import parent_of
from suikei.tables.metadata import Metadata
from suikei.tables.tidy import SEXES, TOTAL

TOP_AGE = 105  # assumptions are by single age up to this open one, whatever the step
SINGLE_AGES = list(range(TOP_AGE + 1))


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
    def sexes(self) -> list[str]:
        """A small area's register may not tell them apart."""
        return SEXES if self.counts.shape[SEX] > 1 else [TOTAL]

    @property
    def axes(self) -> dict[str, list[Any]]:
        return {
            "nationality": self.nationalities,
            "sex": self.sexes,
            "age": self.ages,
            "region": self.regions,
        }

    def with_metadata(self, record: Metadata) -> "Population":
        return replace(self, attrs=self.attrs | record.stored())

    def within(self, parent: str) -> tuple["Population", list[int]]:
        """The areas that lie in `parent`, and their positions among all."""
        members = [i for i, code in enumerate(self.regions) if parent_of(code) == parent]
        regions = [self.regions[i] for i in members]
        return replace(self, regions=regions, counts=self.counts[..., members]), members

    def membership(self, parents: list[str]) -> Array:
        """(area, parent): whether the one lies in the other. `counts @` it gives their sums."""
        return np.equal.outer([parent_of(code) for code in self.regions], parents)

    def calendar_years(self, end_year: int) -> list[int]:
        """Every year from the base to the end, which must be a whole number of steps away."""
        if end_year <= self.year or (end_year - self.year) % self.step:
            raise InputError(
                "end_year is {end_year}, but the projection starts in {year} and moves {step} "
                "year(s) at a time. Choose a later year that it reaches.",
                end_year=end_year,
                year=self.year,
                step=self.step,
            )
        return list(range(self.year, end_year + 1))

    def cube(self) -> Cube:
        return Cube(
            {"year": [self.year], **self.axes}, {"population": self.counts[None]}, self.attrs
        )

    @classmethod
    def of(cls, cube: Cube) -> "Population":
        """The cube's first year."""
        years, nationalities, ages, regions = (
            cube.axes[key] for key in ("year", "nationality", "age", "region")
        )
        return cls(years[0], nationalities, ages, regions, cube["population"][0], cube.attrs)

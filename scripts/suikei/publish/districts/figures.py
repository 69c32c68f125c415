"""The rows of figures that plans ask for, in whole persons, for the groups of one grouping."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.evaluation.district_ranges import Spreads, range_of
from suikei.publish.districts.groups import Grouping
from suikei.publish.districts.people import HIGH, LOW, MEDIUM, People
from suikei.publish.districts.schools import School
from suikei.publish.labels import Words

_BANDS = [0, 1, 2, 3, 6, 12, 15, 40, 65, 75, 85]
_FIVE_YEAR_BANDS = [0, 5, 10, 15, 40, 65, 75, 85]


class Row(NamedTuple):
    label: str
    values: Array  # (date, group); NaN where there is no figure


@dataclass(frozen=True)
class Town:
    """What the figures of every grouping are made from."""

    people: People
    errors: Spreads
    needs: dict[str, Array]
    words: Words

    @cached_property
    def bands(self) -> list[int]:
        """The first age of each band that the register's ages allow."""
        wanted = _BANDS if self.people.has_single_ages else _FIVE_YEAR_BANDS
        return [age for age in wanted if age in self.people.ages]

    @cached_property
    def by_band(self) -> Array:
        return self.people.in_bands(self.bands)

    @property
    def school_age(self) -> int:
        """The first age beyond the young children's."""
        return 6 if self.people.has_single_ages else 5


@dataclass(frozen=True, eq=False)
class Figures:
    town: Town
    grouping: Grouping

    @cached_property
    def _by_band(self) -> Array:
        return self.grouping.in_persons(self.town.by_band)

    def aged(self, first: int = 0, beyond: int = 999) -> Array:
        """By path, date and group."""
        return self._by_band[:, :, [first <= age < beyond for age in self.town.bands]].sum(axis=2)

    def total(self) -> list[Row]:
        """With its range."""
        return self._with_range(self.town.words("total"), self.aged()[MEDIUM], "total")

    def bands(self, first: int = 0) -> list[Row]:
        names = self.town.words.ages(self.town.bands)
        rows = [*map(Row, names, self._by_band[MEDIUM].swapaxes(0, 1))]
        return rows[self.town.bands.index(first) :]

    def ages(self) -> list[Row]:
        """The total, the bands that add up to it, the elderly again with ranges, and the needs."""
        words, rows = self.town.words, self.total() + self.bands()
        for first in (age for age in (65, 75) if age in self.town.bands):
            label = words("town_of_which", ages=words("age_open", first=first))
            rows += self._with_range(label, self.aged(first)[MEDIUM], f"{first}+")
        for need, counts in self.town.needs.items():
            rows.append(Row(need, self.grouping.in_persons(counts[:, None])[:, 0]))
        return rows

    def children(self) -> list[Row]:
        """Those below school age, and each of their bands, on the three paths of births."""
        words, beyond = self.town.words, self.town.school_age
        young, label = self.aged(0, beyond), words("age_range", first=0, last=beyond - 1)
        rows = self._with_range(label, young[MEDIUM], f"0-{beyond - 1}") + self.paths(young)
        count = self.town.bands.index(beyond)
        for i, band in enumerate(self.bands()[:count] if count > 1 else []):
            rows += [band, *self.paths(self._by_band[:, :, i])]
        return rows

    def grades(self, school: School) -> Array:
        """By path, date, grade and group."""
        return self.grouping.in_persons(school.pupils(self.town.people))

    def pupils(self, school: School, grades: Array) -> list[Row]:
        """All grades together, with their range and their paths."""
        total, measure = grades.sum(axis=2), f"{school.ages[0]}-{school.ages[-1]}"
        label = self.town.words(f"town_pupils_{school.key}")
        return self._with_range(label, total[MEDIUM], measure) + self.paths(total)

    def classes(self, school: School, grades: Array) -> Array:
        """By date, grade and group. Those who are in no group have no school."""
        classes = school.classes(grades[MEDIUM])
        if self.grouping.has_rest:
            classes[..., -1] = np.nan
        return classes

    def paths(self, by_path: Array) -> list[Row]:
        """The low and the high one. Rounding must not take either across the medium."""
        words, is_ahead = self.town.words, np.array(self.town.people.years_ahead)[:, None] > 0
        low, high = np.minimum(*by_path[[MEDIUM, LOW]]), np.maximum(*by_path[[MEDIUM, HIGH]])
        return [
            Row(words("town_births_low"), np.where(is_ahead, low, np.nan)),
            Row(words("town_births_high"), np.where(is_ahead, high, np.nan)),
        ]

    def _with_range(self, label: str, values: Array, measure: str) -> list[Row]:
        """The ends follow, if any year has them."""
        ends = np.full((*values.shape, 2), np.nan)
        for (date, group), size in np.ndenumerate(values):
            years = self.town.people.years_ahead[date]
            if years > 0 and (found := range_of(self.town.errors, measure, size, years)):
                ends[date, group] = np.round(found)
        names = [] if np.isnan(ends).all() else ["town_range_lower", "town_range_upper"]
        return [
            Row(label, values),
            *map(Row, map(self.town.words, names), np.moveaxis(ends, -1, 0)),
        ]

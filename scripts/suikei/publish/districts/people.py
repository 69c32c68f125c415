"""The town's people on one axis of time: its register's dates, and then the projection's."""

import datetime
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.tables.geography import REMAINDER
from suikei.tables.tidy import axes_of, labels, to_array

MEDIUM, LOW, HIGH = range(3)  # of births
_VARIANTS = ("medium", "low", "high")


@dataclass(frozen=True)
class People:
    """Every path of births has the same past."""

    counts: Array  # (path, date, sex, age, district)
    dates: list[datetime.date]
    base: int  # the position of the latest register among the dates
    sexes: list[str]
    ages: list[int]
    districts: list[str]

    @classmethod
    def of(cls, projection: pd.DataFrame) -> Self:
        axes = axes_of(projection, "sex", "age")
        axes["district"] = sorted(projection["district"].unique(), key=REMAINDER.__eq__)

        def by_date(variant: str) -> dict[str, Array]:
            rows = projection[projection["variant"] == variant]
            dates = labels(rows, "date")
            counts = to_array(rows, "population", {"date": dates} | axes, fill=0)
            return dict(zip(dates, counts, strict=True))

        past = by_date("actual")
        paths = [past | by_date(variant) for variant in _VARIANTS]
        counts = np.array([[*path.values()] for path in paths])
        dates = [*map(datetime.date.fromisoformat, paths[MEDIUM])]
        return cls(counts, dates, len(past) - 1, *axes.values())

    @property
    def has_single_ages(self) -> bool:
        return self.ages[:16] == [*range(16)]

    @property
    def years_ahead(self) -> list[int]:
        return [date.year - self.dates[self.base].year for date in self.dates]

    @property
    def totals(self) -> Array:
        """By date and district, with medium births."""
        return self.counts[MEDIUM].sum(axis=(1, 2))

    def in_bands(self, starts: list[int]) -> Array:
        """By path, date, band of ages and district. The last band is open."""
        positions = [self.ages.index(age) for age in starts]
        return np.add.reduceat(self.counts, positions, axis=3).sum(axis=2)

"""A town's register as one array, and which of its counts can be compared."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from suikei.arrays import Array
from suikei.methods.axes import nation
from suikei.methods.shrunk_ratios import Steps
from suikei.tables.tidy import SEXES, TOTAL

FOREIGNERS_JOINED = date(2012, 7, 9)
YEARS_USED = 10
LEEWAY = 0.13  # years. Dates this near to the same day of the year count as whole years apart.


@dataclass(frozen=True)
class Register:
    """Every name that any date has is a district here, and the last is the remainder."""

    dates: list[date]
    ages: list[int]
    districts: list[str]
    counts: Array  # (date, sex, age, district)
    is_known: Array  # (date, district): it has ages of its own
    # (date, district): how often its boundary has changed so far. The remainder has the town's.
    boundary: Array
    is_counted: Array  # (date,): else it is filled in between two registers
    published_step: int  # the width of the files' age groups

    @property
    def step(self) -> int:
        return self.ages[1]

    @property
    def sexes(self) -> list[str]:
        return SEXES if self.counts.shape[1] > 1 else [TOTAL]

    @property
    def published_ages(self) -> list[int]:
        return self.ages[:: self.published_step // self.step]

    def at(self, kept: list[int]) -> "Register":
        """With those dates alone."""
        return replace(
            self,
            dates=[self.dates[i] for i in kept],
            counts=self.counts[kept],
            is_known=self.is_known[kept],
            boundary=self.boundary[kept],
            is_counted=self.is_counted[kept],
        )

    def later(self, first: int, years: int) -> int | None:
        """The position of the date that many years after another, or before it."""
        misses = [abs(years_between(self.dates[first], day) - years) for day in self.dates]
        return int(np.argmin(misses)) if min(misses) <= LEEWAY else None

    def comparable(self, first: int, last: int) -> Array:
        """(district,): whether it is the same area on both dates, with ages of its own."""
        is_same = self.boundary[first] == self.boundary[last]
        return self.is_known[first] & self.is_known[last] & is_same

    def is_same_town(self, first: int, last: int) -> bool:
        return bool(self.boundary[first, -1] == self.boundary[last, -1])

    def gains_foreigners(self, first: int, last: int) -> bool:
        return self.dates[first] < FOREIGNERS_JOINED <= self.dates[last]

    def pairs(self) -> list[tuple[int, int]]:
        """The dates at both ends of each past step: at most one step for each year."""
        pairs: list[tuple[int, int]] = []
        for last in reversed(range(len(self.dates))):
            first = self.later(last, -self.step)
            if first is None or not self.is_same_town(first, last):
                continue
            if not pairs or years_between(self.dates[last], self.dates[pairs[-1][1]]) > 1 - LEEWAY:
                pairs.append((first, last))
        return pairs[:YEARS_USED]

    def steps(self) -> tuple[Steps, Steps]:
        """The town's and the districts'. The town's leave out foreigners' joining, if they can."""
        pairs = self.pairs()
        before, after = (self.counts[list(ends)] for ends in zip(*pairs, strict=True))
        ends = [self.dates[last] for __, last in pairs]
        years_ago = np.round([years_between(end, ends[0]) for end in ends])
        # Five-year steps that end in successive years count the same moves more than once.
        weight = min(1, (years_ago[-1] + self.step) / (len(pairs) * self.step))
        is_usual = np.array([[not self.gains_foreigners(*pair)] for pair in pairs])
        is_used = is_usual | ~is_usual.any()
        comparable = np.array([self.comparable(*pair) for pair in pairs])
        return (
            Steps(nation(before), nation(after), years_ago, weight * is_used),
            Steps(before, after, years_ago, weight * comparable),
        )


def years_between(first: date, last: date) -> float:
    return (last - first).days / 365.25


def years_after(day: date, years: int) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + years, day=day.day - is_leap_day)

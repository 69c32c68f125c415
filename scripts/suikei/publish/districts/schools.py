"""Pupils by grade, who go by their age on 1 April."""

import datetime
import re
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.publish.districts.groups import Grouping
from suikei.publish.districts.people import People
from suikei.settings.districts import Districts


class School(NamedTuple):
    """A kind of school."""

    key: str
    ages: range  # one for each grade
    share: float  # of the children of those ages, who attend
    class_size: int
    pattern: str  # in the name of a grouping by such schools, or of one of them

    def is_basis_of(self, grouping: Grouping) -> bool:
        """Whether each of its groups has one such school."""
        named = [bool(re.search(self.pattern, name, re.I)) for name in grouping.groups]
        return bool(re.search(self.pattern, grouping.name, re.I)) or 2 * sum(named) > len(named)

    def pupils(self, people: People) -> Array:
        """By path, date, grade and district. Birthdays are taken to be even over the year, so half
        a year after April, half of a grade are a year older."""
        late = np.array([(date - april_of(date)).days / 365 for date in people.dates])[
            :, None, None
        ]
        younger, same, older = (
            people.counts[:, :, :, self.ages.start + by : self.ages.stop + by].sum(axis=2)
            for by in (-1, 0, 1)
        )
        moved = np.where(late > 0, older, younger)
        return self.share * ((1 - abs(late)) * same + abs(late) * moved)

    def classes(self, pupils: Array) -> Array:
        return np.ceil(pupils / self.class_size)


def schools(settings: Districts) -> list[School]:
    """Elementary and junior high, with the shares and class sizes of the settings."""
    return [
        School(
            "elementary",
            range(6, 12),
            settings.elementary_share,
            settings.elementary_class_size,
            "小学|.小(校区)?$|elementary|primary",
        ),
        School(
            "junior_high",
            range(12, 15),
            settings.junior_high_share,
            settings.junior_high_class_size,
            "中学|.中(校区)?$|junior|middle school",
        ),
    ]


def april_of(date: datetime.date) -> datetime.date:
    """The start of the school year that a count stands for. One in March is of the coming year."""
    return datetime.date(date.year - (date.month < 3), 4, 1)

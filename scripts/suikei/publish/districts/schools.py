"""Pupils by grade, who go by their age on 1 April."""

import datetime
import re
from itertools import permutations
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.notes import warn
from suikei.publish.districts.groups import Grouping
from suikei.publish.districts.people import People
from suikei.settings.districts import Districts

_LEAST_SHARE = 1 / 3  # even in central Tokyo, more go to their ward's junior high schools
_CLASS_SIZES = range(20, 46)


class School(NamedTuple):
    """A kind of school."""

    key: str
    ages: range  # one for each grade
    share: float  # of the children of those ages, who attend
    class_size: int
    pattern: str  # in the name of a grouping by such schools, or of one of them

    def is_basis_of(self, grouping: Grouping) -> bool:
        """Whether each of its groups has one such school."""
        return self.names_most([grouping.name]) or self.names_most(grouping.groups)

    def names_most(self, names: list[str]) -> bool:
        return 2 * sum(bool(re.search(self.pattern, name, re.I)) for name in names) > len(names)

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


def check_schools(kinds: list[School], groupings: list[Grouping]) -> None:
    """Warn of misread settings, and of one kind of school in the other's column."""
    for school in (school for school in kinds if school.share < _LEAST_SHARE):
        warn(
            "school_share",
            "districts.{school}_share is {share:g}, so few children count as pupils. Give the "
            "share who go to the town's schools, not of those who do not.",
            school=school.key,
            share=school.share,
        )
    for school in (school for school in kinds if school.class_size not in _CLASS_SIZES):
        warn(
            "district_setting",
            "districts.{school}_class_size is {size}. It is the most pupils in one class, which is "
            "usually 25 to 40. Check it.",
            school=school.key,
            size=school.class_size,
        )
    headed = [[each for each in groupings if school.names_most([each.name])] for school in kinds]
    doubtful = [
        each
        for (own, other), columns in zip(permutations(kinds, 2), headed, strict=True)
        for each in columns
        if other.names_most(each.groups)
        and not (own.names_most(each.groups) or other.names_most([each.name]))
    ]
    if headed and all(headed) and not doubtful:  # a town has no more junior highs than the others
        elementary, junior_high = (max(len(each.groups) for each in of) for of in headed)
        doubtful = headed[1][:1] if junior_high > elementary else []
    for each in doubtful:
        warn(
            "schools_swapped",
            "By their names or their number, the groups of {grouping} seem to be the other kind "
            "of school. Check that the columns of elementary and junior high are not swapped.",
            grouping=each.name,
        )


def april_of(date: datetime.date) -> datetime.date:
    """The start of the school year that a count stands for. One in March is of the coming year."""
    return datetime.date(date.year - (date.month < 3), 4, 1)

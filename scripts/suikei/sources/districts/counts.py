"""One entry's people by sex and age, checked against the totals printed with them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, term
from suikei.sources import words
from suikei.sources.districts.heads import Ages
from suikei.sources.districts.layouts import Entry
from suikei.tables.tidy import SEXES, TOTAL

_FEW = 10  # an age may be left out as having nobody, if the ages beside it have fewer
_OLD = 85  # the ages must reach this, or end in an open group


class Grid(NamedTuple):
    """The sexes and the finest age groups that entries are given by."""

    sexes: list[str]
    ages: list[Ages]
    wider: dict[Ages, slice]  # the other groups, and those of `ages` that each adds up


@dataclass(eq=False)
class Count:
    entry: Entry
    people: Array  # by sex and age; the last age is the unknown
    is_suppressed: bool = False
    is_partial: bool = False  # it is suppressed and has no total, so it may hold more people
    is_in_a_total: bool = False  # which then has those people
    area: str = ""

    @property
    def total(self) -> float:
        return float(self.people.sum())


def grid_of(entries: list[Entry]) -> Grid:
    """The finest run of ages that the entries have. It must start at 0 and reach the old."""
    place = entries[0].place
    cells = {cell[1:] for entry in entries for cell in entry.cells if cell[2][0] >= 0}
    sexes, groups = {cell[0] for cell in cells}, {cell[1] for cell in cells}
    bare = {first for first, last in groups if last == words.BARE}
    width = 1 if any(first % 5 for first in bare) or len(bare) < 3 else 5

    def last_of(ages: Ages) -> int:
        return ages[0] + width - 1 if ages[1] == words.BARE else ages[1]

    run, age = list[Ages](), 0
    while later := [each for each in groups if each[0] >= age]:
        run.append(min(later, key=lambda each: (each[0], last_of(each))))
        if run[-1][0] > age and age <= _OLD:
            break
        age = last_of(run[-1]) + 1
    if age <= _OLD:
        raise InputError(
            "{place}: the ages from {age} are missing. Give the table of all ages.",
            place=place,
            age=age,
        )
    if len(sexes & set(SEXES)) == 1 and TOTAL not in sexes:
        raise InputError("{place}: has one sex alone. Give both in one file.", place=place)
    firsts = [first for first, __ in run]
    ends = [last_of(each) + 1 for each in run[:-1]] + [words.OPEN + 1]
    wider = {
        each: slice(firsts.index(each[0]), ends.index(each[1] + 1) + 1)
        for each in groups - set(run)
        if each[0] in firsts and each[1] + 1 in ends
    }
    return Grid(SEXES if sexes >= set(SEXES) else [TOTAL], run, wider)


def count_of(entry: Entry, grid: Grid) -> Count:
    """Of all nationalities: as printed, or else the Japanese and the foreigners together."""
    given = {nationality for nationality, __, ages in entry.cells if ages[0] >= 0}
    parts = [
        _of_one(entry, grid, each) for each in ([TOTAL] if TOTAL in given else given or [TOTAL])
    ]
    return Count(
        entry,
        np.sum([part.people for part in parts], axis=0),
        any(part.is_suppressed for part in parts),
        any(part.is_partial for part in parts),
    )


def _of_one(entry: Entry, grid: Grid, nationality: str) -> Count:
    def printed(sex: str, ages: Ages) -> float:
        return entry.cells.get((nationality, sex, ages), math.nan)

    groups = [*grid.ages, words.UNKNOWN]
    cells = np.array(
        [[entry.cells.get((nationality, sex, ages), -1.0) for ages in groups] for sex in grid.sexes]
    )
    if grid.sexes == SEXES and np.isnan(cells).any():  # one sex's is the total less the other's
        left = np.array([printed(TOTAL, ages) for ages in groups]) - cells[::-1]
        cells = np.where(np.isnan(cells) & (cells[::-1] >= 0) & (left >= 0), left, cells)
    people, is_empty = np.where(cells > 0, cells, 0), cells[:, :-1] < 0
    is_hidden = np.isnan(cells).any(axis=1) | is_empty.all()
    totals = np.array([printed(sex, words.ALL_AGES) for sex in grid.sexes])
    both = printed(TOTAL, words.ALL_AGES)
    if both == people.sum() and (totals == people.sum(axis=1)).sum() == len(SEXES) - 1:
        totals = people.sum(axis=1)  # one misprinted total, which the other two outvote
    for i, sex in enumerate(grid.sexes):
        if is_hidden[i] and totals[i] >= people[i].sum():
            people[i, -1] += totals[i] - people[i].sum()
        require_equal(entry, term(sex), totals[i], people[i].sum())
        for ages, span in grid.wider.items() if not is_hidden[i] else ():
            require_equal(entry, _from(ages), printed(sex, ages), people[i, span].sum())
    if is_hidden.any() and both > people.sum():  # their sex is not told either
        people[is_hidden, -1] += (both - people.sum()) / is_hidden.sum()
    require_equal(entry, term(TOTAL), both, people.sum())
    if grid.sexes == SEXES and not is_hidden.any():
        for ages, together in zip(groups, people.sum(axis=0).tolist(), strict=True):
            if printed(TOTAL, ages) not in (together, math.nan):
                require_equal(entry, _from(ages), printed(TOTAL, ages), together)
    has_total = not (np.isnan(totals).any() and math.isnan(both))
    if not has_total and not is_hidden.any():
        _require_every_age(entry, grid, people[:, :-1], is_empty)
    return Count(entry, people, is_hidden.any(), is_hidden.any() and not has_total)


def _from(ages: Ages) -> str:
    return _("from age {age}", age=ages[0])


def require_equal(entry: Entry, what: str, printed: float, found: float) -> None:
    """A total that is not printed is NaN, and passes."""
    if printed != found and not math.isnan(printed):
        raise InputError(
            "{place}: {name} ({what}) is printed as {printed:,.0f}, but its parts add up to "
            "{found:,.0f}. Look for a row or a cell that was lost, doubled or changed.",
            place=entry.place,
            name=entry.name,
            what=what,
            printed=printed,
            found=found,
        )


def _require_every_age(entry: Entry, grid: Grid, people: Array, is_empty: np.ndarray) -> None:
    padded = np.pad(people, ((0, 0), (1, 1)))
    beside = np.maximum(padded[:, :-2], padded[:, 2:])
    beside[is_empty.all(axis=1)] = people.sum()
    for sex, age in np.argwhere(is_empty & (beside >= _FEW))[:1]:
        raise InputError(
            "{place}: {name} has no figure for {sex}, age {age}. Add it, with 0 for nobody.",
            place=entry.place,
            name=entry.name,
            sex=term(grid.sexes[sex]),
            age=grid.ages[age][0],
        )

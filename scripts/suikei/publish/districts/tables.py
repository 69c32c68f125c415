"""A grouping's tables, with the years across."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.publish import drawings, parts
from suikei.publish.districts.figures import Figures, Row, Town
from suikei.publish.districts.people import MEDIUM
from suikei.publish.districts.schools import School, april_of
from suikei.publish.drawings import BLUE, LIGHT_BLUE, Line
from suikei.publish.sheets import PageTable, Table
from suikei.tables.geography import REMAINDER

_PAST_SHOWN = 5  # registers before the latest; the town's own pages have them all
_ROWS_ON_A_PAGE = 72
_MOST_IN_A_CHART = 24  # groups
_YEARS_OF_A_PLAN = 6  # by then, every child of the latest register is at school
_UNPLACED = 0.005  # of the town: a past with so many more in the remainder is marked


class Columns(NamedTuple):
    """The dates that a table shows."""

    positions: list[int]
    heads: list[list[Any]]
    unit: str
    notes: list[str]


def of_ages(figures: Figures) -> Iterator[Table]:
    yield _in_blocks(figures, "town_ages", figures.ages(), _columns(figures), "town_note_ages")
    notes = ["town_note_children"] * figures.town.people.has_single_ages
    yield _in_blocks(figures, "town_children", figures.children(), _columns(figures), *notes)


def totals(figures: Figures) -> Table:
    """A row for each group."""
    return _overview(figures, "town_totals", figures.total()[:1], _columns(figures))


def by_school(figures: Figures, school: School) -> Table:
    """A row for each school's pupils, and another for its classes."""
    grades, words = figures.grades(school), figures.town.words
    classes = Row(words("town_classes"), figures.classes(school, grades).sum(axis=1))
    rows = [figures.pupils(school, grades)[0], classes]
    return _overview(figures, f"town_{school.key}", rows, _columns(figures, school))


def by_grade(figures: Figures, school: School, schools: Figures | None) -> Table:
    """The classes are those of `schools`: the same groups, or else the schools of the one town.
    Without it there are none."""
    grades, words = figures.grades(school), figures.town.words

    def each_grade(key: str, values: Array) -> list[Row]:
        return [Row(words(key, grade=i + 1), values[:, i]) for i in range(len(school.ages))]

    rows, notes = figures.pupils(school, grades) + each_grade("town_grade", grades[MEDIUM]), []
    if schools:
        classes = schools.classes(school, schools.grades(school))
        if schools is not figures:
            classes = np.nansum(classes, axis=-1, keepdims=True)
        notes = [] if school.is_basis_of(schools.grouping) else ["town_note_one_school"]
        rows += [
            Row(words("town_classes_if_one" if notes else "town_classes"), classes.sum(axis=1))
        ]
        rows += each_grade("town_classes_of_grade", classes)
    key = f"town_{school.key}_grades"
    table = _in_blocks(figures, key, rows, _columns(figures, school), *notes)
    title = words(f"title_{key}_alone", grouping=figures.grouping.name)
    return table if schools else replace(table, title=title)


def date_note(town: Town, positions: Sequence[int]) -> str:
    """The day of the year that the counts are of."""
    dates = [town.people.dates[i] for i in positions]
    base = town.people.dates[town.people.base]
    text = town.words("town_note_date", month=base.month, day=base.day, year=base.year)
    if others := [str(date) for date in dates if (date.month, date.day) != (base.month, base.day)]:
        dates_note = town.words("town_note_other_dates", dates=town.words.with_commas(others))
        return town.words.joined([text, dates_note])
    return text


def school_notes(town: Town, schools: Sequence[School], positions: Sequence[int]) -> list[str]:
    words = town.words
    notes = [
        words(f"town_note_{school.key}", share=100 * school.share, size=school.class_size)
        for school in schools
    ]
    notes.append(words("town_note_pupils"))
    return notes + [words("town_note_shifted")] * any(is_shifted(town, i) for i in positions)


def is_shifted(town: Town, position: int) -> bool:
    return town.people.dates[position] != april_of(town.people.dates[position])


def _columns(figures: Figures, school: School | None = None) -> Columns:
    """Without the dates on which no one can be placed in a district."""
    town, people, words = figures.town, figures.town.people, figures.town.words
    unplaced = np.zeros(len(people.dates))
    if len(figures.grouping.groups) > 1 and REMAINDER in people.districts:
        unplaced = people.totals[:, people.districts.index(REMAINDER)] / people.totals.sum(axis=1)
    first = max(people.base - _PAST_SHOWN, 0)
    shown = [i for i in range(first, len(people.dates)) if unplaced[i] < 1 or i >= people.base]
    is_partial = {
        i: i < people.base and unplaced[i] > unplaced[people.base] + _UNPLACED for i in shown
    }
    heads = []
    for i in shown:
        year = (april_of(people.dates[i]) if school else people.dates[i]).year
        marks = "*" * bool(school and is_shifted(town, i)) + "†" * int(is_partial[i])
        kind = words("observed" if i <= people.base else "town_projected")
        era = re.sub(r"(.)\D*?(\d+|元)年?", r"\1\2", words.era(year))  # 令7, for narrow columns
        heads.append([kind, f"{year}{marks}" if marks else year, era])
    notes = school_notes(town, [school], shown) if school else [date_note(town, shown)]
    notes += [words("town_note_partial")] * any(is_partial.values())
    unit = "town_in_pupils" if school else "in_persons"
    return Columns(shown, [*map(list, zip(*heads, strict=True))], unit, notes)


def _table(
    figures: Figures, key: str, sides: list[list[str]], values: Array, columns: Columns
) -> Table:
    """`values` by row and date."""
    words, name = figures.town.words, figures.grouping.name
    heads = [[words("town_group"), words("town_item"), *row] for row in columns.heads]
    shown = values[:, columns.positions]
    table = parts.table(words, key, heads, sides, shown, unit=columns.unit, grouping=name)
    return replace(table, notes=columns.notes)


def _in_blocks(figures: Figures, key: str, rows: list[Row], columns: Columns, *notes: str) -> Table:
    """All the rows of one group, and then those of the next. No page parts them."""
    sides = [[group, row.label] for group in figures.grouping.groups for row in rows]
    values = np.array([row.values for row in rows]).transpose(2, 0, 1).reshape(len(sides), -1)
    table, starts = _table(figures, key, sides, values, columns), range(0, len(sides), len(rows))
    return replace(
        table,
        notes=[*table.notes, *map(figures.town.words, notes)],
        strong=set(starts),
        breaks=starts[:: max(_ROWS_ON_A_PAGE // len(rows), 1)][1:],
    )


def _overview(figures: Figures, key: str, rows: list[Row], columns: Columns) -> Table:
    """For each row, the sum of the groups and then each of them. The first has a chart."""
    groups = [figures.town.words("town_sum"), *figures.grouping.groups]
    sides = [[group, row.label] for row in rows for group in groups]
    values = np.vstack([each for row in rows for each in (np.nansum(row.values, 1), row.values.T)])
    table, starts = _table(figures, key, sides, values, columns), range(0, len(sides), len(groups))
    if len(figures.grouping.groups) > _MOST_IN_A_CHART:
        breaks = starts[1:] if len(sides) > _ROWS_ON_A_PAGE else ()
        return replace(table, strong=set(starts), breaks=breaks)
    chart = partial(_now_and_later, figures=figures, columns=columns, title=rows[0].label)
    return replace(table, strong=set(starts), charts=[chart])


def _now_and_later(table: PageTable, figures: Figures, columns: Columns, title: str) -> Any:
    people, rows = figures.town.people, range(1, len(figures.grouping.groups) + 1)
    later = max(i for i, years in enumerate(people.years_ahead) if years <= _YEARS_OF_A_PLAN)
    lines = []
    for date, colour in ((people.base, LIGHT_BLUE), (later, BLUE)):
        column = 2 + columns.positions.index(date)
        kind, year, _era = (heads[column] for heads in table.heads)
        lines.append(Line(column, f"{year} {kind}", colour, rows=rows))
    chart = drawings.bars(table, lines, title, "clustered")
    chart.y_axis.scaling.min = 0
    return chart

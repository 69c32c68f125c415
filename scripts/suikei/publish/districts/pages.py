"""The town's own pages: charts of its whole past and its projection, above their figures."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from suikei.publish import drawings, parts
from suikei.publish.districts import tables
from suikei.publish.districts.figures import Figures, Row
from suikei.publish.districts.schools import School, april_of
from suikei.publish.drawings import BLUE, GREEN, GREY, ORANGE, RED, Line
from suikei.publish.layout import Charts, Page, Text
from suikei.publish.sheets import INK, PageTable


def pages(figures: Figures, schools: Sequence[School]) -> Iterator[Page]:
    """Everyone, the young children, and the pupils of any schools."""
    town, words = figures.town, figures.town.words
    years = [date.year for date in town.people.dates]
    notes = [tables.date_note(town, range(len(years)))]
    total = figures.total() + figures.paths(figures.aged())
    charts = {words("total"): total, words("town_adults"): figures.bands(40)}
    yield _page(figures, "town_people", years, charts, notes)

    children = figures.children()
    low, high = words("town_births_low"), words("town_births_high")
    count = [row.label for row in children].index(high) + 1
    charts = {children[0].label: children[:count]}
    if bands := [row for row in children[count:] if row.label not in (low, high)]:
        charts[words("town_by_age")] = bands
    yield _page(figures, "town_young", years, charts, notes)

    if schools:
        pupils = [figures.pupils(school, figures.grades(school)) for school in schools]
        years = [april_of(date).year for date in town.people.dates]
        notes = tables.school_notes(town, schools, range(len(years)))
        charts = {rows[0].label: rows for rows in pupils}
        is_shifted = any(tables.is_shifted(town, i) for i in range(len(years)))
        yield _page(figures, "town_pupils", years, charts, notes, '0"*"' if is_shifted else "0")


def _page(
    figures: Figures,
    key: str,
    years: list[int],
    charts: dict[str, list[Row]],
    notes: list[str],
    year_format: str = "0",
) -> Page:
    """Each chart has a line for each of its rows."""
    words, base = figures.town.words, figures.town.people.base
    rows = [row for own in charts.values() for row in own]
    titles = [title for title, own in charts.items() for _row in own]
    heads = [[words("year"), *titles], ["", *(row.label.strip() for row in rows)]]
    values = np.hstack([row.values for row in rows])
    figures_by_year = parts.labelled([[year] for year in years], values)
    table = PageTable(heads, figures_by_year, side_format=year_format)
    drawn: list[Any] = []
    for title, own in charts.items():
        lines = [*_lines(figures, own, 1 + titles.index(title))]
        drawn.append(partial(drawings.trend, table, lines, title))
    lead = Text(words("town_lead", year=words.year(years[base])))
    blocks: list[Text | PageTable | Charts] = [lead, Charts(drawn), table]
    blocks += [Text(note, "note") for note in notes]
    return Page(words(f"sheet_{key}"), words(f"title_{key}"), blocks, side=8)


def _lines(figures: Figures, rows: list[Row], first_column: int) -> Iterator[Line]:
    words, colours = figures.town.words, iter([INK, GREEN, ORANGE, RED])
    looks = {
        words("town_range_lower"): (GREY, "sysDot"),
        words("town_range_upper"): (GREY, "sysDot"),
        words("town_births_low"): (RED, "dash"),
        words("town_births_high"): (BLUE, "dash"),
    }
    for column, row in enumerate(rows, first_column):
        colour, dash = looks.get(row.label) or (next(colours), "solid")
        yield Line(column, row.label.strip(), colour, dash, 2 if dash == "solid" else 1.25)

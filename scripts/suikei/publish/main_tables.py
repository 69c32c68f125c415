"""The tables of the main workbook. Each function yields those that the figures allow, and has a
line in `main_book.write`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.age_groups import AGE_GROUPS
from suikei.publish import drawings, parts
from suikei.publish.drawings import BLUE, GREEN, ORANGE, Line
from suikei.publish.figures import Figures
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, UNSIGNED, WHOLE, Table
from suikei.tables.tidy import TOTAL


def by_area(
    figures: Figures,
    words: Words,
    key: str,
    values: np.ndarray,
    unit: str = "in_persons",
    note: str = "note_date",
    **fields: Any,
) -> Table:
    """A table of `values` by (year, area), with the areas of `Figures.by_area`. Its labels are as
    for `parts.table`. Whole numbers are shown as such, and others with one decimal."""
    sides = parts.areas(words, [figures.whole, *figures.regions])
    blocks = [[None, words(f"block_{name}")] for name in figures.blocks]
    blocks += [[None, name] for name in figures.groups]
    heads = parts.year_heads(words, [words("code"), words("region")], figures.years)
    of_counts = SIGNED if values.min(initial=0) < 0 else WHOLE
    shown = ONE_DECIMAL if values.dtype.kind == "f" else of_counts
    table = parts.table(words, key, heads, sides + blocks, values.T, shown, unit, note, **fields)
    return replace(table, strong={0, *range(len(sides), len(table.rows))})


def _percent(part: np.ndarray, whole: np.ndarray) -> Array:
    return 100 * ratio(part, whole, np.nan)


def totals(figures: Figures, words: Words) -> Iterator[Table]:
    table, total = partial(by_area, figures, words), figures.aged()
    base, whole = words.year(figures.years[0]), words.region(figures.whole)
    yield table("population", total)
    yield table("index", _percent(total, total[0]), "in_index", base=base)
    yield table("share", _percent(total, total[:, :1]), "in_percent", whole=whole)


def age_structure(figures: Figures, words: Words) -> Iterator[Table]:
    table, total = partial(by_area, figures, words), figures.aged()
    groups = {
        name: figures.aged(first, end)
        for name, (first, end) in AGE_GROUPS.items()
        if first <= figures.ages[-1]
    }
    for name, people in groups.items():
        yield table("age_group", people, group=words(name))
    for name, people in groups.items():
        yield table("age_share", _percent(people, total), "in_percent", group=words(name))
    if "65+" in groups:
        young, working, old = groups["0-14"], groups["15-64"], groups["65+"]
        yield table("dependency", _percent(young + old, working), "in_dependants")
        yield table("young_dependency", _percent(young, working), "in_dependants")
        yield table("old_dependency", _percent(old, working), "in_dependants")
    yield table("median_age", figures.median_age(), "in_years_of_age")


def foreigners(figures: Figures, words: Words) -> Iterator[Table]:
    if "foreign" in figures.nationalities:
        count = figures.by_area(figures.counts[:, -1].sum(axis=(1, 2)))
        yield by_area(figures, words, "foreigners", count)
        share = _percent(count, figures.aged())
        yield by_area(figures, words, "foreign_share", share, "in_percent")


def components(figures: Figures, words: Words) -> Iterator[Table]:
    """Births, deaths, migration and the adjustment, between the published years."""
    sides, years = [words("code"), words("region")], figures.years
    heads = [
        [*sides, *(f"{first}–{last}" for first, last in pairwise(years))],
        [*sides, *(words("until", era=words.era(year)) for year in years[1:])],
    ]
    for name, values in figures.flows.items() if years[1:] else ():
        note = "note_adjustment" if name == "adjustment" else "note_period"
        table = by_area(figures, words, name, figures.by_area(values), note=note)
        yield replace(table, heads=heads, sides=len(sides))


def single_ages(figures: Figures, words: Words) -> Iterator[Table]:
    """Of the whole, if it was projected in single years."""
    if (ages := figures.exact.axes["age"])[1] == 1:
        name, title = words("sheet_single_ages"), words("title_single_ages")
        heads = parts.year_heads(words, [words("sex"), words("age")], figures.years)
        rows = parts.by_sex_and_age(words, [], ages, figures.single_ages())
        yield parts.in_age_blocks(name, title, heads, rows, len(ages), words)


def charts(figures: Figures, words: Words) -> Iterator[Table]:
    """The whole's trend, and its first and last pyramids, over the figures that they show."""
    whole, groups = words.region(figures.whole), list(AGE_GROUPS)[:3]
    names, title = [words(group) for group in groups], words("trend")
    values = np.array([figures.aged(*AGE_GROUPS[group])[:, 0] for group in groups]).T
    lines = [Line(1 + i, names[i], colour) for i, colour in enumerate((GREEN, BLUE, ORANGE))]
    yield Table(
        words("trend_sheet"),
        f"{whole}: {title}",
        [[words("year"), *names]],
        parts.labelled([[str(year)] for year in figures.years], values),
        1,
        unit=words("in_persons"),
        charts=[partial(drawings.bars, lines=lines, title=title)],
    )

    # Men are stored below zero, and shown without the sign, so that their bars point left.
    people = figures.by_area(figures.counts[[0, -1]])[..., 0].sum(axis=1) * [[-1], [1]]
    years, sexes = [figures.years[0], figures.years[-1]], [words("male"), words("female")]
    pyramids = []
    for i, year in enumerate(years):
        lines, title = drawings.men_and_women(1 + 2 * i, sexes), words.year(year)
        pyramids.append(partial(drawings.pyramid, lines=lines, title=title, has_legend=True))
    yield Table(
        words("pyramid_sheet"),
        f"{whole}: {words('pyramid')}",
        [[words("age"), *np.repeat(years, 2).tolist()], [words("age"), *sexes, *sexes]],
        parts.labelled([[age] for age in words.ages(figures.ages)], people.reshape(4, -1).T),
        1,
        UNSIGNED,
        words("in_persons"),
        [words("note_pyramid")],
        charts=pyramids,
    )


def each_area(figures: Figures, words: Words) -> Iterator[Table]:
    """A sheet by nationality, sex and age for the whole, and for each of its areas and groups."""
    counts, sides = figures.by_area(figures.counts), [*map(words, ("nationality", "sex", "age"))]
    by_nationality = {TOTAL: counts.sum(axis=1)}
    by_nationality |= dict(zip(figures.nationalities, counts.swapaxes(0, 1), strict=True))
    heads = parts.year_heads(words, sides, figures.years)
    areas = dict(enumerate(parts.areas(words, [figures.whole, *figures.regions])))
    first_group = len(areas) + len(figures.blocks)
    areas |= {first_group + n: [f"G{n + 1}", name] for n, name in enumerate(figures.groups)}
    for i, (code, name) in areas.items():
        rows = [
            row
            for whom, people in by_nationality.items()
            for row in parts.by_sex_and_age(words, [words(whom)], figures.ages, people[..., i])
        ]
        title = words("title_region", region=name)
        table = parts.in_age_blocks(f"{code}_{name}", title, heads, rows, len(figures.ages), words)
        yield replace(table, breaks=table.breaks[2::3])  # a page for each nationality

"""The workbook that an office publishes, and the same figures as a tidy CSV."""

import csv
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import ratio
from suikei.publish import caveats, charts, parts, plain_words, range_tables, since_observed
from suikei.publish.figures import AGE_GROUPS, Figures
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, WHOLE, Table
from suikei.tables.files import written_whole
from suikei.tables.geography import NATION, Level, level_of
from suikei.tables.tidy import SEXES, TOTAL

_TITLES = {Level.NATION: "title_prefectures", Level.PREFECTURE: "title_municipalities"}


class Scenario(NamedTuple):
    """What a workbook shows of a scenario, beside its figures."""

    name: str
    indicators: pd.DataFrame
    checks: dict[str, Any]
    observed: pd.DataFrame | None = None
    intervals: pd.DataFrame | None = None


def write(path: Path, figures: Figures, scenario: Scenario, words: Words) -> None:
    """The workbook of the areas that make up one parent, at any level and step."""
    tables = [
        *_by_area(figures, words),
        *_single_ages(figures, words),
        *range_tables.tables(figures, scenario.intervals, words),
        charts.trend(figures, words),
        charts.pyramids(figures, words),
    ]
    everywhere = figures.by_area(figures.counts)
    regions = [
        _region(figures, everywhere[..., i], code, words)
        for i, code in enumerate([figures.whole, *figures.regions])
    ]
    years = {"first": words.year(figures.years[0]), "last": words.year(figures.years[-1])}
    title = words.publish.title or words(_TITLES[level_of(figures.whole)], **years)
    if figures.whole != NATION:
        title = f"{words.region(figures.whole)}  {title}"
    cover = _cover(figures, scenario, words)
    parts.publish(path, words, title, tables, figures.attrs, cover, regions)


def _cover(figures: Figures, scenario: Scenario, words: Words) -> parts.Sections:
    name, indicators, checks, observed, intervals = scenario
    base = words("note_base_estimate" if figures.attrs.get("is_estimate") else "note_base")
    notes = [words("note_date"), base, words("note_rounding")]
    if intervals is not None and (on_ranges := range_tables.statement(intervals, words)):
        notes.append(on_ranges)
    notes += words.publish.notes
    return {
        words("assumptions"): [
            (words("scenario"), words.name(name)),
            *plain_words.assumptions(words, indicators),
            *([] if observed is None else since_observed.entries(indicators, observed, words)),
        ],
        **caveats.sections(checks, words, figures.whole),
        **caveats.of_towns(figures.attrs.get("doubts", {}), figures.regions, words),
        words("notes"): [(f"{number})", note) for number, note in enumerate(notes, 1)],
    }


def _by_area(figures: Figures, words: Words) -> Iterator[Table]:
    codes, years = [figures.whole, *figures.regions], figures.years
    sides = [[code, words.region(code)] for code in codes] + [
        [None, words(f"block_{name}")] for name in figures.blocks
    ]
    side_heads = [words("code"), words("region")]

    def table(
        key: str,
        values: np.ndarray,
        unit: str = "in_persons",
        note: str = "note_date",
        heads: Any = None,
        **names: Any,
    ) -> Table:
        number_format = (
            ONE_DECIMAL
            if values.dtype.kind == "f"
            else SIGNED
            if values.min(initial=0) < 0
            else WHOLE
        )
        return Table(
            words(f"sheet_{key}", **names),
            words(f"title_{key}", **names),
            heads or parts.year_heads(words, side_heads, years),
            parts.labelled(sides, values.T),
            2,
            number_format,
            words(unit, base=words.year(years[0])),
            [words(note)],
            {0, *range(len(codes), len(sides))},
        )

    def percent(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        return 100 * ratio(part, whole, np.nan)

    total = figures.aged()
    groups = {
        name: figures.aged(*ages)
        for name, ages in AGE_GROUPS.items()
        if ages[0] <= figures.ages[-1]
    }
    yield table("population", total)
    yield table("index", percent(total, total[0]), "in_index")
    yield table(
        "share", percent(total, total[:, :1]), "in_percent", whole=words.region(figures.whole)
    )
    for name, people in groups.items():
        yield table("age_group", people, group=words(name))
    for name, people in groups.items():
        yield table("age_share", percent(people, total), "in_percent", group=words(name))
    if "65+" in groups:
        young, old = groups["0-14"], groups["65+"]
        for key, dependants in (
            ("dependency", young + old),
            ("young_dependency", young),
            ("old_dependency", old),
        ):
            yield table(key, percent(dependants, groups["15-64"]), "in_dependants")
    yield table("median_age", figures.median_age(), "in_years_of_age")
    if "foreign" in figures.nationalities:
        foreigners = figures.by_area(figures.counts[:, -1].sum(axis=(1, 2)))
        yield table("foreigners", foreigners)
        yield table("foreign_share", percent(foreigners, total), "in_percent")
    periods = [f"{first}–{last}" for first, last in pairwise(years)]
    heads = [
        [*side_heads, *periods],
        [*side_heads, *(words("until", era=words.era(year)) for year in years[1:])],
    ]
    for name, values in figures.flows.items() if periods else ():
        yield table(
            name,
            figures.by_area(values),
            note="note_adjustment" if name == "adjustment" else "note_period",
            heads=heads,
        )


def _single_ages(figures: Figures, words: Words) -> Iterator[Table]:
    ages = figures.exact.axes["age"]
    if ages[1] > 1:
        return
    rows = parts.by_sex_and_age(words, [], ages, figures.single_ages())
    starts = range(0, len(rows), len(ages) + 1)
    heads = parts.year_heads(words, [words("sex"), words("age")], figures.years)
    yield Table(
        words("sheet_single_ages"),
        words("title_single_ages"),
        heads,
        rows,
        2,
        WHOLE,
        words("in_persons"),
        [words("note_date")],
        set(starts),
        starts[1:],
    )


def _region(figures: Figures, counts: np.ndarray, code: str, words: Words) -> Table:
    by_nationality = {TOTAL: counts.sum(axis=1)} | dict(
        zip(figures.nationalities, counts.swapaxes(0, 1), strict=True)
    )
    rows = [
        row
        for name, each in by_nationality.items()
        for row in parts.by_sex_and_age(words, [words(name)], figures.ages, each)
    ]
    starts = range(0, len(rows), len(figures.ages) + 1)
    heads = parts.year_heads(
        words, [words("nationality"), words("sex"), words("age")], figures.years
    )
    title = words("title_region", region=words.region(code))
    return Table(
        f"{code}_{words.region(code)}",
        title,
        heads,
        rows,
        3,
        WHOLE,
        words("in_persons"),
        [words("note_date")],
        set(starts),
        starts[3::3],
    )


def write_csv(path: Path, figures: Figures, words: Words) -> None:
    """UTF-8 with a byte order mark, which Excel needs in order to show Japanese."""
    notice = [text] if (text := parts.notice_for(words, figures.attrs)) else []
    # A spreadsheet would run a name that starts like a formula.
    names = {
        code: "'" * (words.region(code)[0] in "=+-@\t\r") + words.region(code)
        for code in figures.regions
    }
    keys = product(figures.years, figures.regions, figures.nationalities, SEXES, figures.ages)
    counts = np.moveaxis(figures.counts, -1, 1).ravel().tolist()
    with (
        written_whole(path) as scratch,
        scratch.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(
            [
                "year",
                "region",
                "name",
                "nationality",
                "sex",
                "age",
                "population",
                *["note"] * len(notice),
            ]
        )
        writer.writerows(
            (year, code, names[code], *rest, count, *notice)
            for (year, code, *rest), count in zip(keys, counts, strict=True)
        )

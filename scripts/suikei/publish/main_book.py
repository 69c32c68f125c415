"""The workbook that an office publishes, and the same figures as a tidy CSV."""

from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.publish import caveats, household_tables, main_tables, parts, plain_words, range_tables
from suikei.publish.figures import Figures
from suikei.publish.labels import Words
from suikei.tables.geography import NATION, Level, level_of
from suikei.tables.tidy import SEXES

_TITLES = {Level.NATION: "title_prefectures", Level.PREFECTURE: "title_municipalities"}


class Scenario(NamedTuple):
    """What a workbook shows of a scenario, beside its figures."""

    name: str
    indicators: pd.DataFrame
    checks: dict[str, Any]
    observed: pd.DataFrame | None = None
    intervals: pd.DataFrame | None = None
    households: pd.DataFrame | None = None


def write(path: Path, figures: Figures, scenario: Scenario, words: Words) -> None:
    """The workbook of the areas that make up one parent, at any level and step."""
    tables = [
        *main_tables.totals(figures, words),
        *main_tables.age_structure(figures, words),
        *main_tables.foreigners(figures, words),
        *main_tables.components(figures, words),
        *main_tables.single_ages(figures, words),
        *range_tables.tables(figures, scenario.intervals, words),
        *main_tables.charts(figures, words),
        *household_tables.tables(figures, scenario.households, words),
    ]
    years = {"first": words.year(figures.years[0]), "last": words.year(figures.years[-1])}
    title = words.publish.title or words(_TITLES[level_of(figures.whole)], **years)
    if figures.whole != NATION:
        title = f"{words.region(figures.whole)}  {title}"
    cover, appendix = _cover(figures, scenario, words), [*main_tables.each_area(figures, words)]
    parts.publish(path, words, title, tables, figures.provenance, cover, appendix)


def _cover(figures: Figures, scenario: Scenario, words: Words) -> parts.Sections:
    name, indicators, checks, observed, intervals, households = scenario
    checks = household_tables.with_fallbacks(checks, households, words)
    base = words("note_base_estimate" if figures.provenance.is_estimate else "note_base")
    notes = [words("note_date"), base, words("note_rounding")]
    if intervals is not None and (on_ranges := range_tables.statement(intervals, words)):
        notes.append(on_ranges)
    notes += [
        words("note_group", group=group, members=words.with_commas([*map(words.region, codes)]))
        for group, codes in figures.groups.items()
    ]
    notes += words.publish.notes
    return {
        **plain_words.on_cover(words, name, indicators, observed),
        **caveats.sections(checks, words, figures.whole),
        **caveats.of_towns(figures.provenance.caveats, figures.regions, words),
        words("notes"): parts.numbered(notes),
    }


def write_csv(path: Path, figures: Figures, words: Words) -> None:
    """The published figures by year, area, nationality, sex and age."""
    names = {code: words.region(code) for code in figures.regions}
    keys = product(figures.years, figures.regions, figures.nationalities, SEXES, figures.ages)
    counts = np.moveaxis(figures.counts, -1, 1).ravel().tolist()
    rows = (
        (year, code, names[code], *rest, count)
        for (year, code, *rest), count in zip(keys, counts, strict=True)
    )
    heads = ["year", "region", "name", "nationality", "sex", "age", "population"]
    parts.write_csv(path, heads, rows, parts.notice_for(words, figures.provenance))

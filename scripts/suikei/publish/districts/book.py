"""The workbook: a cover, the town's pages, each grouping's tables, and the test on the past."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from suikei.checks.latest_data import check_cover
from suikei.evaluation.district_ranges import Spreads
from suikei.language import localised
from suikei.notes import add_warnings, collected
from suikei.publish import caveats, parts
from suikei.publish.districts import groups, own_test, pages, tables
from suikei.publish.districts.figures import Figures, Town
from suikei.publish.districts.needs import needs
from suikei.publish.districts.people import People
from suikei.publish.districts.schools import School, check_schools, schools
from suikei.publish.labels import Words
from suikei.publish.layout import Page
from suikei.publish.sheets import Table
from suikei.settings.schema import Settings
from suikei.sources.metadata import IngestMetadata
from suikei.tables.metadata import BuildNotes, DistrictsMetadata, Provenance, RegisterMetadata
from suikei.tables.tidy import Inputs


class Results(NamedTuple):
    """What districts.py wrote."""

    projection: pd.DataFrame
    backtest: pd.DataFrame
    errors: Spreads
    checks: dict[str, Any]


def write(path: Path, results: Results, inputs: Inputs, settings: Settings) -> None:
    words, people = Words(settings), People.of(results.projection)
    register = RegisterMetadata.of(results.projection)
    own = DistrictsMetadata.of(results.projection)
    kinds = schools(settings.districts) if people.has_single_ages else []
    with collected() as noted:
        table = inputs.get("district_groups")
        groupings = groups.groupings(table, register, people, words, own.former)
        check_schools(kinds, groupings)
        check_cover(settings.publish, people.dates[people.base].year)
        counts = needs(inputs["need_rates"], people) if "need_rates" in inputs else {}
    town = Town(people, results.errors, counts, words)
    whole = Figures(town, groups.whole_town(people, register.town or words("town_whole")))
    grouped = [Figures(town, grouping) for grouping in groupings]
    sheets: list[Table | Page] = [*pages.pages(whole, kinds), *_tables(whole, grouped, kinds)]
    if len(people.districts) > 1:
        districts = groups.of_districts(people, settings.districts.smallest_shown, words)
        sheets.append(tables.totals(Figures(town, districts)))
    sheets += own_test.tables(results.backtest, words)

    checks = dict(results.checks)
    read = [warning for table in inputs.values() for warning in IngestMetadata.of(table).warnings]
    add_warnings(checks, read + noted.warnings, settings.accept)
    built = BuildNotes.of(results.projection)
    told = {*built.fallbacks, *(warning["message"] for warning in built.warnings)}
    done = [localised(text) for text in [*built.notes, *noted] if text not in told]
    cover: parts.Sections = {
        words("town_summary"): [("", _summary(whole))],
        **caveats.sections(checks, words),
        words("notes"): parts.numbered(_notes(town, own.tested_years, settings)),
        **({words("town_done"): parts.numbered(done)} if done else {}),
    }
    title = words.publish.title or words("town_title", town=register.town).strip()
    is_sample = any(Provenance.of(each).sample for each in (results.projection, *inputs.values()))
    notice = words("town_sample_notice") if is_sample or settings.districts.sample else ""
    source = words("town_sample_notice" if notice else "town_source", town=register.town).strip()
    provenance = Provenance(credits=[source], observed_to=people.dates[people.base].year)
    parts.publish(path, words, title, sheets, provenance, cover, notice=notice)


def _tables(whole: Figures, grouped: list[Figures], kinds: list[School]) -> Iterator[Table]:
    """The schools first, then the town's, and then each grouping's. Where the schools are known,
    no other grouping has classes."""
    by_school = {
        school: [each for each in grouped if school.is_basis_of(each.grouping)] for school in kinds
    }
    yield from (tables.by_school(each, school) for school in kinds for each in by_school[school])
    yield from tables.of_ages(whole)
    for school in kinds:
        yield tables.by_grade(whole, school, [*by_school[school], whole][0])
    for figures in grouped:
        yield tables.totals(figures)
        yield from tables.of_ages(figures)
        for school in kinds:
            has_classes = figures in (by_school[school] or grouped)
            yield tables.by_grade(figures, school, figures if has_classes else None)


def _summary(whole: Figures) -> str:
    people, words = whole.town.people, whole.town.words
    totals = whole.total()[0].values[:, 0]
    return words(
        "town_says_total",
        first=words.year(people.dates[people.base].year),
        before=totals[people.base],
        last=words.year(people.dates[-1].year),
        after=totals[-1],
        change=100 * (totals[-1] / totals[people.base] - 1),
    )


def _notes(town: Town, tested: int, settings: Settings) -> list[str]:
    words, own = town.words, settings.districts
    notes = [
        tables.date_note(town, range(len(town.people.dates))),
        words("town_note_register"),
        words("town_note_method"),
        words("town_note_births", change=100 * own.births_change),
        words("town_note_ranges", years=tested) if tested else words("town_note_no_ranges"),
    ]
    notes += [words("town_note_no_grades")] * (not town.people.has_single_ages)
    if town.needs:
        notes.append(words("town_note_needs", needs=words.with_commas([*town.needs])))
    if len(town.people.districts) > 1:
        notes += [words("town_note_rounding"), words("town_note_small", size=own.smallest_shown)]
    return notes + words.publish.notes

"""The pages that set the paths side by side."""

from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

import numpy as np

from suikei.methods.axes import FEMALE
from suikei.publish import drawings, parts
from suikei.publish.drawings import DARK, Line
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import (
    ONE_DECIMAL,
    SIGNED,
    TWO_DECIMALS,
    UNSIGNED,
    WHOLE,
    PageTable,
    Table,
)
from suikei.publish.vision import sentences
from suikei.publish.vision.area import ALL_AGES, BASELINE, EVERYONE, Area, yearly_mean
from suikei.runs.area_history import AGES
from suikei.settings.vision import VisionSettings
from suikei.tables.tidy import SEXES

_YOUNG_WOMEN, _GENERATION = (20, 40), 30
_CHILDREN = {"nursery": (0, 6), "primary": (6, 12), "junior": (12, 15), "senior": (15, 18)}
_OLDEST = {"75": (75, 200), "85": (85, 200)}


def _by_path(area: Area, ages: tuple[int, int], sex: int | slice = EVERYONE) -> PageTable:
    """By year: the censuses, and then each path."""
    rows: list[list[Any]] = [
        [year, area.counted(year, ages, sex), *[None] * len(area.paths)] for year in area.censuses
    ]
    for year in area.years:
        counts = [
            p.count(year, ages, sex) if year in p.years else None for p in area.paths.values()
        ]
        rows.append([year, counts[0] if year == area.years[0] else None, *counts])
    heads = [area.words("year"), _past_label(area), *map(area.label, area.paths)]
    return PageTable([heads], rows)


def _past_label(area: Area) -> str:
    return area.words("vision_past_and_base" if area.is_estimate else "census")


def lines(area: Area, has_official: bool = False) -> list[Line]:
    """For a table of the censuses and the paths."""
    past = Line(1, _past_label(area), DARK, width=2.25, marker="circle")
    official = Line(2 + len(area.paths), area.official_label, "6B4E2E", "sysDot", 1.5, "diamond")
    return [past, *area.lines(2), *[official] * has_official]


def lines_of(area: Area, paths: Collection[str], has_official: bool = False) -> list[Line]:
    """As `lines`, with only these of the paths."""
    others = {column for column, name in enumerate(area.paths, 2) if name not in paths}
    return [line for line in lines(area, has_official) if line.column not in others]


def totals(area: Area) -> PageTable:
    """By year: the censuses, each path, and any official projection."""
    table = _by_path(area, ALL_AGES)
    if official := area.official:
        table.heads[0].append(area.official_label)
        for row in table.rows:
            row.append(round(official[row[0]]) if row[0] in official else None)
    return table


def pages(area: Area, of_totals: PageTable, usual: VisionSettings) -> Iterator[Page]:
    """`of_totals` is the table of `totals`, which the first of them holds."""
    words, all_lines = area.words, lines(area, bool(area.official))
    chart = partial(drawings.trend, of_totals, all_lines, words("vision_chart_totals"))
    notes = [sentences.base(area), words("note_date"), words("vision_note_rounding")]
    yield area.page("paths", [Charts([chart], 28), of_totals, Text(words.joined(notes), "note")])
    if area.members:
        yield _members(area)
    yield _components(area)
    yield _pyramids(area)
    if area.vision.natural and area.vision.social:
        yield _influence(area, usual)
    yield _women(area)
    yield _children(area)
    yield _oldest(area)


def _members(area: Area) -> Page:
    """A group's members on the baseline, and on every path at the end."""
    words, years, areas = area.words, area.years, [*area.members, area]
    last = {name: path.years[-1] for name, path in area.paths.items()}
    rows: list[list[Any]] = []
    for one in areas:
        counts = [one.baseline.count(year) for year in years]
        rows.append([one.name, *counts, 100 * (counts[-1] / counts[0] - 1) if counts[0] else None])
    change = words("vision_head_change", first=years[0], last=years[-1])
    heads = [words("region"), *(words("vision_year", year=year) for year in years), change]
    of_paths = PageTable(
        [
            [
                words("region"),
                *(words("vision_pyramid", year=y, path=area.label(n)) for n, y in last.items()),
            ]
        ],
        [[one.name, *(one.paths[name].count(y) for name, y in last.items())] for one in areas],
    )
    blocks: list[Block] = [
        Text(words("vision_section_members"), "section"),
        PageTable([heads], rows, [WHOLE] * len(years) + ["+0.0;-0.0;0.0"]),
        Text(words("vision_section_members_paths"), "section"),
        of_paths,
        Text(words("vision_note_members"), "note"),
    ]
    return area.page("members", blocks, 14)


def _components(area: Area) -> Page:
    """Yearly means, between the published years."""
    words, blocks = area.words, list[Block]()
    periods = area.periods
    is_small = area.baseline.count(area.years[0]) < 5000
    for name in ("births", "deaths", "net_migration", "tfr"):
        rows = []
        for label, path in area.vision.paths.items():
            row = list[float | None]()
            for first, last in periods:
                if last not in path.years:
                    row.append(None)
                elif name == "tfr":
                    row.append(path.tfr.get(last))
                else:
                    mean = yearly_mean(path, getattr(path, name), first, last)
                    row.append(round(mean, int(is_small)) + 0.0)
            rows.append([area.label(label), *row])
        heads = [last if name == "tfr" else f"{first}–{last % 100:02}" for first, last in periods]
        pattern = TWO_DECIMALS if name == "tfr" else ONE_DECIMAL if is_small else SIGNED
        blocks += [
            Text(words(f"vision_section_{name}"), "section"),
            PageTable([[words("vision_path"), *heads]], rows, pattern),
        ]
    return area.page("components", [*blocks, Text(words("vision_note_components"), "note")], 22)


def _pyramids(area: Area) -> Page:
    """Men are stored below zero, and shown without the sign, so that their bars point left."""
    words, people = area.words, {}
    for year in list(area.censuses)[:1]:
        people[words("vision_pyramid", year=year, path=words("census"))] = area.censuses[year]
    aim = next(iter(area.added_paths), "balanced")
    for name, position in ((BASELINE, 0), (BASELINE, -1), (aim, -1)):
        path, label = area.paths[name], area.label(name) if position else words("vision_base")
        title = words("vision_pyramid", year=path.years[position], path=label)
        people[title] = np.add.reduceat(path.counts[position], AGES, axis=-1)
    sexes = [*map(words, SEXES)]
    heads = [
        ["", *(title for title in people for _ in sexes)],
        [words("age"), *sexes * len(people)],
    ]
    values = np.concatenate([counts * [[-1], [1]] for counts in people.values()]).T
    table = PageTable(heads, parts.labelled([[age] for age in words.ages(AGES)], values), UNSIGNED)
    charts = [
        partial(drawings.pyramid, table, drawings.men_and_women(1 + 2 * i, sexes), title)
        for i, title in enumerate(people)
    ]
    note = Text(words.joined([words("vision_note_pyramid"), words("note_pyramid")]), "note")
    return area.page("pyramids", [Charts(charts[:2], 17), Charts(charts[2:], 17), table, note], 11)


def _influence(area: Area, usual: VisionSettings) -> Page:
    assert area.vision.natural is not None
    words, last = area.words, area.vision.natural.year
    rows, blocks = [], list[Block]()
    for key, influence, top, bottom in (
        ("natural", area.vision.natural, "fertility", BASELINE),
        ("social", area.vision.social, "balanced", "fertility"),
    ):
        assert influence is not None
        counts = [area.paths[name].count(last) for name in (top, bottom)]
        rows.append([words(f"vision_{key}_influence"), *counts, influence.percent, influence.grade])
        says = words(f"vision_says_{key}", **influence._asdict())
        blocks.append(Text(says, "lead"))
    heads = [
        words(f"vision_head_{key}") for key in ("influence", "with", "without", "ratio", "class")
    ]
    table = PageTable([heads], rows, [WHOLE, WHOLE, ONE_DECIMAL, "0"])
    labels = {name: area.label(name) for name in ("fertility", "balanced")}
    notes = [Text(words("vision_note_influence", year=last, **labels), "note")]
    for key, bounds in (("natural", usual.natural_classes), ("social", usual.social_classes)):
        named = dict(zip(("second", "third", "fourth", "fifth"), bounds, strict=True))
        notes.append(
            Text(words("vision_classes", **named), "note", words(f"vision_{key}_influence"))
        )
    return area.page("influence", [*blocks, Text(""), table, *notes], 26)


def _women(area: Area) -> Page:
    table, title = _by_path(area, _YOUNG_WOMEN, FEMALE), area.words("vision_chart_women")
    lead = Text(sentences.women(area, _YOUNG_WOMEN, _GENERATION), "lead")
    chart = Charts([partial(drawings.trend, table, lines(area), title)], 26)
    return area.page("women", [lead, chart, table, Text(sentences.base(area), "note")])


def _children(area: Area) -> Page:
    words, charts, blocks = area.words, [], list[Block]()
    names = [words(f"vision_children_{stage}") for stage in _CHILDREN]
    for name, ages in zip(names, _CHILDREN.values(), strict=True):
        rows = [
            [year, *(p.count(year, ages) if year in p.years else None for p in area.paths.values())]
            for year in area.years
        ]
        table = PageTable([[words("year"), *map(area.label, area.paths)]], rows)
        charts.append(partial(drawings.trend, table, area.lines(1), name))
        blocks += [Text(name, "section"), table]
    notes = [words("vision_note_children"), *[words("vision_note_split")] * area.is_interpolated]
    return area.page(
        "children", [Charts(charts[:2], 16), *blocks, Text(words.joined(notes), "note")]
    )


def _oldest(area: Area) -> Page:
    words, charts, blocks = area.words, [], list[Block]()
    for key, ages in _OLDEST.items():
        table, name = _by_path(area, ages), words(f"vision_oldest_{key}")
        charts.append(partial(drawings.trend, table, lines(area), name))
        blocks += [Text(name, "section"), table]
    return area.page("oldest", [Charts(charts, 17), *blocks, Text(sentences.base(area), "note")])


def single_ages(area: Area, name: str, number: int) -> Table:
    """One path by sex, single age and year. A dagger marks an interpolated year."""
    words, path = area.words, area.paths[name]
    ages = list(range(path.counts.shape[-1]))
    rows = parts.by_sex_and_age(words, [], ages, path.counts)
    projected = area.vision.paths[name].years
    years = [year if year in projected else f"{year}†" for year in path.years]
    key = "vision_title_interpolated" if area.is_interpolated else "vision_title_single"
    sheet, title = words("vision_sheet_single", number=number), words(key, path=area.label(name))
    heads = [[words("sex"), words("age"), *years]]
    table = parts.in_age_blocks(sheet, title, heads, rows, len(ages), words)
    table.notes = [*table.notes, *[words("vision_note_interpolated")] * area.is_interpolated]
    return table

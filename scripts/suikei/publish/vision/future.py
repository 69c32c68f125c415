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
    TWO_DECIMALS,
    UNSIGNED,
    WHOLE,
    PageTable,
)
from suikei.publish.vision import sentences
from suikei.publish.vision.area import ALL_AGES, BASELINE, EVERYONE, OFFICIAL, Area
from suikei.runs.area_history import AGES
from suikei.settings.schema import Settings
from suikei.settings.vision import VisionSettings
from suikei.tables.geography import NATION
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


def lines(area: Area) -> list[Line]:
    """For a table of the censuses and the paths."""
    return [Line(1, _past_label(area), DARK, width=2.25, marker="circle"), *area.lines(2)]


def lines_of(area: Area, chosen: Collection[str]) -> list[Line]:
    """For the table of `totals`: the censuses, the chosen paths, and any goal."""
    past, *paths = lines(area)
    shown = [past, *(line for name, line in zip(area.paths, paths, strict=True) if name in chosen)]
    column = 2 + len(paths)
    if area.official and OFFICIAL in chosen:
        shown.append(Line(column, area.official_label, "6B4E2E", "sysDot", 1.5, "diamond"))
    if area.vision.goal:
        column, name = column + bool(area.official), area.words("vision_goal_point")
        shown.append(Line(column, name, drawings.RED, marker="triangle", marker_size=12))
    return shown


def totals(area: Area) -> PageTable:
    """By year: the censuses, each path, and any official projection and goal."""
    table, columns = _by_path(area, ALL_AGES), {}
    if area.official:
        columns[area.official_label] = area.official
    if goal := area.vision.goal:
        columns[area.words("vision_goal_point")] = {goal.year: goal.population}
    for head, counts in columns.items():
        table.heads[0].append(head)
        for row in table.rows:
            row.append(round(counts[row[0]]) if row[0] in counts else None)
    return table


def of_totals(area: Area, table: PageTable) -> Page:
    """`table` is that of `totals`."""
    words, all_lines = area.words, lines_of(area, [*area.paths, OFFICIAL])
    chart = partial(drawings.trend, table, all_lines, words("vision_chart_totals"))
    notes = [sentences.base(area), words("note_date"), words("vision_note_rounding")]
    return area.page("paths", [Charts([chart], 28), table, Text(words.joined(notes), "note")])


def pages(area: Area, settings: Settings) -> Iterator[Page]:
    """Those that go into the totals' parts."""
    if area.members:
        yield _members(area)
    yield _fertility(area, settings.fertility.gap_measure == "births")
    yield _pyramids(area)
    if area.vision.natural and area.vision.social:
        yield _influence(area, settings.vision)
    yield _women(area)
    yield _children(area)
    yield _oldest(area)


def _members(area: Area) -> Page:
    """A group's members on the baseline, and on every path at the end."""
    words, areas, (base, *later) = area.words, [*area.members, area], area.years
    years = [base, *(year for year in later if year % 10 == 0 or year == later[-1])]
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
                *(
                    words("vision_head_path_in", year=y, path=area.label(n))
                    for n, y in last.items()
                ),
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


def _fertility(area: Area, is_from_births: bool) -> Page:
    """The published rates of the prefecture and the nation, and then each path's."""
    words, history = area.words, area.history
    observed = {
        words("vision_observed_in", area=words.region(code)): rates
        for code, rates in history.tfr.items()
    }
    known = sorted({year for rates in observed.values() for year in rates})
    years = sorted({*(year for year in known if year % 5 == 0), *known[-5:], *area.years})
    paths = {
        name: {year: path.tfr[year] for year in area.years if year in path.tfr}
        for name, path in area.vision.paths.items()
        if name not in ("balanced", "closed", "goal_migrants")  # they repeat another's
    }
    series = [*observed.values(), *paths.values()]
    table = PageTable(
        [[words("year"), *observed, *map(area.label, paths)]],
        [[year, *(rates.get(year) for rates in series)] for year in years],
        TWO_DECIMALS,
    )
    looks = dict(zip(area.paths, area.lines(0), strict=True))
    strokes = [
        Line(0, name, drawings.GREY if code == NATION else DARK, marker="circle")
        for code, name in zip(history.tfr, observed, strict=True)
    ] + [looks[name] for name in paths]
    lines = [line._replace(column=column) for column, line in enumerate(strokes, 1)]
    chart = Charts([partial(drawings.rates, table, lines, words("vision_section_tfr"))], 20)
    notes = [words("vision_note_tfr"), *[words("vision_note_tfr_estimate")] * area.is_of_towns]
    joins = sentences.births_at_the_join(area), sentences.tfr_at_the_join(area, is_from_births)
    leads = [Text(words.joined(says), "lead") for says in joins if says]
    return area.page("tfr", [*leads, chart, table, Text(words.joined(notes), "note")])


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
    note = Text(words("vision_note_pyramid"), "note")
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
        says = words(f"vision_says_{key}", tfr=usual.tfr, by=usual.year, **influence._asdict())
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

"""The first page, which stands alone."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from suikei.publish import drawings
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import ONE_DECIMAL, WHOLE, PageTable
from suikei.publish.vision import future, migration, official, sentences
from suikei.publish.vision.area import BASELINE, GOAL_PATHS, OFFICIAL, Area

_IN_TEN_THOUSANDS_FROM = 100_000


def page(area: Area, totals: PageTable, chosen: Sequence[str] | None) -> Page:
    """`totals` is the table of `future.totals`, on another page. `chosen` is `vision.chart`."""
    words = area.words
    says = sentences.headline(area)
    blocks: list[Block] = [Text(words.joined(says), "lead")]
    if goal := area.vision.goal:
        says = [*sentences.goal(words, goal), *sentences.against_goal(area, goal)]
        blocks.append(Text(words.joined(says), "lead"))
    usual = [name for name in [*area.paths, OFFICIAL] if name not in GOAL_PATHS]
    lines = future.lines_of(area, usual if chosen is None else chosen)
    topics = {
        "migration": [*migration.findings(area), *migration.source(area)],
        "foreigners": migration.foreigners(area),
        "official": official.findings(area),
    }
    notes = [sentences.base(area), sentences.on_range(area), words("vision_note_front")]
    figures, unit = _key_figures(area)
    blocks += [
        *(
            Text(caveat, "notice")
            for caveat in [*sentences.caveats(area), *migration.reversal(area)]
        ),
        Charts([partial(drawings.trend, totals, lines, words("vision_chart_totals"))], 22),
        Text(unit, "unit"),
        figures,
        Text(words("vision_section_reading"), "section"),
        *(
            Text(words.joined(says), term=words(f"vision_topic_{topic}"))
            for topic, says in topics.items()
            if says
        ),
        Text(words("assumptions"), "section"),
        *(Text(text, term=name) for name, text in sentences.assumptions(area)),
        Text(""),
        Text(words.joined(notes), "note"),
    ]
    return _titled(area, blocks)


def without_projection(area: Area) -> Page:
    """For an area where nobody lives."""
    words, blocks = area.words, list[Block]()
    blocks += [Text(caveat, "notice") for caveat in sentences.caveats(area)]
    blocks.append(Text(words("vision_instead"), "lead"))
    if area.censuses:
        rows = [[str(year), area.counted(year)] for year in area.censuses]
        table = PageTable([[words("year"), words("vision_census_persons")]], rows)
        line = drawings.Line(1, words("census"), drawings.BLUE)
        blocks += [Charts([partial(drawings.bars, table, [line], words("trend"))]), table]
    return _titled(area, blocks)


def _titled(area: Area, blocks: list[Block]) -> Page:
    title = area.words("vision_title", area=area.name)
    return Page(area.words("vision_sheet_front"), title, blocks, 24, title_look="cover")


def _key_figures(area: Area) -> tuple[PageTable, str]:
    words, (first, *later) = area.words, area.years
    last, goal = later[-1], [area.vision.goal.year] if area.vision.goal else []
    years = sorted({first, *[year for year in later if year % 10 == 0][-4:], *goal, last})
    is_large = words.language == "ja" and area.baseline.count(first) >= _IN_TEN_THOUSANDS_FROM
    unit = 10_000 if is_large else 1
    rows: list[list[Any]] = []
    for name, path in area.paths.items():
        if name in GOAL_PATHS:
            continue
        counts = [path.count(year) / unit if year in path.years else None for year in years]
        now, then = path.count(path.years[0]), path.count(last) if last in path.years else 0
        rates: list[float | None] = (
            [100 * (then / now - 1), 100 * path.count(last, (65, 200)) / then]
            if now and then
            else []
        )
        rows.append([area.label(name), *counts, *(rates or [None, None])])
        if name == BASELINE and area.ranges:
            for i, end in enumerate(("lower", "upper")):
                ends = [area.ranges[y][i] / unit if y in area.ranges else None for y in years]
                rows.append([words(f"vision_range_{end}"), *ends, None, None])
    if published := area.official:
        counts = [round(published[year]) / unit if year in published else None for year in years]
        rows.append([area.official_label, *counts, None, None])
    heads = [
        words("vision_path"),
        *(words("vision_year", year=year) for year in years),
        words("vision_head_change", first=first, last=last),
        words("vision_head_old", year=last),
    ]
    formats = [ONE_DECIMAL if is_large else WHOLE] * len(years) + ["+0.0;-0.0;0.0", ONE_DECIMAL]
    return PageTable([heads], rows, formats), words(
        "in_ten_thousands" if is_large else "in_persons"
    )

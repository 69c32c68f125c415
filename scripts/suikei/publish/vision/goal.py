"""The page on what it takes to meet a goal."""

from functools import partial

from suikei.publish import drawings
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import WHOLE, PageTable
from suikei.publish.vision import future, sentences
from suikei.publish.vision.area import BASELINE, GOAL_PATHS, Area
from suikei.runs.vision import SolvedGoal


def page(area: Area, solved: SolvedGoal, totals: PageTable) -> Page:
    """`totals` is the table of `future.totals`, on another page."""
    words, expected = area.words, area.baseline.count(solved.year)
    gap = round(solved.population) - expected
    blocks: list[Block] = [Text(says, "lead") for says in sentences.goal(words, solved)]
    key = "vision_goal_short" if gap > 0 else "vision_goal_spare"
    blocks.insert(1, Text(words(key, year=solved.year, count=expected, gap=abs(gap)), "lead"))
    if set(GOAL_PATHS) & set(area.paths):
        lines = future.lines_of(area, [BASELINE, *GOAL_PATHS])
        blocks.append(
            Charts([partial(drawings.trend, totals, lines, words("vision_chart_totals"))], 16)
        )
    if not solved.is_met_by_baseline:
        blocks += _trade_off(area, solved)
    return area.page("goal", blocks, 34)


def _trade_off(area: Area, solved: SolvedGoal) -> list[Block]:
    if not solved.trade_off:
        return []
    words, usual = area.words, area.vision.paths[BASELINE].tfr
    baseline = usual[min(usual, key=lambda year: abs(year - solved.tfr_year))]
    years = solved.years[1] - solved.years[0] + 1
    rows = sorted(
        [
            round(baseline if tfr is None else tfr, 2),
            sentences.needed(per_year),
            sentences.needed(per_year) * years,
        ]
        for tfr, per_year in solved.trade_off
    )
    heads = [
        words("vision_head_tfr", year=solved.tfr_year),
        words("vision_head_per_year"),
        words("vision_head_in_all", years=years),
    ]
    table = PageTable([heads], rows, WHOLE, "0.00")
    line = drawings.Line(1, heads[1], drawings.RED, width=2.5, marker="circle")
    chart = partial(drawings.trade_off, table, line, heads[1], heads[0])
    return [
        Text(""),
        Text(words("vision_section_trade_off"), "section"),
        Charts([chart], 16),
        table,
        Text(words("vision_note_trade_off", year=solved.tfr_year, tfr=baseline), "note"),
    ]

"""The baseline beside the official projection: how far apart they are, and since when."""

from functools import partial
from typing import NamedTuple

import numpy as np

from suikei.arrays import ratio
from suikei.methods.gap_parts import split_gap
from suikei.publish import drawings
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import SIGNED, WHOLE, PageTable
from suikei.publish.vision import future, sentences
from suikei.publish.vision.area import BASELINE, Area


class Gap(NamedTuple):
    """In whole persons. The last two add up to the third; None without a figure for our base."""

    ours: int
    official: int
    gap: int
    at_base: int | None  # the gap of the base year, grown or shrunk with the official figures
    later: int | None


def gap_in(area: Area, year: int) -> Gap:
    """A group's parts are the sums of its members'."""
    base, totals = area.baseline.years[0], area.official
    ours, official = area.baseline.count(year), round(totals[year])
    if base not in totals:
        return Gap(ours, official, ours - official, None, None)
    if area.members:
        at_base = sum(gap_in(member, year).at_base or 0 for member in area.members)
    else:
        census_ratio = ratio(
            np.array([area.baseline.count(base)], float), np.round([totals[base]]), 1
        )
        at_base = round(
            split_gap(
                np.array([ours], float), np.array([official], float), census_ratio
            ).census.item()
        )
    return Gap(ours, official, ours - official, at_base, ours - official - at_base)


def findings(area: Area) -> list[str]:
    """Of the last year that both have; or that the official projection lacks the area."""
    words = area.words
    if not area.official:
        key = "vision_no_official_group" if area.members else "vision_no_official"
        return [words(key, area=area.name)] if area.history.is_left_out else []
    base, year = area.baseline.years[0], max(area.official)
    gap = gap_in(area, year)

    def more_or_fewer(count: int) -> str:
        return words("vision_gap_fewer" if count < 0 else "vision_gap_more", count=abs(count))

    official = sentences.persons(words, gap.official)
    says = [
        words(
            "vision_gap",
            year=year,
            name=area.official_label,
            official=official,
            gap=more_or_fewer(gap.gap),
        )
    ]
    if gap.at_base is not None and gap.later is not None and (then := gap_in(area, base).gap):
        says.append(
            words(
                "vision_gap_parts",
                base=base,
                year=year,
                then=more_or_fewer(then),
                at_base=sentences.higher_or_lower(words, gap.at_base),
                later=sentences.higher_or_lower(words, gap.later),
            )
        )
    return says


def page(area: Area, totals: PageTable) -> Page:
    """`totals` is the table of `future.totals`, on another page."""
    words, base = area.words, area.baseline.years[0]
    is_split = base in area.official
    heads = [words("year"), area.label(BASELINE), area.official_label, words("vision_head_gap")]
    heads += [
        words(f"vision_head_gap_{part}", base=base) for part in ("at_base", "later") if is_split
    ]
    rows = [[year, *gap_in(area, year)][: len(heads)] for year in area.official]
    lines = future.lines_of(area, [BASELINE, "official"])
    notes = [words("vision_note_gap", base=base)] * is_split + [sentences.base(area)]
    blocks: list[Block] = [
        Text(words.joined(findings(area)), "lead"),
        Charts([partial(drawings.trend, totals, lines, words("vision_chart_totals"))], 22),
        Text(words("in_persons"), "unit"),
        PageTable([heads], rows, [WHOLE, WHOLE, *[SIGNED] * (len(heads) - 3)]),
        Text(words.joined(notes), "note"),
    ]
    return area.page("official", blocks)

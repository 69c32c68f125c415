"""The ranges as tables and fan charts, and the sentences that say how far to trust them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.evaluation.trajectories.ranges import ENDS, OLD_SHARE
from suikei.methods.age_groups import AGE_GROUPS
from suikei.publish import drawings, parts
from suikei.publish.figures import Figures
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, WHOLE, Table
from suikei.tables.metadata import IntervalsMetadata
from suikei.tables.tidy import TOTAL, to_array

FANS = (TOTAL, "0-14", "15-64", "65+", OLD_SHARE)
_VARIED = ("fertility", "mortality", "international", "migration")
_FAN = ("lower_95", "lower", "upper", "upper_95")


def statement(intervals: pd.DataFrame, words: Words) -> str:
    """What the ranges are, and how far ahead they have been tested."""
    made = IntervalsMetadata.of(intervals)
    if made.withheld:
        return words(f"note_no_ranges_{made.withheld}")
    if not made.trajectories and made.tested_years:
        last = words.year(made.start + made.tested_years)
        return words("note_town_ranges", years=made.tested_years, last=last)
    if not made.trajectories:
        last = intervals["year"].max()
        return "" if intervals.empty else words("note_intervals", last=words.year(int(last)))
    varied = [words(f"varied_{name}") for name in _VARIED if made.varied.get(name)]
    how = words("note_trajectories", count=made.trajectories, varied=words.with_commas(varied))
    tested_to = words.year(made.start + made.tested_years)
    return words.joined([how, words("note_tested", years=made.tested_years, last=tested_to)])


def fan(figures: Figures, intervals: pd.DataFrame, group: str) -> Array:
    """(5, year, area): the projection, and then its ends from the lowest to the highest. The whole
    is the first area. An end that does not exist is NaN."""
    areas = [figures.whole, *figures.regions]
    if group == OLD_SHARE:
        projected = 100 * ratio(figures.aged(*AGE_GROUPS["65+"]), figures.aged())
    else:
        projected = figures.aged(*AGE_GROUPS.get(group, ()))
    projected = projected[:, : len(areas)]
    rows, axes = intervals[intervals["group"] == group], {"year": figures.years, "region": areas}
    ends = [
        to_array(rows, end, axes, np.nan) if end in rows else np.nan * projected for end in _FAN
    ]
    is_known = np.less_equal(figures.years, IntervalsMetadata.of(intervals).start)
    values = np.where(is_known[:, None], projected, [projected, *ends])
    return values.round(2 if group == OLD_SHARE else 0)


def tables(figures: Figures, intervals: pd.DataFrame | None, words: Words) -> list[Table]:
    """None, unless a published year has a range."""
    if intervals is None or not (years := sorted(set(figures.years) & set(intervals["year"]))):
        return []
    regions, groups = set(intervals["region"]), set(intervals["group"])
    areas = [code for code in (figures.whole, *figures.regions) if code in regions]
    if not areas:
        return []
    levels = [level for level, ends in ENDS.items() if ends[0] in intervals]
    note = statement(intervals, words)

    def table(key: str, blocks: dict[str, tuple[str, int]], first_head: str, unit: str) -> Table:
        """Each block of rows has a name, and is one group at one level."""
        axes = {"region": areas, "year": years}
        ends = [
            [
                to_array(intervals[intervals["group"] == group], end, axes, np.nan)
                for end in ENDS[level]
            ]
            for group, level in blocks.values()
        ]
        sides = [[name, *area] for name in blocks for area in parts.areas(words, areas)]
        values: Array = np.moveaxis(np.array(ends), 1, -1).reshape(len(sides), -1)
        side_heads = [words(first_head), words("code"), words("region")]
        heads = [
            [*side_heads, *np.repeat([words.year(year) for year in years], 2).tolist()],
            [*side_heads, *[words("lower"), words("upper")] * len(years)],
        ]
        shown = ONE_DECIMAL
        if unit == "in_persons":
            values, shown = values.round(), WHOLE
        starts = range(0, len(sides), len(areas))
        strong = set(starts if figures.whole in areas else ())
        sheet = parts.table(words, key, heads, sides, values, shown, unit)
        if groups == {TOTAL} and figures.whole not in areas:
            sheet = replace(sheet, title=words("title_town_ranges"))
        return replace(sheet, notes=[note], strong=strong, breaks=starts[1:])

    ages = {words("all_ages"): TOTAL} | {words(name): name for name in AGE_GROUPS if name in groups}
    sheets = [
        table(f"ranges_{level}", {n: (g, level) for n, g in ages.items()}, "age", "in_persons")
        for level in levels
    ]
    if OLD_SHARE in groups:
        by_level = {words(f"range_{level}"): (OLD_SHARE, level) for level in levels}
        sheets.append(table("ranges_share", by_level, "range", "in_percent"))
    if figures.whole in areas:
        sheets += [_fan(figures, intervals, group, words) for group in FANS if group in groups]
    return sheets


def name_of(group: str, words: Words) -> str:
    """Of a group that has a range."""
    return words("sheet_population" if group == TOTAL else group)


def _fan(figures: Figures, intervals: pd.DataFrame, group: str, words: Words) -> Table:
    """The whole's. The chart stacks the widths of the bands on the lowest end."""
    values = fan(figures, intervals, group)[..., 0]
    name, whole = name_of(group, words), words.region(figures.whole)
    inner, outer, lower, upper = map(words, ("range_80", "range_95", "lower", "upper"))
    year, projected, band = map(words, ("year", "projected_value", "band_widths"))
    heads = [
        [year, projected, outer, inner, inner, outer, band, band, band],
        [year, projected, lower, lower, upper, upper, lower, inner, upper],
    ]
    sides, widths = [[str(year)] for year in figures.years], np.diff(values[1:], axis=0)
    shown = (ONE_DECIMAL, "in_percent") if group == OLD_SHARE else (WHOLE, "in_persons")
    cells = np.r_[values, widths].T
    table = parts.table(words, "fan", heads, sides, cells, *shown, name=name, region=whole)
    chart = partial(drawings.fan, names=(projected, inner, outer), title=name)
    return replace(table, notes=[statement(intervals, words)], charts=[chart])

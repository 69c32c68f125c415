"""The baseline as the scenario's own workbooks show it: in whole persons, and with its ranges."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from suikei.assumptions.municipal.shocks import is_evacuated
from suikei.evaluation.town_ranges import PastErrors
from suikei.publish.figures import among_children, in_five_year_ages, in_whole_persons
from suikei.publish.rounding import Whole
from suikei.publish.vision.area import BASELINE, Ranges
from suikei.runs.vision import Vision
from suikei.tables.cube import Cube
from suikei.tables.geography import by_parent, prefecture_of
from suikei.tables.tidy import TOTAL


def published_persons(
    codes: Sequence[str], prefectures: Cube, towns: Cube | None
) -> dict[str, dict[int, Whole]]:
    """(sex, 5-year age), by area and year. An area's rounding depends on its neighbours'."""
    whole, persons = in_whole_persons(prefectures), {}
    towns_of = by_parent(towns.axes["region"]) if towns else {}
    for code in set(map(prefecture_of, codes)):
        prefecture = whole.select(region=[code])
        parts = [(prefecture.axes, prefecture["population"])]
        if towns:
            members = towns.select(region=towns_of[code])
            totals = prefecture.select(year=members.axes["year"])["population"][..., 0]
            people = in_five_year_ages(members["population"], members.axes["age"])[1]
            parts.append((members.axes, among_children(totals, people)))
        for axes, counts in parts:
            for i, area in enumerate(axes["region"]):
                persons[area] = dict(zip(axes["year"], counts[..., i].sum(axis=1), strict=True))
    return persons


def published_ranges(intervals: pd.DataFrame | None, code: str) -> Ranges:
    """Empty for a town, and where ranges are off or withheld."""
    if intervals is None or intervals.empty:
        return {}
    rows = intervals[(intervals["region"] == code) & (intervals["group"] == TOTAL)]
    ends = zip(rows["lower"].round(), rows["upper"].round(), strict=True)
    return dict(zip(rows["year"], ends, strict=True))


def ranges_of_town(vision: Vision, past: PastErrors) -> Ranges:
    """As in the towns' workbooks, which a run need not write."""
    path = vision.paths[BASELINE]
    base, *years = path.years
    lower, upper = past.ends(path.people[1:].sum(axis=(1, 2)), np.subtract(years, base))
    return {
        year: (round(low), round(high))
        for year, low, high in zip(years, lower, upper, strict=True)
        if not (is_evacuated(vision.caveats) or np.isnan(low))
    }

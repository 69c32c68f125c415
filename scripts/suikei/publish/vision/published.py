"""The baseline as the scenario's own workbooks show it: in whole persons, and with its ranges."""

from collections.abc import Sequence

import pandas as pd

from suikei.publish.figures import among_children, in_five_year_ages, in_whole_persons
from suikei.publish.rounding import Whole
from suikei.publish.vision.area import Ranges
from suikei.tables.cube import Cube
from suikei.tables.tidy import TOTAL


def published_persons(
    codes: Sequence[str], prefectures: Cube, towns: Cube | None
) -> dict[str, dict[int, Whole]]:
    """(sex, 5-year age), by area and year. An area's rounding depends on its neighbours'."""
    whole, persons = in_whole_persons(prefectures), {}
    for code in {code[:2] for code in codes}:
        own = whole.select(region=[code])
        parts = [(own.axes, own["population"])]
        if towns:
            members = towns.select(region=[t for t in towns.axes["region"] if t.startswith(code)])
            totals = own.select(year=members.axes["year"])["population"][..., 0]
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

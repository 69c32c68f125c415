"""Japan's headship rates by sex and age, and their trend."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.households.agreement import warn_of_heads
from suikei.assumptions.households.counted import (
    Census,
    counts_in,
    heads_in,
    name_unused,
    people_in,
    require_own_heads,
)
from suikei.assumptions.population import Population
from suikei.methods import headship
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import nation
from suikei.sources.household_figures import Shipped
from suikei.tables.geography import NATION, PREFECTURES
from suikei.tables.tidy import Inputs, source_of

TREND_YEARS = 10
_PEOPLE_OF_JAPAN = 115e6, 130e6  # the shipped figures are of no other country


class Pattern(NamedTuple):
    odds: Mapping[int, Array]  # at the censuses that counted heads
    counts: Mapping[int, Array]  # (measure, 1) at those, if the people are Japan's
    trend: Array | None  # a year's change in the odds

    def at(self, year: int) -> Array:
        """The nearest census's odds, carried to that year."""
        nearest = min(self.odds, key=lambda census: abs(census - year))
        return self.odds[nearest] + (year - nearest) * (0 if self.trend is None else self.trend)


def census_years_to(year: int) -> range:
    """Those that can bear on a projection from that year."""
    return range(year - 2 * TREND_YEARS, year + 1, CENSUS_INTERVAL)


def trend_span(years: list[int]) -> tuple[int, int] | None:
    """The last of those years, and the earliest within the ten before it."""
    recent = [year for year in years if year >= years[-1] - TREND_YEARS]
    return (recent[0], recent[-1]) if recent[1:] else None


def is_of_japan(people: Array) -> bool:
    return bool(_PEOPLE_OF_JAPAN[0] < people.sum() < _PEOPLE_OF_JAPAN[1])


def pattern(inputs: Inputs, shipped: Shipped, base: Population) -> Pattern:
    """The user's heads replace the shipped ones; and their trend too, if they have one."""
    people = {
        year: found
        for year in census_years_to(base.year)
        if (found := _people(inputs, shipped, year, base)) is not None
    }
    usual = _pattern(shipped.heads, people, inputs, shipped)
    own = _pattern(inputs.get("household_heads"), people, inputs, shipped, usual)
    name_unused(inputs.get("household_heads"), [NATION], own.odds, base.year - TREND_YEARS)
    if not own.odds:
        return usual
    trend = usual.trend if own.trend is None else own.trend
    return Pattern(own.odds, {**usual.counts, **own.counts}, trend)


def _people(inputs: Inputs, shipped: Shipped, year: int, base: Population) -> Array | None:
    like = replace(base, regions=PREFECTURES, counts=nation(base.counts))
    for role in (role for role in ("census", "history") if role in inputs):
        found = people_in({role: inputs[role]}, year, like)
        if found is not None and is_of_japan(found):
            return nation(found)
    if (rows := shipped.people[shipped.people["year"] == year]).empty:
        return None
    by_sex = 1000.0 * rows[["males_thousands", "females_thousands"]].to_numpy().T[..., None]
    return regroup(by_sex, rows["age"].tolist(), headship.AGES)


def _pattern(
    table: pd.DataFrame | None,
    people: Mapping[int, Array],
    inputs: Inputs,
    shipped: Shipped,
    usual: Pattern | None = None,
) -> Pattern:
    """Heads of unknown age are in the counts, so the rates that are fitted to those hold them."""
    odds: dict[int, Array] = {}
    counts = {}
    tables = [inputs.get("household_counts"), inputs.get("history"), shipped.counts]
    for year, own in people.items():
        before = usual.at(year) if usual and usual.odds else odds[max(odds)] if odds else None
        like = np.ones((2, *own.shape)) if before is None else headship.heads_of(before, own)
        heads = heads_in(table, year, [NATION], inputs, like)
        if not np.isnan(heads).any():
            census = Census.of(own, counts_in(tables, year, [NATION], inputs), heads)
            if usual:
                require_own_heads(census, year, [NATION], inputs)
                if usual.odds:
                    warn_of_heads(census, usual.at(year), year, [NATION], source_of(table))
            counts[year] = census.counts
            odds[year] = headship.odds_of_counted(heads, own, counts[year])
    span = trend_span(list(odds))
    trend = (odds[span[1]] - odds[span[0]]) / (span[1] - span[0]) if span else None
    return Pattern(odds, counts, trend)

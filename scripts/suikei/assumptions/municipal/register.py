"""Each town's growth beyond its prefecture's, as the resident register shows it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.municipal.censuses import present_codes
from suikei.assumptions.stocks import years_from_october
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.tables.tidy import TOTAL, Inputs, labels

_LARGEST_YEARLY_CHANGE = 0.1  # a larger one is a change of boundaries, or an evacuation
_RECENT_YEARS = 2
# Weights, chosen on 2015-20. Of the register's gap to the censuses in the period before the base:
_AGAINST_CENSUS_NOISE = 0.3
# Of its last two years' gap to that period; and of its pace since the base, for the years to come:
_OF_RECENT_PACE, _OF_PACE_SINCE = 0.3, 0.4


class Register(NamedTuple):
    dates: Array  # in years, with 1 October as the whole one
    logs: Array  # (date, town): the logarithm of its growth since the first date; NaN if unknown
    people: Array  # (date, town)

    def of(self, towns: list[int]) -> "Register":
        return Register(self.dates, self.logs[:, towns], self.people[:, towns])

    def growth(self, start: float, end: float) -> Array:
        at = np.array([np.interp([start, end], self.dates, row) for row in np.eye(len(self.dates))])
        return np.diff(at.T @ self.logs, axis=0)[0]

    def years_since(self, year: int) -> float:
        """How much of the five years after a census it covers."""
        return float(np.clip(self.dates[-1] - year, 0, CENSUS_INTERVAL) * (self.dates[0] <= year))


def read_register(inputs: Inputs, codes: list[str]) -> Register | None:
    """Between two dates that both have foreigners, everyone's growth; else that of the Japanese."""
    if "municipal_register" not in inputs:
        return None
    table = inputs["municipal_register"]
    present = present_codes(labels(table, "region"), inputs.get("municipal_changes"))
    keys = [
        years_from_october(table, "municipal_register").rename("date"),
        table["nationality"]
        if "nationality" in table
        else pd.Series(TOTAL, table.index, name="nationality"),
        table["region"],
    ]
    counts = table["population"].groupby(keys, observed=True).sum().unstack("region")
    counts = (
        counts.T.groupby(counts.columns.astype(str).map(present))
        .sum(min_count=1)
        .T.reindex(columns=codes)
    )
    dates = counts.index.unique("date")
    if len(dates) < 2:
        return None

    def of(nationality: str) -> Array:
        return counts.reindex(pd.MultiIndex.from_product([dates, [nationality]])).to_numpy()

    japanese = of("japanese")
    everyone = np.where(np.isnan(of(TOTAL)), japanese + of("foreign"), of(TOTAL))
    with np.errstate(divide="ignore", invalid="ignore"):
        steps, of_japanese = (np.diff(np.log(people), axis=0) for people in (everyone, japanese))
    steps = np.where(np.isnan(steps), of_japanese, steps)
    steps = np.where(np.abs(steps) < _LARGEST_YEARLY_CHANGE, steps, np.nan)
    # A year that cannot be used goes at the pace of the town's others.
    known = np.isfinite(steps)
    steps = np.where(known, steps, ratio(np.nansum(steps, axis=0), known.sum(axis=0), np.nan))
    index = np.concatenate([np.zeros((1, len(codes))), steps.cumsum(axis=0)])
    return Register(dates.to_numpy(float), index, np.where(np.isnan(everyone), japanese, everyone))


def beyond_the_model(
    register: Register, year: int, before: Array, now: Array, modelled: Array, is_usable: Array
) -> Array:
    """(town,): the logarithm of the growth to add to the `modelled` totals five years on.

    `before` and `now` are the last two censuses' totals. Only towns with `is_usable` change.
    """

    def relative(growth: Array) -> Array:
        is_known = is_usable & np.isfinite(growth)
        growth = np.where(is_known, growth, 0)
        return (growth - ratio(growth @ now, is_known @ now)) * is_known

    def between(start: Array, end: Array) -> Array:
        return relative(np.log(ratio(end, start, 1) + 1e-12))

    registered = register.people[np.abs(register.dates - year).argmin()]
    # Where many are registered but few live there, or the reverse, the register is of other people.
    is_usable = (
        is_usable & np.isfinite(register.logs[-1]) & (np.abs(ratio(registered, now) - 1) < 0.4)
    )
    more = np.zeros_like(now)
    if register.dates[0] <= year - CENSUS_INTERVAL + 0.5 and register.dates[-1] >= year - 1:
        last = min(register.dates[-1], year)
        period = relative(register.growth(last - CENSUS_INTERVAL, last))
        recent = (
            relative(register.growth(last - _RECENT_YEARS, last)) * CENSUS_INTERVAL / _RECENT_YEARS
        )
        more += _AGAINST_CENSUS_NOISE * (period - between(before, now)) + _OF_RECENT_PACE * (
            recent - period
        )
    if years := register.years_since(year):
        done, expected = years / CENSUS_INTERVAL, between(now, modelled) + more
        surprise = relative(register.growth(year, year + years)) - done * expected
        more += surprise * (1 + _OF_PACE_SINCE * min(years / _RECENT_YEARS, 1) * (1 - done) / done)
    return more

"""Each town's growth beyond its prefecture's, as the resident register shows it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.municipal.censuses import present_codes
from suikei.assumptions.municipal.register_checks import warn_of_unaccounted
from suikei.assumptions.stocks import years_from_october
from suikei.language import _, listed
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import warn
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs, labels, town_names

_LARGEST_YEARLY_CHANGE = 0.1  # a larger one is a change of boundaries, or an evacuation
_RECENT_YEARS = 2
ARRIVING = ["in_migrants", "immigrants", "other_additions"]
LEAVING = ["out_migrants", "emigrants", "other_removals"]
_GAINS, _LOSSES = ["births", *ARRIVING], ["deaths", *LEAVING]
_OCTOBER = 0.76  # added to a date, it gives the calendar year
# A break in level is a change that misses the town's usual pace by this many times its usual miss;
_USUAL_MISSES = 5
# and by this much, where another series is joined on; or within the register, of a town this large.
_LEAST_AT_JOIN, _LEAST_WITHIN, _FEWEST_PEOPLE = 0.005, 0.02, 10_000
# Weights, chosen on 2015-20. Of the register's gap to the censuses in the period before the base:
_AGAINST_CENSUS_NOISE = 0.3
# Of its last two years' gap to that period; and of its pace since the base, for the years to come:
_OF_RECENT_PACE, _OF_PACE_SINCE = 0.3, 0.4


class Growth(NamedTuple):
    dates: Array  # in years, with 1 October as the whole one
    logs: Array  # (date, town): the logarithm of its growth since the first date; NaN if unknown
    people: Array  # (date, town); NaN on a date that only other towns have

    def of(self, towns: list[int]) -> "Growth":
        """Without the dates that only other towns have."""
        is_given = np.isfinite(self.people[:, towns]).any(axis=1)
        kept = is_given | (is_given.sum() < 2)
        return Growth(self.dates[kept], self.logs[kept][:, towns], self.people[kept][:, towns])

    def people_near(self, date: float) -> Array:
        """(town,): each one's own count that is nearest to that date."""
        gaps = np.where(np.isfinite(self.people), np.abs(self.dates - date)[:, None], np.inf)
        return np.take_along_axis(self.people, gaps.argmin(axis=0)[None], axis=0)[0]

    def until(self, date: float, growth: Array) -> "Growth":
        """With one more date, unless it has that already."""
        if date < self.dates[-1] + 0.01:
            return self
        logs, people = self.logs[-1] + growth, self.people_near(date) * np.exp(growth)
        return Growth(
            np.r_[self.dates, date], np.r_[self.logs, [logs]], np.r_[self.people, [people]]
        )

    def growth(self, start: float, end: float) -> Array:
        at = np.array([np.interp([start, end], self.dates, row) for row in np.eye(len(self.dates))])
        return np.diff(at.T @ self.logs, axis=0)[0]

    def years_since(self, year: int) -> float:
        """How much of the five years after a census it covers."""
        return float(np.clip(self.dates[-1] - year, 0, CENSUS_INTERVAL) * (self.dates[0] <= year))


def read_growth(inputs: Inputs, codes: list[str], census_year: float = np.inf) -> Growth | None:
    """Between two dates that both have foreigners, everyone's growth; else that of the Japanese.

    A break in level is left out where a few towns' own series are joined on. Elsewhere it may be a
    disaster, so it is kept, and warned of if it came after the census.
    """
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
    people, years = np.where(np.isnan(everyone), japanese, everyone), dates.to_numpy(float)
    warn_of_unaccounted(inputs, codes, years, everyone, yearly_changes(inputs, codes))
    is_given, spans = np.isfinite(people), np.diff(years)[:, None]
    steps, of_japanese = (_steps(each, years, is_given) for each in (everyone, japanese))
    steps = np.where(np.isnan(steps), of_japanese, steps)
    steps = np.where(np.abs(steps) < _LARGEST_YEARLY_CHANGE, steps, np.nan)

    misses = np.abs(steps - spans * _median(steps / spans))
    is_unusual = misses > _USUAL_MISSES * _median(misses)
    is_join = _joins(is_given)
    is_left_out = is_unusual & is_join & (misses > _LEAST_AT_JOIN)
    is_doubtful = is_unusual & ~is_join & (misses > _LEAST_WITHIN) & (people[1:] > _FEWEST_PEOPLE)
    is_doubtful &= years[1:, None] > census_year
    _warn_of_breaks(inputs, codes, years, steps, is_left_out, is_doubtful)

    # A time that cannot be used goes at the pace of the town's others.
    known = np.isfinite(steps) & ~is_left_out
    pace = ratio(np.where(known, steps, 0).sum(axis=0), (known * spans).sum(axis=0), np.nan)
    index = np.where(known, steps, spans * pace).cumsum(axis=0)
    return Growth(years, np.concatenate([np.zeros((1, len(codes))), index]), people)


def carried_on(register: Growth, changes: dict[int, Array]) -> Growth:
    """Past its last count, by its towns' `yearly_changes`. Other years go at the usual pace."""
    pace = register.logs[-1] / (register.dates[-1] - register.dates[0])
    for year, change in changes.items():
        if (first := year - 0.75) > register.dates[-1] - 0.01:  # 1 January
            register = register.until(first, pace * (first - register.dates[-1]))
            growth = np.log1p(np.maximum(ratio(change, register.people_near(first), np.nan), -0.99))
            register = register.until(first + 1, np.where(np.isnan(growth), pace, growth))
    return register


def yearly_changes(inputs: Inputs, codes: list[str]) -> dict[int, Array]:
    """By calendar year, what all residents' births, deaths and moves add up to."""
    table = inputs.get("municipal_flows")
    if table is None or not {"nationality", *_GAINS[:2], *_LOSSES[:2]} <= set(table):
        return {}
    table = table.dropna(subset=[*_GAINS[:2], *_LOSSES[:2]])
    present = present_codes(labels(table, "region"), inputs.get("municipal_changes"))
    change = table.filter(_GAINS).sum(axis=1) - table.filter(_LOSSES).sum(axis=1)
    keys = [
        table["year"],
        table["region"].astype(str).map(present),
        table["nationality"].astype(str),
    ]
    wide = change.groupby(keys).sum().unstack().reindex(columns=[TOTAL, *NATIONALITIES])
    everyone = wide[TOTAL].fillna(wide["japanese"] + wide["foreign"]).dropna()
    return {
        year: everyone[year].reindex(codes).to_numpy() for year in everyone.index.unique("year")
    }


def _steps(people: Array, years: Array, is_given: Array) -> Array:
    """The logarithm of growth from date to date, in a straight line over other towns' dates."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = pd.DataFrame(np.log(people), years).replace(-np.inf, np.nan)
    filled = logs.interpolate("index", limit_area="inside")
    return np.diff(np.where(is_given, logs, filled), axis=0)


def _median(values: Array) -> Array:
    """Over the dates that each town has."""
    return pd.DataFrame(values).median().to_numpy()


def _joins(is_given: Array) -> Array:
    """(step, town): whether it leads from the register of all towns to a series of few, or back."""
    is_of_few = is_given.sum(axis=1) <= is_given.any(axis=0).sum() / 2
    is_own = pd.DataFrame(np.where(is_given, is_of_few[:, None], np.nan))
    before, after = is_own.ffill().to_numpy()[:-1], is_own.bfill().to_numpy()[1:]
    return before + after == 1


def _warn_of_breaks(
    inputs: Inputs,
    codes: list[str],
    years: Array,
    steps: Array,
    is_left_out: Array,
    is_doubtful: Array,
) -> None:
    names = town_names(inputs["municipal_census"]) if "municipal_census" in inputs else {}
    for i in np.flatnonzero((is_left_out | is_doubtful).any(axis=0)):
        breaks = np.flatnonzero(is_left_out[:, i] | is_doubtful[:, i])
        cure = (
            _(
                "Another series is joined on there, so that change is left out. Check that both "
                "count the same people."
            )
            if is_left_out[breaks, i].all()
            else _(
                "The projection carries that on. If the figures are of two series, such as the "
                "register and an estimate, keep one."
            )
        )
        warn(
            "register_break",
            "inputs.municipal_register: {town} changes by {changes}, unlike its other years. "
            "{cure}",
            regions=[codes[i]],
            town=f"{names.get(codes[i], '')} ({codes[i]})",
            changes=listed(
                f"{np.expm1(steps[j, i]):+.1%} ({int(years[j + 1] + _OCTOBER)})" for j in breaks
            ),
            cure=cure,
        )


def beyond_the_model(
    register: Growth, year: int, before: Array, now: Array, modelled: Array, is_usable: Array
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

    registered = register.people_near(year)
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

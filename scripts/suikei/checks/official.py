"""An official projection's own course: it starts from a census's count, and goes on smoothly."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import warn
from suikei.sources.credits import IPSS_BASE
from suikei.tables.places import label_of

_UNITS = (1, 10, 100, 1000, 10_000)  # to which a table may be rounded
_FEWEST_UNITS = 50  # a smaller figure matches another by chance
_SAME_COUNT, _ROUNDED_FROM_OURS = 0.002, 0.025
# A town's first projected total is this far from our base at most, beyond chance, unless flooded.
_FROM_THE_BASE, _BY_CHANCE = 0.07, 4
# By how much five years' growth can differ from that of the five before. IPSS's first period
# carries on what was last observed, and its second may still fade from that.
_SECOND_BEND, _LATER_BENDS = 0.06, 0.025


def check_course(
    source: str,
    totals: pd.DataFrame,
    census_of: Callable[[int], pd.Series],
    base: pd.DataFrame | None = None,
) -> None:
    """`totals` and our own `base` are by (year, area). `census_of` gives a year's by area."""
    first = int(totals.index[0])
    start = totals.loc[first]
    rounding = max(unit for unit in _UNITS if unit == 1 or not (totals % unit).any(axis=None))
    counted = census_of(first).reindex(start.index)
    ours = counted if base is None else counted.fillna(base.reindex([first]).iloc[0])
    for year in (first - CENSUS_INTERVAL, first + CENSUS_INTERVAL):
        is_copy = (start - census_of(year).reindex(start.index)).abs() <= rounding / 2
        # A rounded figure may match by chance, so it must also be far from its own year's.
        is_own = (start - ours).abs() <= (rounding > 1) * (rounding + _ROUNDED_FROM_OURS * ours)
        if (is_copy := is_copy & ~is_own & (start > _FEWEST_UNITS * rounding)).any():
            _warn_of_shift(source, first, year, start[is_copy])
            return
    if first <= IPSS_BASE:
        is_off = (start - counted).abs() > _SAME_COUNT * start + rounding / 2
        _warn_of_start(source, first, start[is_off], counted[is_off])
    else:
        is_far = (start - ours).abs() > _FROM_THE_BASE * ours + _BY_CHANCE * ours**0.5 + rounding
        _warn_of_base(source, first, start[is_far], ours[is_far])
    _check_bends(source, totals.where(totals > 0), rounding)


def _check_bends(source: str, totals: pd.DataFrame, rounding: int) -> None:
    years, people = totals.index.to_numpy(int), totals.to_numpy(float)
    spans = np.maximum(np.diff(years), CENSUS_INTERVAL)[:, None]
    growth = np.diff(np.log(people), axis=0) * CENSUS_INTERVAL / spans
    since = years[1:-1, None] - years[0]
    usual = np.select(
        [since <= CENSUS_INTERVAL, since <= 2 * CENSUS_INTERVAL],
        [np.inf, _SECOND_BEND],
        _LATER_BENDS,
    )
    usual = usual + people[1:-1] ** -0.5 + 2 * rounding / people[1:-1]
    beyond = np.nan_to_num(np.abs(np.diff(growth, axis=0)) - usual, nan=-1)
    if (beyond > 0).any():
        step, area = np.unravel_index(beyond.argmax(), beyond.shape)
        before, after = np.expm1(growth[step : step + 2, area])
        _warn(
            _(
                "{source}: {area} changes by {before:+.1%} in the five years to {year}, and by "
                "{after:+.1%} in the next five. Official projections run smoothly: check the "
                "figures around that year, and that all are of one edition.",
                source=source,
                area=label_of("region", totals.columns[area]),
                before=before,
                year=years[step + 1],
                after=after,
            ),
            totals.columns[(beyond > 0).any(axis=0)],
        )


def _warn_of_shift(source: str, first: int, census_year: int, given: pd.Series) -> None:
    text = _(
        "{source}: the figure of {area} for {year}, {given:,.0f}, is its census of {census_year}. "
        "The years seem to be shifted: put each figure under its own year.",
        source=source,
        area=label_of("region", given.index[0]),
        year=first,
        given=given.iloc[0],
        census_year=census_year,
    )
    _warn(text, given.index)


def _warn_of_start(source: str, year: int, given: pd.Series, counted: pd.Series) -> None:
    for area in (given / counted - 1).abs().nlargest(1).index:
        text = _(
            "{source}: {area} starts with {given:,.0f} in {year}, but its census has "
            "{counted:,.0f}. An official projection starts from a census: check the area, the "
            "years and the edition, and keep the base year's figure in the table.",
            source=source,
            area=label_of("region", area),
            given=given[area],
            year=year,
            counted=counted[area],
        )
        _warn(text, given.index)


def _warn_of_base(source: str, year: int, given: pd.Series, ours: pd.Series) -> None:
    for area in (given / ours - 1).abs().nlargest(1).index:
        text = _(
            "{source}: {area} starts with {given:,.0f} in {year}, but our base has {ours:,.0f}. "
            "Check the area and the years, and keep the base year's figure in the table.",
            source=source,
            area=label_of("region", area),
            given=given[area],
            year=year,
            ours=ours[area],
        )
        _warn(text, given.index)


def _warn(text: str, areas: pd.Index) -> None:
    if others := len(areas) - 1:
        text = _("{text} The same holds for {others:,} more areas.", text=text, others=others)
    warn("shown_table", text, areas)

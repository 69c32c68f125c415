"""Tables that are only shown beside the projection, against the censuses."""

from collections.abc import Callable, Collection
from functools import cache

import numpy as np
import pandas as pd

from suikei.assumptions import observed
from suikei.assumptions.municipal.censuses import tables_by_year
from suikei.checks.official import check_course
from suikei.checks.ranges import Judge, Range
from suikei.language import _
from suikei.tables.geography import NATION, PREFECTURES, is_town
from suikei.tables.tidy import NO_AGE, TOTAL, Inputs, labels, source_of

_FEWEST = 300  # people, below whom a town's ratios are chance
_UNITS = {3: "千人", 4: "万人"}
# How far a projection may be from a census, as a logarithm: at once, and more with each year.
_OF_PREFECTURES = {"usual": (0.03, 0.01), "possible": (0.1, 0.02)}
_OF_TOWNS = {"usual": (0.1, 0.05), "possible": (1.0, 0.05)}
_ALL_ROWS = _("Check the codes, the years and the unit.")
_STEP = Range(
    "shown_table",
    _("a projected total over the one before it"),
    (0.5, 1.5),
    (0.3, 3),
    _ALL_ROWS,
)
_EVENTS = {
    "births": (0.0005, 0.03),
    "deaths": (0.002, 0.08),
    "in_migrants": (0.003, 0.4),
    "out_migrants": (0.003, 0.4),
}


def check_shown_tables(
    inputs: Inputs,
    judge: Judge,
    areas: Collection[str] | None = None,
    base: pd.DataFrame | None = None,
) -> None:
    """In the rows of those areas, or of all that the inputs have a census of. `base` has our own
    totals of towns, by (year, area)."""
    roles = {"municipal_census", "municipal_history", "municipal_changes"} & set(inputs)
    of_towns = tables_by_year({role: inputs[role] for role in roles})
    counted, census_of = _latest_censuses(inputs, of_towns), _censuses(inputs, of_towns)
    for table in (table for role, table in inputs.items() if role.startswith("official_")):
        totals = _totals(table)
        for are_towns, (year, census) in counted.items():
            shown = [a for a in totals if a in census.index and (areas is None or a in areas)]
            if len(part := totals[shown].dropna(how="all")):
                limits = _OF_TOWNS if are_towns else _OF_PREFECTURES
                _projection(source_of(table), part, year, census[shown], limits, judge)
                if not judge.faults:
                    check_course(source_of(table), part, census_of, base)
    if True in counted and "municipal_flows" in inputs:
        census = counted[True][1]
        _events(inputs["municipal_flows"], census[census.index.isin(areas or census.index)], judge)


def _totals(table: pd.DataFrame) -> pd.DataFrame:
    """Everyone, with a row for each year and a column for each area."""
    rows = observed.rows(table, "population", nationality=TOTAL)
    rows = rows if "region" in rows else rows.assign(region=NATION)
    for key, whole in (("variant", "medium"), ("age", NO_AGE), ("sex", TOTAL)):
        if key in rows:
            is_whole = rows[key] == whole
            cell = [rows["year"], rows["region"]]
            rows = rows[is_whole | ~is_whole.groupby(cell, observed=True).transform("any")]
    totals = rows.groupby(["year", "region"], observed=True)["population"].sum().unstack("region")
    return totals.set_axis(totals.columns.astype(str), axis="columns")


def _censuses(inputs: Inputs, of_towns: dict[int, pd.DataFrame]) -> Callable[[int], pd.Series]:
    """A year's totals of all the areas that have a census in it."""

    @cache
    def census_of(year: int) -> pd.Series:
        totals: dict[str, float] = {}
        for table in (inputs.get("history"), inputs.get("census"), of_towns.get(year)):
            if len(rows := observed.rows(table, "population", year=year, nationality=TOTAL)):
                totals |= _totals(rows).iloc[0].to_dict()
        if set(PREFECTURES) <= set(totals):
            totals[NATION] = sum(totals[code] for code in PREFECTURES)
        return pd.Series(totals, dtype=float)

    return census_of


def _latest_censuses(
    inputs: Inputs, of_towns: dict[int, pd.DataFrame]
) -> dict[bool, tuple[int, pd.Series]]:
    """The year and the totals: of prefectures and the nation, and under True of towns."""
    counted = {}
    for role in (role for role in ("history", "census") if "population" in inputs.get(role, ())):
        totals = _totals(inputs[role]).filter(PREFECTURES).dropna()
        if totals.size:
            census = totals.iloc[-1].copy()
            if len(census) == len(PREFECTURES):
                census[NATION] = census.sum()
            counted[False] = int(totals.index[-1]), census
    for year in sorted(of_towns)[-1:]:
        census = _totals(of_towns[year]).iloc[-1]
        counted[True] = year, census[census > 0]
    return counted


def _projection(
    source: str,
    totals: pd.DataFrame,
    census_year: int,
    census: pd.Series,
    limits: dict[str, tuple[float, float]],
    judge: Judge,
) -> None:
    years, regions = totals.index.tolist(), list(totals)
    year = min(years, key=lambda each: abs(each - census_year))
    over = (totals.loc[year] / census).to_numpy(float)
    span = max(year, census_year) - min(years[0], census_year)
    usual, possible = (
        (np.exp(-at_once - yearly * span), np.exp(at_once + yearly * span))
        for at_once, yearly in limits.values()
    )
    what = _("the projected total over the census of {year}", year=census_year)
    level = Range("shown_table", what, usual, possible, _likely_unit(over), ".4g")
    is_chance = (census < _FEWEST) & (over > 0.1) & (over < 10)
    judge(level, source, np.where(is_chance, 1, over), year=[year], region=regions)
    if not judge.faults:
        steps = (totals / totals.shift()).where(totals.shift() > _FEWEST).to_numpy(float)
        in_five_years = steps[1:] ** (5 / np.maximum(np.diff(years), 5))[:, None]
        judge(_STEP, source, in_five_years, year=years[1:], region=regions)


def _likely_unit(over: np.ndarray) -> str:
    """What to do about figures that are so many times the census's."""
    powers = np.log10(over[over > 0])
    worst = powers[np.abs(powers).argmax()] if powers.size else 0
    if (power := round(worst)) == 0 or abs(worst - power) > 0.15:
        return _ALL_ROWS
    if power > 0:
        return _(
            "The figures seem to be in persons, but were multiplied by {factor:,}. Correct the "
            "unit that the file or the settings state.",
            factor=10**power,
        )
    if -power in _UNITS:
        return _(
            "The figures seem to be in {unit}. State `unit: {unit}` beside the file's path.",
            unit=_UNITS[-power],
        )
    return _("The figures seem to be 1/{factor:,} of persons. Check the unit.", factor=10**-power)


def _events(table: pd.DataFrame, census: pd.Series, judge: Judge) -> None:
    """The middle town's, year by year: a single one may have had a disaster."""
    towns = [code for code in labels(table, "region") if is_town(code) and code in census.index]
    for measure, bounds in _EVENTS.items():
        rows = observed.rows(table, measure)
        if len(rows) and towns:
            # Everyone's row, or else that of the Japanese.
            counts = rows.groupby(["year", "region"], observed=True)[measure].max().unstack()
            rates = counts.set_axis(counts.columns.astype(str), axis="columns") / census[towns]
            what = _("the middle town's `{measure}` over its population", measure=measure)
            limits = Range("shown_table", what, bounds, (0, 1), _ALL_ROWS, ".2g")
            judge(limits, source_of(table), rates.median(axis=1).to_numpy(), year=[*rates.index])

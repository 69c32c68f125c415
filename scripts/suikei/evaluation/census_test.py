"""A census on which nothing is chosen: the user's settings are scored on it, and no candidate."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.censuses import pro_rata
from suikei.errors import InputError
from suikei.evaluation import backtest, households
from suikei.evaluation.past import Past
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import AGE, NATIONALITY, SEX
from suikei.settings.schema import Backtest, Settings
from suikei.sources.cutoff import known_at
from suikei.tables.tidy import TOTAL, Inputs, labels, source_of

COLUMNS = ["model", "origin", "year", "by", "key", "mape", "mean_error", "cases"]


def scores(inputs: Inputs, settings: Settings) -> list[tuple[Any, ...]]:
    """Rows of COLUMNS, from the two censuses before the test: prefectures' totals on shares, each
    prefecture, and the nation apart. Ours are projected in the ages of their own census."""
    year = settings.backtest.test_census
    if not year or year > (settings.data_cutoff or year):
        return []
    known = known_at(inputs, year)
    in_groups, in_census_ages = Past(known), Past(known, step=None)
    if in_groups.census_years[-1] != year:
        raise InputError(
            "backtest.test_census is {year}, and the censuses known are {census_years}. Add "
            "it to inputs.census, or name one of those.",
            year=year,
            census_years=in_groups.census_years,
        )
    origins = [
        origin
        for origin in (year - 2 * CENSUS_INTERVAL, year - CENSUS_INTERVAL)
        if {origin - CENSUS_INTERVAL, origin} <= set(in_groups.census_years)
    ]
    plain = settings.model_copy(update={"backtest": Backtest(origins=origins)})
    rows = []
    for base, baseline, actual in backtest.trials(in_groups, plain, "count", is_baseline=True):
        ours = in_census_ages.project(settings, base.year, None).end[-1]
        totals = {
            "default": ours.sum(axis=(NATIONALITY, SEX, AGE)),
            "baseline": baseline[-1].sum(axis=(SEX, AGE)),
        }
        if (official := _official(inputs, base.year, year, base.regions)) is not None:
            totals["official"] = official
        for model, projected in totals.items():
            for by, key, e in _cases(projected, actual[-1].sum(axis=(SEX, AGE)), base.regions):
                rows.append((model, base.year, year, by, key, np.abs(e).mean(), e.mean(), e.size))
        rows += households.tested(in_census_ages, settings, base.year)
    return rows


def _cases(projected: Array, actual: Array, regions: list[str]) -> Iterator[tuple[str, str, Array]]:
    errors = backtest.share_errors(projected, actual)
    yield "share", "", errors
    yield "nation", "", np.array([100 * (projected.sum() / actual.sum() - 1)])
    for region, error in zip(regions, errors[:, None], strict=True):
        yield "region", region, error


def _official(inputs: Inputs, origin: int, year: int, regions: list[str]) -> Array | None:
    """The regions' totals in the official projection from that origin, if there is one."""
    if origin == year - CENSUS_INTERVAL and (table := inputs.get("official_latest")) is not None:
        totals = observed.by_year(table, "population", TOTAL, {"region": regions}).get(year)
    elif (table := inputs.get("official_regional")) is not None and labels(table, "year")[
        0
    ] == origin:
        by_age = pro_rata(table, year, TOTAL, regions)
        totals = by_age[1].sum(axis=(SEX, AGE)) if by_age else None
    else:
        return None
    if totals is None:
        raise InputError(
            "{source}: lacks a prefecture's population in {year}. Add it.",
            source=source_of(table),
            year=year,
        )
    return totals

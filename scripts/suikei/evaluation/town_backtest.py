"""How towns' projections leaned, and how often their ranges held.

Nothing is given here: the nation is our own. Fukushima is kept apart, as no model foresees its
evacuation, or who returns.
"""

from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.evaluation import backtest
from suikei.evaluation.backtest import Cases, Trial
from suikei.evaluation.intervals import Errors
from suikei.evaluation.town_ranges import SIZES, PastErrors
from suikei.evaluation.trajectories import coverage
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import AGE, SEX
from suikei.tables.geography import parent_of
from suikei.tables.tidy import TOTAL

EVACUATED = "07"
OTHERS = "others"
TOWNS = "municipalities"  # their `area` among the ranges that held


def _is_usual(trial: Trial) -> Array:
    return np.array([parent_of(code) != EVACUATED for code in trial.base.regions])


def _cases(trial: Trial, step: int) -> Cases:
    """Of shares of all towns outside Fukushima. Sizes are those of the base."""
    both = backtest.scored_cells(
        np.array([trial.projected[step], trial.actual[step]]), trial.base.ages
    )
    is_usual, at_base = _is_usual(trial), trial.base.counts.sum(axis=(0, SEX, AGE))

    def of_shares(people: Array, scored: Array) -> Array:
        shares = ratio(people, people[:, is_usual].sum(axis=1, keepdims=True))
        return backtest.percent_errors(*shares[:, scored & (at_base > 0)])

    totals, classes = both.sum(axis=(SEX, AGE)), np.digitize(at_base, SIZES)
    yield "town_area", OTHERS, of_shares(totals, is_usual)
    yield "town_area", EVACUATED, of_shares(totals, ~is_usual)
    for number, size in enumerate(SIZES, 1):
        yield "town_size", size, of_shares(totals, is_usual & (classes == number))
    for age, people in zip(trial.base.ages, both.sum(axis=SEX).swapaxes(0, 1), strict=False):
        yield "town_age", age, of_shares(people, is_usual)


def errors(model: str, runs: list[Trial]) -> list[tuple[Any, ...]]:
    """Rows of `backtest.ERROR_COLUMNS`."""
    return backtest.summarised(model, "share", runs, _cases)


def errors_of_totals(runs: list[Trial]) -> Errors:
    """As counts, of the towns outside Fukushima in which somebody was projected and counted."""
    parts = []
    for trial in runs:
        projected, actual = (x.sum(axis=(SEX, AGE)) for x in (trial.projected, trial.actual))
        is_kept = _is_usual(trial) & (projected >= 1) & (actual > 0)
        horizon = CENSUS_INTERVAL * (np.nonzero(is_kept)[0] + 1)
        size, counted = projected[is_kept], actual[is_kept]
        parts.append(np.broadcast_arrays(trial.base.year, horizon, size, np.log(counted / size)))
    return Errors(*np.concatenate(parts, axis=1))


def outcomes(found: Errors) -> pd.DataFrame:
    """Each origin's ranges, fitted to the other origins' errors, with the `actual` totals."""
    lower, upper = np.full((2, len(found.size)), np.nan)
    for origin in np.unique(found.origin):
        is_own = found.origin == origin
        others = PastErrors.fit(Errors._make(each[~is_own] for each in found))
        if len(others.size):
            lower[is_own], upper[is_own] = others.ends(found.size[is_own], found.horizon[is_own])
    table = pd.DataFrame({"origin": found.origin, "horizon": found.horizon}).astype(int)
    actual = found.size * np.exp(found.log_error)
    return table.assign(lower=lower, upper=upper, actual=actual).dropna()


def _held(table: pd.DataFrame, by: str) -> list[tuple[Any, ...]]:
    parts = [*table.groupby(by), ("all", table)]
    return [(key, *coverage.shares_held(cases, 80)) for key, cases in parts if len(cases)]


def held_by_horizon(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Rows of `coverage.COLUMNS`, from the `outcomes`."""
    return [(80, TOWNS, TOTAL, *row) for row in _held(table, "horizon")]


def held_by_origin(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Rows of `backtest.COVERAGE_COLUMNS`, from the `outcomes`."""
    return [(origin, TOWNS, held, cases) for origin, held, *__, cases in _held(table, "origin")]

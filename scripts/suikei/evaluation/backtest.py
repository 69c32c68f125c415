"""Scoring projections from past censuses against the later ones."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions.censuses import pro_rata
from suikei.assumptions.internal.over_time import require_data_for
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.evaluation import intervals
from suikei.evaluation.past import Past
from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE, NATIONALITY, SEX, nation
from suikei.methods.cohort_change_ratios import cohort_change_ratios
from suikei.notes import log
from suikei.projection.migration_models import MODELS
from suikei.settings.migration import SIZE_POWERS, Migration
from suikei.settings.parse import overridden
from suikei.settings.schema import Settings
from suikei.tables.geography import is_prefecture
from suikei.tables.tidy import TOTAL, labels, source_of

OLDEST_SCORED = 90  # as in IPSS's regional projections
ERROR_COLUMNS = [
    "model",
    "origin",
    "basis",
    "horizon",
    "by",
    "key",
    "mape",
    "mean_error",
    "median_error",
    "cases",
]
OFFICIAL_COLUMNS = ["model", "origin", "year", "level", "by", "mape", "cases"]
COVERAGE_COLUMNS = ["origin", "group", "coverage", "cases"]
Cases = Iterator[tuple[str, Any, Array]]  # `by`, `key` and their errors in per cent


class Trial(NamedTuple):
    """One projection and what came about, both (horizon, sex, age, region)."""

    base: Population
    projected: Array
    actual: Array


def candidates(past: Past, settings: Settings) -> dict[str, Settings]:
    """The user's settings, each model that the data allows, and the user's other candidates."""
    by_name = {"default": settings}
    flows = past.assumptions(settings, past.origins(settings)[0]).flows
    assert flows is not None
    if not settings.backtest.every_model:
        require_data_for(settings.migration.model, flows)
    for model in MODELS if settings.backtest.every_model else ():
        try:
            require_data_for(model, flows)
        except InputError as error:
            if model == settings.migration.model:
                del by_name["default"]
            log.info(_("Not backtested, for lack of past data: {reason}", reason=error.text))
        else:
            theirs = Migration.model_validate({"model": model}).model_dump()
            unused = ["size_power"] * (model not in SIZE_POWERS)
            unused += ["lasting_share"] * (model != settings.migration.model)
            changes = {"migration": {name: theirs[name] for name in ("model", *unused)}}
            by_name[model] = overridden(settings, changes, model)
    for name, overrides in settings.backtest.candidates.items():
        if name in (*by_name, *MODELS, "baseline", "average", "official"):
            raise InputError(
                "backtest.candidates: the name {name} is taken. Choose another.", name=name
            )
        by_name[name] = overridden(settings, overrides, f"backtest.candidates.{name}")
    return by_name


def trials(past: Past, settings: Settings, basis: str, is_baseline: bool = False) -> list[Trial]:
    """On the basis `share` the actual national totals are given; on `count`, nothing is."""
    by_origin = []
    for origin in past.origins(settings):
        base = past.assumptions(settings, origin).base
        actual = past.later_censuses(base)
        if is_baseline:
            before, start = (past.census(year, base) for year in (origin - CENSUS_INTERVAL, origin))
            totals = nation(actual) if basis == "share" else None
            projected = cohort_change_ratios(before, start, base.ages, len(actual), totals)
        else:
            totals_table = past.actual_nation(base) if basis == "share" else None
            projected = past.project(settings, origin, totals_table).end.sum(axis=NATIONALITY)
        if basis == "share":  # already so, unless the adjustment is `none`
            projected = projected * nation(actual) / nation(projected)
        by_origin.append(Trial(base, projected, actual))
    return by_origin


def averaged(models: list[list[Trial]]) -> list[Trial]:
    """The mean of several models' projections."""
    return [
        same[0]._replace(projected=np.mean([trial.projected for trial in same], axis=0))
        for same in zip(*models, strict=True)
    ]


def scored_cells(counts: Array, ages: list[int]) -> Array:
    """The counts in the age groups that are scored."""
    return regroup(counts, ages, [age for age in ages if age <= OLDEST_SCORED])


def percent_errors(projected: Array, actual: Array) -> Array:
    """Of the cases in which somebody was counted."""
    counted = actual > 0
    return 100 * (projected[counted] / actual[counted] - 1)


def _cases(trial: Trial, step: int) -> Cases:
    both = scored_cells(np.array([trial.projected[step], trial.actual[step]]), trial.base.ages)
    totals = both.sum(axis=(SEX, AGE))
    yield "total", "", percent_errors(*totals)
    yield "cell", "", percent_errors(*both)
    for r, region in enumerate(trial.base.regions):
        yield "region", region, percent_errors(*totals[:, r : r + 1])
    for age, by_region in zip(trial.base.ages, both.sum(axis=SEX).swapaxes(0, 1), strict=False):
        yield "age", age, percent_errors(*by_region)


def _national_cases(trial: Trial, step: int) -> Cases:
    both = scored_cells(np.array([trial.projected[step], trial.actual[step]]), trial.base.ages)
    by_age = nation(both).sum(axis=SEX)
    yield "nation", "", percent_errors(*by_age.sum(axis=AGE))
    for age, people in zip(trial.base.ages, by_age.swapaxes(0, 1), strict=False):
        yield "nation_age", age, percent_errors(*people)


def share_errors(projected: Array, actual: Array) -> Array:
    """Of each region's share of all regions' totals, so that the nation's error offsets none."""
    return percent_errors(shares(projected), shares(actual))


def errors(model: str, basis: str, runs: list[Trial]) -> list[tuple[Any, ...]]:
    """Rows of ERROR_COLUMNS. Single regions are given for all origins together, and the nation
    on the basis `count` alone."""

    def cases_of(trial: Trial, step: int) -> Cases:
        yield from _cases(trial, step)
        yield from _national_cases(trial, step) if basis == "count" else []

    return summarised(model, basis, runs, cases_of)


def summarised(
    model: str, basis: str, runs: list[Trial], cases_of: Callable[[Trial, int], Cases]
) -> list[tuple[Any, ...]]:
    """Rows of ERROR_COLUMNS, by origin and for all together, from the cases of each step."""
    cases: dict[tuple[Any, ...], list[Array]] = {}
    for trial in runs:
        for step in range(len(trial.actual)):
            for by, key, found in cases_of(trial, step):
                for origin in ["all"] if by == "region" else ["all", trial.base.year]:
                    keys = model, origin, basis, CENSUS_INTERVAL * (step + 1), by, key
                    cases.setdefault(keys, []).append(found)
    return error_rows(cases)


def error_rows(cases: dict[tuple[Any, ...], list[Array]]) -> list[tuple[Any, ...]]:
    """Rows of ERROR_COLUMNS, from the errors that were gathered under their first six."""
    pooled = {keys: np.concatenate(found) for keys, found in cases.items()}
    return [
        (*keys, np.abs(e).mean(), e.mean(), np.median(np.abs(e)), e.size)
        for keys, e in pooled.items()
        if e.size
    ]


def against_official(past: Past, models: dict[str, Settings]) -> list[tuple[Any, ...]]:
    """Rows of OFFICIAL_COLUMNS: ours and the official regional projection, on the same cells,
    from the same census and with the same national totals."""
    given = [role for role in ("official_national", "official_regional") if role in past.inputs]
    if len(given) == 1:
        raise InputError(
            "Give both inputs.official_national and inputs.official_regional, or neither."
        )
    if not given:
        return []
    national, regional = (past.inputs[role] for role in given)
    origin = labels(regional, "year")[0]
    if origin >= past.census_years[-1]:
        return []
    rows = []
    for name, settings in models.items():
        base = past.assumptions(settings, origin).base
        levels = {
            "prefecture": Trial(
                base,
                past.project(settings, origin, national).end.sum(axis=NATIONALITY),
                past.later_censuses(base),
            )
        }
        if "municipal_census" in past.inputs:
            levels["municipality"] = municipal_trial(past, settings, origin, national)
        for level, ours in levels.items():
            table, kept = _comparable(past, regional, ours.base)
            for step, actual in enumerate(ours.actual[..., kept]):
                year = origin + CENSUS_INTERVAL * (step + 1)
                if (
                    found := pro_rata(table, year, TOTAL, [ours.base.regions[r] for r in kept])
                ) is None:
                    raise InputError(
                        "{source}: has no population for {year}. Add it.",
                        source=source_of(regional),
                        year=year,
                    )
                ages = sorted(set(found[0]) & set(base.ages))
                truth = regroup(actual, base.ages, ages)
                scored = {
                    "official": regroup(found[1], found[0], ages),
                    name: regroup(ours.projected[step][..., kept], base.ages, ages),
                }
                for model, cells in scored.items():
                    totals = cells.sum(axis=(SEX, AGE)), truth.sum(axis=(SEX, AGE))
                    for by, e in (
                        ("share", share_errors(*totals)),
                        ("total", percent_errors(*totals)),
                        ("cell", percent_errors(cells, truth)),
                    ):
                        rows.append((model, origin, year, level, by, np.abs(e).mean(), e.size))
    return list(dict.fromkeys(rows))


def _comparable(
    past: Past, official: pd.DataFrame, base: Population
) -> tuple[pd.DataFrame, list[int]]:
    """The official table on our codes, and which of our regions it has.

    IPSS's classes 1 to 3 are its cities, towns and villages: no wards, and none of Fukushima's.
    """
    if is_prefecture(base.regions[0]):
        return official, list(range(len(base.regions)))
    if "class" in official:
        official = official[official["class"].astype(str).isin(["1", "2", "3"])]
    table = municipal.on_present_codes(official, past.inputs.get("municipal_changes"))
    codes = set(labels(table, "region"))
    return table, [r for r, code in enumerate(base.regions) if code in codes]


def municipal_trial(
    past: Past, settings: Settings, origin: int, national: pd.DataFrame | None
) -> Trial:
    base, projected = past.municipalities(settings, origin, national)
    return Trial(base, projected, past.later_municipal_censuses(base))


def municipal_trials(past: Past, settings: Settings) -> list[Trial]:
    """Given the actual national totals."""
    starts = [past.assumptions(settings, origin).base for origin in past.origins(settings)]
    return [municipal_trial(past, settings, base.year, past.actual_nation(base)) for base in starts]


def errors_by_group(runs: list[Trial]) -> dict[str, intervals.Errors]:
    """What ranges are fitted to, for the total and each broad age group."""
    parts: dict[str, list[Array]] = {}
    for base, projected, actual in runs:
        counted = intervals.in_groups(actual, base.ages)
        for group, size in intervals.in_groups(projected, base.ages).items():
            horizon = CENSUS_INTERVAL * np.arange(1, len(size) + 1)[:, None]
            columns = np.broadcast_arrays(base.year, horizon, size, np.log(counted[group] / size))
            parts.setdefault(group, []).append(np.reshape(columns, (4, -1)))
    return {group: intervals.Errors(*np.concatenate(each, axis=1)) for group, each in parts.items()}


def coverage(runs: list[Trial]) -> list[tuple[Any, ...]]:
    """Rows of COVERAGE_COLUMNS: the per cent of outcomes within ranges fitted without their
    origin."""
    rows = []
    for group, found in errors_by_group(runs).items():
        covered: dict[Any, Array] = dict(intervals.covered_when_left_out(found))
        covered |= {"all": np.concatenate(list(covered.values()))} if covered else {}
        rows += [(origin, group, 100 * each.mean(), each.size) for origin, each in covered.items()]
    return rows


def municipal_errors(model: str, runs: list[Trial]) -> list[tuple[Any, ...]]:
    """Rows of ERROR_COLUMNS for municipalities' totals, with `by` set to `municipality`."""
    return [
        (*row[:4], "municipality", *row[5:])
        for row in errors(model, "share", runs)
        if row[4] == "total"
    ]

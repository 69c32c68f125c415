"""Households projected from past censuses, on our own projected people, against later counts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from suikei import notes
from suikei.arrays import Array
from suikei.assumptions.households.counted import counts_in
from suikei.assumptions.households.nation import TREND_YEARS
from suikei.assumptions.population import Population
from suikei.evaluation.backtest import error_rows, percent_errors
from suikei.evaluation.past import Past
from suikei.evaluation.town_backtest import EVACUATED
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import NATIONALITY
from suikei.methods.headship import MEASURES
from suikei.runs import households
from suikei.settings.schema import Settings
from suikei.sources.household_figures import Shipped
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION, is_japan, is_town, parent_of
from suikei.tables.tidy import TOTAL

PREFIX = "households_"  # of `by`, before `nation`, `prefecture` or `municipality`
Case = tuple[int, str, str, Array]  # the horizon, `by`, the measure, and the errors in per cent


def _cube(base: Population, projected: Array) -> Cube:
    people = np.array([base.counts.sum(axis=0), *projected])[:, None]
    years = [base.year + base.step * step for step in range(len(people))]
    return Cube({"year": years, **base.axes, "nationality": [TOTAL]}, {"population": people})


def _cases(past: Past, settings: Settings, origin: int, with_towns: bool) -> Iterator[Case]:
    """None from an origin that has no ten years of heads behind it. Fukushima's towns are left
    out, as no model foresees who returns."""
    shipped, inputs = Shipped.known_at(past.census_years[-1]), past.inputs
    tables = [inputs.get("household_counts"), inputs.get("history")]
    has_counts = any(table is not None and "households" in table for table in tables)
    if not (has_counts and (shipped.heads["year"] <= origin - TREND_YEARS).any()):
        return
    known, base = past.known(origin), past.assumptions(settings, origin).base
    people = _cube(base, past.project(settings, origin, None).end.sum(axis=NATIONALITY))
    towns = None
    if with_towns and "municipal_census" in inputs and "household_counts" in known:
        towns = _cube(*past.municipalities(settings, origin, None))
    with notes.collected():
        levels = households.project(known, past.as_then(settings, origin), people, towns)
    for level in levels:
        regions, of_towns = level.regions, is_town(level.regions[0])
        is_scored = level.is_counted & [parent_of(code) != EVACUATED for code in regions]
        for year, counts in zip(level.years[1:], level.counts[1:], strict=True):
            if (year - origin) % CENSUS_INTERVAL:
                continue
            actual = counts_in([*tables, shipped.counts], year, [*regions, NATION], inputs)
            pairs = {
                "municipality" if of_towns else "prefecture": (
                    counts[:, is_scored],
                    actual[:, :-1][:, is_scored],
                )
            }
            if is_japan(regions) and is_scored.all():
                pairs["nation"] = counts.sum(axis=1, keepdims=True), actual[:, -1:]
            for by, pair in pairs.items():
                for measure, ours, theirs in zip(MEASURES, *pair, strict=False):
                    if (found := percent_errors(ours, theirs)).size:
                        yield year - origin, PREFIX + by, measure, found


def errors(past: Past, model: str, settings: Settings) -> list[tuple[Any, ...]]:
    """Rows of `backtest.ERROR_COLUMNS`, by origin and for all together."""
    cases: dict[tuple[Any, ...], list[Array]] = {}
    for origin in past.origins(settings):
        for *keys, found in _cases(past, settings, origin, with_towns=True):
            for each in ("all", origin):
                cases.setdefault((model, each, "count", *keys), []).append(found)
    return error_rows(cases)


def tested(past: Past, settings: Settings, origin: int) -> list[tuple[Any, ...]]:
    """Rows of `census_test.COLUMNS`, at the last census."""
    year = past.census_years[-1]
    return [
        ("default", origin, year, by, measure, np.abs(e).mean(), e.mean(), e.size)
        for horizon, by, measure, e in _cases(past, settings, origin, with_towns=False)
        if origin + horizon == year
    ]

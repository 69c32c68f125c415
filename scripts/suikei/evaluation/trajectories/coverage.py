"""How often the ranges held, each fitted only to what was known at its origin."""

from typing import Any

import numpy as np
import pandas as pd

from suikei.evaluation.past import Past
from suikei.evaluation.trajectories import ranges
from suikei.evaluation.trajectories.central import Central
from suikei.evaluation.trajectories.ranges import ENDS
from suikei.evaluation.trajectories.variation import Variation
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL

COLUMNS = ["level", "area", "group", "horizon", "coverage", "too_high", "too_low", "cases"]
PREFECTURES = "prefectures"


def outcomes(past: Past, settings: Settings) -> pd.DataFrame:
    """The ranges from each origin, as counts, with the `actual` figures of the later censuses."""
    tables = []
    for origin in past.origins(settings):
        assumed, accounts = past.assumptions(settings, origin), past.project(settings, origin, None)
        base, how = assumed.base, settings.ranges
        central = Central.of(base, accounts, assumed.fertility, assumed.international, ranges.STEP)
        variation = Variation.fit(past.known(origin), base.regions, how, settings.migration.closed)
        table = ranges.ranges(central, variation, how, base, accounts.end)
        actual = ranges.measures(past.later_censuses(base), base.ages)
        tables.append(
            table.assign(
                origin=origin,
                horizon=table["year"] - origin,
                actual=np.stack(list(actual.values()), axis=-1).ravel(),
            )
        )
    return pd.concat(tables, ignore_index=True).astype({"region": str, "group": str})


def shares_held(cases: pd.DataFrame, level: int) -> tuple[float, float, float, int]:
    """The per cent of ranges that held, that were too high and too low; and their number."""
    lower, upper = ENDS[level]
    too_high = 100 * (cases[lower] > cases["actual"]).mean()
    too_low = 100 * (cases[upper] < cases["actual"]).mean()
    return 100 - too_high - too_low, too_high, too_low, len(cases)


def by_horizon(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Rows of COLUMNS: for the prefectures together, the nation, and each prefecture's total."""
    is_nation = table["region"] == NATION
    pooled = table.assign(area=np.where(is_nation, NATION, PREFECTURES))
    single = table[~is_nation & (table["group"] == TOTAL)]
    areas = pd.concat([pooled[~is_nation], pooled[is_nation], single.assign(area=single["region"])])
    return [
        (level, area, group, horizon, *shares_held(cases, level))
        for level in ENDS
        for (area, group), rows in areas.groupby(["area", "group"], sort=False)
        for horizon, cases in [*rows.groupby("horizon"), ("all", rows)]
    ]


def by_origin(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Origin, group, the per cent of prefectures' 80% ranges that held, and their number."""
    return [
        (origin, group, shares_held(cases, 80)[0], len(cases))
        for group, rows in table[table["region"] != NATION].groupby("group", sort=False)
        for origin, cases in [*rows.groupby("origin"), ("all", rows)]
    ]

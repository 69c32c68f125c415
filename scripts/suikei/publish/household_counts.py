"""The published table of households: whole ones, that add up to their parents and groups."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.households.counted import COUNTED
from suikei.methods.headship import CAUSES, MEASURES
from suikei.notes import NamedWarning
from suikei.publish import rounding
from suikei.runs.households import Households
from suikei.settings.schema import Settings
from suikei.sources.household_figures import Shipped
from suikei.tables.geography import NATION, by_parent, is_japan
from suikei.tables.metadata import HouseholdsMetadata
from suikei.tables.tidy import with_metadata

CHANGES = [f"change_by_{cause}" for cause in CAUSES]
_KEYS = {"year": int, "region": str, "estimated": str}


class _Area(NamedTuple):
    years: list[int]
    figures: Array  # (year, column), by `COUNTED` and then `CHANGES`
    is_estimate: Array  # by `COUNTED`


def table(
    levels: Sequence[Households],
    settings: Settings,
    fallbacks: list[str],
    warnings: Sequence[NamedWarning] = (),
) -> pd.DataFrame:
    """The nation and the groups have rows only if all their members have."""
    areas: dict[str, _Area] = {}
    for level in levels:
        for parent, codes in by_parent(level.regions).items():
            areas |= _family(level, codes, areas.get(parent))
    prefectures = levels[0].regions if levels else []
    for name, members in {NATION: prefectures, **settings.groups}.items():
        if members and set(members) <= set(areas):
            years, figures, marks = zip(*(areas[code] for code in members), strict=True)
            areas[name] = _Area(years[0], np.sum(figures, axis=0), np.any(marks, axis=0))
    rows = pd.DataFrame(
        [
            (year, code, *figures, " ".join(compress(COUNTED, areas[code].is_estimate)))
            for code in sorted(areas, key=lambda code: code != NATION)
            for year, figures in zip(areas[code].years, areas[code].figures.tolist(), strict=True)
        ],
        columns=["year", "region", *COUNTED, *CHANGES, "estimated"],
    ).sort_values("year", kind="stable", ignore_index=True)
    rows = rows.astype(dict.fromkeys(COUNTED + CHANGES, float) | _KEYS)
    size = ratio(rows["household_members"].to_numpy(), rows["households"].to_numpy(), np.nan)
    rows.insert(2 + len(COUNTED), "mean_size", size.round(3))
    official = Shipped.known_at(settings.data_cutoff).official
    shown = official[["year", *MEASURES[:2]]].to_numpy().tolist() if is_japan(areas) else []
    accepted = [warning for warning in warnings if warning["name"] in settings.accept]
    others = [warning for warning in warnings if warning not in accepted]
    return with_metadata(rows, HouseholdsMetadata(shown, fallbacks, others, accepted))


def _family(level: Households, codes: list[str], parent: _Area | None) -> dict[str, _Area]:
    """Those of one parent's areas that were counted."""
    own = np.flatnonzero(np.isin(level.regions, codes))
    above = np.full((len(COUNTED), len(level.years)), np.nan)
    if parent and level.is_counted[own].all():
        above = parent.figures[np.isin(parent.years, level.years)].T
    every, alone, old, oldest = level.counts[..., own].swapaxes(0, 1)
    # Parts that do not overlap are rounded, so that no count passes one that includes it.
    whole_old = _whole(old, above[2])
    whole_alone = whole_old + _whole(alone - old, above[1] - above[2])
    whole = whole_alone + _whole(every - alone, above[0] - above[1])
    whole_oldest = _whole(whole_old * ratio(oldest, old), above[3])
    further = level.members[:, own] - (2 * every - alone)  # beyond a larger household's first two
    members = 2 * whole - whole_alone
    members += _whole(np.maximum(further, 0), above[4] - 2 * above[0] + above[1])
    by_people, by_ages = level.changes[:, :2][..., own].round().swapaxes(0, 1) + 0.0
    by_rates = whole - whole[0] - by_people - by_ages
    figures = np.array(
        [whole, whole_alone, whole_old, whole_oldest, members, by_people, by_ages, by_rates]
    )
    return {
        level.regions[r]: _Area(level.years, of_area, level.is_estimate[:, r])
        for r, of_area in zip(own, figures.T, strict=True)
        if level.is_counted[r]
    }


def _whole(values: Array, totals: Array) -> Array:
    """(year, area). They add up to the `totals`, unless their people do not add up either."""
    known = np.nan_to_num(values)
    sums = known.sum(axis=1)
    totals = np.where(np.abs(totals - sums) < 20 + 1e-4 * sums, totals, sums.round())
    whole = rounding.split(totals[:, None].astype(np.int64), known[:, None])[:, 0]
    return np.where(np.isnan(values), np.nan, whole)

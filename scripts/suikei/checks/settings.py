"""Settings that are valid, but look like a mistake."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from suikei.arrays import Array
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _
from suikei.notes import warn
from suikei.runs.goals import FEWEST_IN_REACH, MOST_ADDED
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.settings.vision import VisionSettings
from suikei.tables.tidy import Axes

_ADDED = Range(
    "added_migrants",
    _("a year's added migrants over the area's base population"),
    (-MOST_ADDED, MOST_ADDED),
    ANY,
    _("Check that per_year is in persons a year, not the sum of several years."),
    "+.1%",
)
_MOST_OF_THEIR_AGES = 0.03
_AT_THEIR_AGES = _ADDED._replace(
    what=_("a year's added migrants over the area's people of those ages"),
    usual=(-_MOST_OF_THEIR_AGES, _MOST_OF_THEIR_AGES),
)
_TARGET = Range(
    "fertility_level",
    _("the TFR"),
    (0.8, 2.5),
    ANY,
    _("Check that it is the level to reach, not the change."),
)


def check_local_fertility(local: Mapping[str, Local], judge: Judge) -> None:
    for code, targets in local.items():
        judge(_TARGET, f"local.{code}.tfr", np.array([*targets.tfr.values()]), year=[*targets.tfr])


def check_vision_fertility(vision: VisionSettings, judge: Judge) -> None:
    judge(_TARGET, "vision.tfr", vision.tfr, year=[vision.year])


def check_weights(settings: Settings) -> None:
    """Warn of weights of periods that seem to be listed oldest first."""
    for name, weights in {
        "migration.period_weights": settings.migration.period_weights,
        "migration.age_pattern_weights": settings.migration.age_pattern_weights,
        "municipalities.period_weights": settings.municipalities.period_weights,
    }.items():
        if any(older > newer for newer, older in pairwise(weights)):
            warn(
                "weights_order",
                "{name} is {weights}, so an older period counts for more than a newer one. "
                "The list takes the latest period first: check its order.",
                name=name,
                weights=weights,
            )


def check_size_power(settings: Settings) -> None:
    """Warn of a power at which growth feeds on itself."""
    if settings.migration.power > 1 and not settings.migration.closed:
        warn(
            "size_power",
            "migration.size_power is {power:g}. Above 1, a region that grows draws ever more "
            "people for its size, and the figures run away. Use 1 or less.",
            power=settings.migration.power,
        )


def check_added_migrants(
    local: Mapping[str, Local], axes: Axes, counts: Array, judge: Judge
) -> None:
    """For the areas of a base population, `counts` by (nationality, sex, age, region)."""
    ages, regions = axes["age"], axes["region"]
    for code in (code for code in local if code in regions):
        added, source = local[code].added_migrants, f"local.{code}.added_migrants"
        people = counts[..., regions.index(code)].sum(axis=(0, 1))
        years = sorted(
            {year for entry in added for year in range(entry.years[0], entry.years[1] + 1)}
        )
        per_year = [
            sum(entry.per_year for entry in added if entry.years[0] <= year <= entry.years[1])
            for year in years
        ]
        size = max(people.sum(), FEWEST_IN_REACH / MOST_ADDED)
        judge(_ADDED, source, np.divide([per_year], size), region=[code], year=years)
        for entry in added:
            first, last = np.searchsorted(ages, entry.ages, side="right") - 1
            size = max(people[first : last + 1].sum(), FEWEST_IN_REACH / _MOST_OF_THEIR_AGES)
            judge(
                _AT_THEIR_AGES, source, entry.per_year / size, region=[code], year=entry.years[:1]
            )

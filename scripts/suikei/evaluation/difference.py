"""Why two projections differ: the base, each assumption, the method, and the adjustment.

Both are started in one year, and every mix of their ingredients is projected from there.
Today's code does that, so what it does not reproduce of an earlier release goes to the method.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.internal.over_time import require_data_for
from suikei.errors import InputError
from suikei.language import _
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, NATIONALITY, SEX
from suikei.methods.shapley import shapley_values
from suikei.runs import regional
from suikei.runs.regional import Assumptions
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import LastObserved
from suikei.tables.places import region_code

PARTS = ("base", "fertility", "mortality", "internal", "international", "method", "other")
_SHOWN_IF_ANY = ("method", "other")
_MODEL = ("model", "size_power", "lasting_share")  # the settings of `migration` that are method
NEGLIGIBLE = 1e-3  # persons: more than the error of arithmetic, and too few to show


@dataclass(frozen=True)
class Projection:
    """A scenario's published population, and all that it was made from."""

    name: str
    assumed: Assumptions
    settings: Settings
    official: pd.DataFrame | None
    published: Cube
    earlier_release: str | None = None  # the version that made it, unless that is today's code

    @property
    def years(self) -> list[int]:
        return self.published.axes["year"]

    def totals(self, year: int) -> Array:
        return _by_region(self.published["population"][self.years.index(year)])


@dataclass(frozen=True)
class Difference:
    """By region. The parts add up to `after - before`."""

    start: int  # what differs up to this year is the base
    year: int
    regions: list[str]
    before: Array
    after: Array
    parts: dict[str, Array]


def explain(before: Projection, after: Projection, year: int | None = None) -> Difference:
    """Split the difference in `year`, or else in the last year that both reach."""
    _require_same_cells(before, after)
    year = _choose_year(before, after, year)
    ages = min(before.assumed.base.ages, after.assumed.base.ages, key=len)
    for projection in (before, after):
        _require_up_to_date(projection)
    before, after = _with_ages(before, ages), _with_ages(after, ages)
    start = min(_choose_start(before.assumed, after.assumed), year)
    again = [_projected_again(projection) for projection in (before, after)]
    gap = after.totals(year) - before.totals(year)
    gap_today = _by_region(again[1][year]) - _by_region(again[0][year])
    parts = dict.fromkeys(PARTS, np.zeros_like(gap))
    if start == year:
        parts["base"] = gap_today
    else:
        old, new = (
            _restarted(before, start, year, again[0]),
            _restarted(after, start, year, again[1]),
        )
        parts |= _effects(old, new)
    parts["method"] = parts["method"] + gap - gap_today
    parts["other"] = gap - sum(parts[part] for part in PARTS if part != "other")
    for part in _SHOWN_IF_ANY:
        if np.abs(parts[part]).max() <= NEGLIGIBLE:
            del parts[part]
    regions = before.assumed.base.regions
    return Difference(start, year, regions, before.totals(year), after.totals(year), parts)


def _effects(old: Projection, new: Projection) -> dict[str, Array]:
    """Of the parts that differ. Flows that only one of the models can use go with their model."""
    goes_with = {part: part for part in PARTS}
    if not (_can_use_flows(old, new) and _can_use_flows(new, old)):
        goes_with["internal"] = "method"
    changed = [p for p in PARTS if not _same(_ingredients(old)[p], _ingredients(new)[p])]
    return shapley_values(
        list(dict.fromkeys(goes_with[part] for part in changed)),
        lambda taken: _mixed({p: new if goes_with[p] in taken else old for p in PARTS}),
    )


def _can_use_flows(projection: Projection, other: Projection) -> bool:
    assert other.assumed.flows is not None
    try:
        require_data_for(projection.settings.migration.model, other.assumed.flows)
    except InputError:
        return False
    return True


def _by_region(people: Array) -> Array:
    return people.sum(axis=(NATIONALITY, SEX, AGE))


def _require_same_cells(before: Projection, after: Projection) -> None:
    old, new = before.assumed.base, after.assumed.base
    for what, ours, theirs, setting in (
        (_("steps"), old.step, new.step, "step"),
        (_("nationalities"), old.nationalities, new.nationalities, "base.by_nationality"),
    ):
        if ours != theirs:
            raise InputError(
                "{before} and {after} have different {what}: {ours} and {theirs}. Run one of them "
                "again, into a new results_dir, so that both have the same `{setting}`.",
                before=before.name,
                after=after.name,
                what=what,
                ours=ours,
                theirs=theirs,
                setting=setting,
            )
    if unshared := sorted(set(old.regions) ^ set(new.regions)):
        raise InputError(
            "Only one of {before} and {after} has region {region}. Run both on censuses of "
            "the same regions.",
            before=before.name,
            after=after.name,
            region=region_code(unshared[0]),
        )


def _choose_year(before: Projection, after: Projection, year: int | None) -> int:
    shared = sorted(set(before.years) & set(after.years))
    if not shared:
        raise InputError(
            "{before} and {after} have no year in common. Run the earlier one with a later "
            "`end_year`.",
            before=before.name,
            after=after.name,
        )
    if year is not None and year not in shared:
        raise InputError(
            "{name} has no year {year}. Choose one from {first} to {last}, in steps of {step}.",
            name=(after if year in before.years else before).name,
            year=year,
            first=shared[0],
            last=shared[-1],
            step=before.assumed.base.step,
        )
    return year or shared[-1]


def _choose_start(before: Assumptions, after: Assumptions) -> int:
    """The base, if they share it and its update; else the last year that either has observed."""
    old, new = ({run.base.year: run.base.counts} | run.observed for run in (before, after))
    return before.base.year if _same(old, new) else max(*old, *new)


def _projected_again(projection: Projection) -> dict[int, Array]:
    """The population by year, from today's code."""
    base = projection.assumed.base
    ends = regional.project(projection.assumed, projection.settings, projection.official).end
    return {base.year + i * base.step: people for i, people in enumerate([base.counts, *ends])}


def _require_up_to_date(projection: Projection) -> None:
    """Only an earlier release's population may differ from today's, and only after the base."""
    again = _projected_again(projection)
    years = projection.years[:1] if projection.earlier_release else projection.years
    if list(again) != projection.years or any(
        np.abs(_by_region(again[year]) - projection.totals(year)).max() > NEGLIGIBLE
        for year in years
    ):
        raise InputError(
            "{name}: the assumptions and settings in its record do not give its population, "
            "so one of them is out of date. Run it again.",
            name=projection.name,
        )


def _with_ages(projection: Projection, ages: list[int]) -> Projection:
    """With a lower open age. Rates are stored by single age, and need no change."""
    assumed, base = projection.assumed, projection.assumed.base
    if base.ages == ages:
        return projection

    def joined(cube: Cube | None) -> Cube | None:
        if cube is None:
            return None
        axis = list(cube.axes).index("age")
        values = {
            name: regroup(counts.swapaxes(axis, AGE), base.ages, ages).swapaxes(axis, AGE)
            for name, counts in cube.values.items()
        }
        return replace(cube, axes=cube.axes | {"age": ages}, values=values)

    assumed = replace(
        assumed,
        base=replace(base, ages=ages, counts=regroup(base.counts, base.ages, ages)),
        flows=joined(assumed.flows),
        between=joined(assumed.between),
        update=joined(assumed.update),
    )
    return replace(projection, assumed=assumed)


def _restarted(
    projection: Projection, start: int, end: int, people: dict[int, Array]
) -> Projection:
    """From `start` to `end`, with local targets still on the paths that they were on."""
    assumed, local = projection.assumed, projection.settings.prefectures_targets
    observed_to = regional.last_observed_births(assumed)
    ahead = list(range(max(start, observed_to + 1), end + 1))
    tfr = regional.published_tfr(assumed, local, np.array([*people.values()][1:]))
    for region in [region for region in local if local[region].tfr]:
        by_year = tfr[:, assumed.base.regions.index(region)]
        path = {year: by_year[year - assumed.base.year] for year in ahead}
        local[region] = local[region].model_copy(update={"tfr": path})
    for region, targets in local.items():
        later = [
            added.model_copy(update={"years": (max(added.years[0], start + 1), added.years[1])})
            for added in targets.added_migrants
        ]
        local[region] = targets.model_copy(update={"added_migrants": later})
    dated = replace(
        assumed,
        fertility=_observed_to(assumed.fertility, observed_to),
        international=_observed_to(assumed.international, regional.last_observed_moves(assumed)),
    )
    return replace(
        projection,
        assumed=dated.between_years(start, end, people[start]),
        settings=projection.settings.model_copy(update={"local": local}),
    )


def _observed_to(cube: Cube, year: int) -> Cube:
    return cube.with_metadata(LastObserved(year))


def _tfr_targets(projection: Projection) -> dict[str, dict[int, float]]:
    return {
        region: targets.tfr for region, targets in projection.settings.local.items() if targets.tfr
    }


def _migration_targets(projection: Projection) -> dict[str, Local]:
    local = {
        region: targets.model_copy(update={"tfr": {}})
        for region, targets in projection.settings.local.items()
    }
    return {
        region: targets
        for region, targets in local.items()
        if targets.net_migration_zero_by or targets.added_migrants
    }


def _model(projection: Projection) -> dict[str, Any]:
    return projection.settings.migration.model_dump(include=set(_MODEL))


def _ingredients(projection: Projection) -> dict[str, list[Any]]:
    """All that `_mixed` takes for each part."""
    assumed, settings = projection.assumed, projection.settings
    migration = settings.migration.model_dump(exclude=set(_MODEL))
    moves = [assumed.flows, assumed.between, assumed.update, migration]
    return {
        "base": [assumed.base.counts],
        "fertility": [assumed.fertility, _tfr_targets(projection)],
        "mortality": [assumed.mortality],
        "internal": [*moves, _migration_targets(projection), regional.last_observed_moves(assumed)],
        "international": [assumed.international],
        "method": [_model(projection)],
        "other": [settings.adjustment.method, projection.official],
    }


def _mixed(source: Mapping[str, Projection]) -> Array:
    """The regions' totals at the end, with each part taken from the projection given for it."""
    internal = source["internal"]
    tfr, moves = _tfr_targets(source["fertility"]), _migration_targets(internal)
    local = {
        region: moves.get(region, Local()).model_copy(update={"tfr": tfr.get(region, {})})
        for region in sorted({*tfr, *moves})
    }
    assumed = replace(
        internal.assumed,
        base=source["base"].assumed.base,
        between=internal.assumed.between or source["method"].assumed.between,
        fertility=source["fertility"].assumed.fertility,
        mortality=source["mortality"].assumed.mortality,
        # Targets for net migration start from this date, so it goes with them.
        international=_observed_to(
            source["international"].assumed.international,
            regional.last_observed_moves(internal.assumed),
        ),
    )
    migration = internal.settings.migration.model_copy(update=_model(source["method"]))
    adjustment = source["other"].settings.adjustment
    settings = internal.settings.model_copy(
        update={"local": local, "migration": migration, "adjustment": adjustment}
    )
    return _by_region(regional.project(assumed, settings, source["other"].official).end[-1])


def _same(old: Any, new: Any) -> bool:
    """Equal in content, whichever files they were read from."""
    if type(old) is not type(new):
        return False
    if isinstance(old, Cube):
        old, new = ([cube.axes, cube.values, cube.stored_metadata] for cube in (old, new))
    if isinstance(old, dict):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    if isinstance(old, list):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, pd.DataFrame):
        return bool(old.equals(new))
    return bool(np.array_equal(old, new) if isinstance(old, np.ndarray) else old == new)

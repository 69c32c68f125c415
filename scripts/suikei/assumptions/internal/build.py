"""Flows between regions in one step: gross moves, calibrated to the censuses' net change.

The result has one set of flows for each stage:
  current   the assumption
  latest, earlier   the last two periods between censuses
  target    the user's own
"""

from dataclasses import replace

import numpy as np

from suikei.arrays import Array
from suikei.assumptions import observed, step_rates
from suikei.assumptions.censuses import all_census_years
from suikei.assumptions.internal import periods, shocks
from suikei.assumptions.internal.calibration import calibrate
from suikei.assumptions.internal.first_years import stated_years
from suikei.assumptions.internal.moves import CountedMoves
from suikei.assumptions.internal.stages import from_periods
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import fallback, note
from suikei.projection.migration_models import FLOW_COLUMNS, Flows
from suikei.settings.migration import Migration
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata
from suikei.tables.tidy import Inputs


def build_internal(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube, international: Cube
) -> tuple[Cube, Cube | None]:
    """The flows by stage; and the pattern by origin and destination, where that is known."""
    migration = settings.migration
    survival = step_rates.survival(mortality, base, base.regions, steps=1)[0]
    if settings.adjustment.markov_matrix == "populations":
        from suikei.assumptions.internal.from_populations import from_censuses

        flows = from_censuses(inputs, base, survival)
        return _cubes({"current": flows}, flows.between, base, FlowsMetadata(is_gross=True))
    if "moves_between" in inputs and "moves_by_age" not in inputs:
        fallback("With no moves by age, the moves by origin and destination are not used.")

    moves = CountedMoves(inputs, migration, base, survival, international)
    by_age = moves.by_age("moves_by_age", inputs.get("moves_between"))
    if ends := _choose_periods(inputs, migration):
        stages, is_gross = _calibrated(moves, by_age, ends)
    elif gross := by_age or moves.from_totals(base.year, base.counts):
        stages, is_gross = {"current": gross}, True
    else:
        raise InputError(
            "Migration between regions is unknown. Give inputs.moves_by_age, or "
            "inputs.history with migrants in and out or with two censuses (and "
            "migration.calibrate: true)."
        )
    if target := moves.by_age("moves_target"):
        stages["target"] = target
    metadata = FlowsMetadata(
        is_gross=is_gross,
        has_ages=by_age is not None,
        stated_years=stated_years(inputs, base, migration) if migration.calibrate else [],
    )
    return _cubes(stages, by_age.between if by_age else None, base, metadata)


def _choose_periods(inputs: Inputs, migration: Migration) -> list[int]:
    """The censuses that end the periods to calibrate to, latest first."""
    if not migration.calibrate:
        return []
    count = max(len(migration.period_weights), len(migration.age_pattern_weights), 2)
    latest = max(all_census_years(inputs), default=0)
    observed.require_sound(inputs, "census history", latest - count * CENSUS_INTERVAL, latest)
    if ends := periods.period_ends(inputs)[:count]:
        first = ends[-1] - CENSUS_INTERVAL
        note(
            "Net migration is calibrated to the censuses of {first} to {end}.",
            first=first,
            end=ends[0],
        )
    else:
        fallback("With no two censuses five years apart, moves are not calibrated.")
    return ends


def _calibrated(
    moves: CountedMoves, by_age: Flows | None, ends: list[int]
) -> tuple[dict[str, Flows], bool]:
    """The stages, and whether all their periods rest on counted moves."""
    by_period: list[Flows] = []
    counted = []
    is_usable, is_gross = shocks.usual(moves.migration, moves.base, ends), True
    for p, end in enumerate(ends):
        period = periods.period(moves.inputs, end, moves.base, moves.survival, moves.inflow_share)
        gross = by_age or moves.from_totals(end, (period.start + period.end) / 2)
        is_gross &= gross is not None
        counted.append(gross or moves.nobody_counted(period.start))
        flows = calibrate(counted[-1], period, moves.migration.shrinkage)
        if p:  # foreigners keep the periods that the register or the censuses span
            flows = Flows(*np.where(period.is_observed, flows[:3], by_period[-1][:3]))
            is_usable[p] = np.where(period.is_observed, is_usable[p], is_usable[p - 1])
        by_period.append(flows)
    return from_periods(by_period, counted[0], is_usable, moves.migration), is_gross


def _cubes(
    stages: dict[str, Flows], between: Array | None, base: Population, metadata: FlowsMetadata
) -> tuple[Cube, Cube | None]:
    names = sorted(stages)
    values = np.stack([stages[name][:3] for name in names], axis=1)
    flows = Cube(
        {"stage": names, **base.axes},
        dict(zip(FLOW_COLUMNS, values, strict=True)),
        replace(metadata, base_year=base.year, has_origins=between is not None).stored(),
    )
    if between is None:
        return flows, None
    axes = {key: base.axes[key] for key in ("nationality", "sex", "age")}
    return flows, Cube(
        axes | {"destination": base.regions, "origin": base.regions}, {"migrants": between}
    )

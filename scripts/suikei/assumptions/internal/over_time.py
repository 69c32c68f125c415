"""Stored flows as a migration model's rates in each step, changing over time as assumed."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.internal.calibration import feasible
from suikei.assumptions.population import CENSUS_INTERVAL, Population
from suikei.errors import InputError
from suikei.methods.axes import nation
from suikei.methods.ipf import fit_margins
from suikei.projection.migration import MODELS, NET_MODELS, Flows, Internal, MigrationRates, blend
from suikei.settings.assumptions import Migration, Trend
from suikei.tables.cube import Cube

# Carried on, a sparse cell's change would explode. No rate more than doubles or halves in a period.
LARGEST_CHANGE = 2.0


def stage(flows: Cube, name: str, between: Cube | None = None) -> Flows:
    """One stage's flows. With `between`, its pattern is fitted to their margins."""
    part = flows.select(stage=[name])
    exposed, leaving, arriving = (
        part[key][0] for key in ("exposed", "out_migrants", "in_migrants")
    )
    if between is None:
        return Flows(exposed, leaving, arriving)
    # A trace of every flow, return moves too, lets any margins be met.
    trace = 1e-3 * shares(arriving)[..., None]
    seed = ratio(between["migrants"], between["migrants"].sum(axis=-2, keepdims=True)) + trace
    return Flows(exposed, leaving, arriving, fit_margins(seed, arriving, leaving))


def transition_matrix(flows: Cube, between: Cube | None) -> Array:
    """(nationality, sex, age, destination, origin), with columns that add up to 1.

    Without origins it is the pool model's matrix.
    """
    rates = MigrationRates.of(stage(flows, "current", between))
    moving = rates.between
    if moving is None:
        moving = rates.arrival_share[..., None] * rates.out_migration[..., None, :]
    return moving + np.eye(moving.shape[-1]) * (1 - rates.out_migration[..., None, :])


def require_data_for(model: str, flows: Cube) -> None:
    if model == "rogers" and not flows.attrs["has_origins"]:
        raise InputError(
            "migration.model is rogers, which needs migrants by origin and destination. Give"
            " inputs.moves_between and inputs.moves_by_age, or use pool, biregional, net or"
            " net_split."
        )
    if model not in NET_MODELS and not flows.attrs["is_gross"]:
        raise InputError(
            f"migration.model is {model}, which needs migrants in and out, and censuses give only "
            "the net. Give inputs.moves_by_age or their totals in inputs.history, or use net or "
            "net_split."
        )


def require_two_periods(flows: Cube) -> None:
    if "earlier" not in flows.axes["stage"]:
        raise InputError(
            "Suzuki's adjustment matrix compares two periods. Give three censuses in "
            "inputs.history, with migration.calibrate: true."
        )


def over_time(
    flows: Cube, between: Cube | None, chosen: Migration, base: Population
) -> Callable[[int], Internal]:
    """The model and its rates for each step."""
    require_data_for(chosen.model, flows)
    stages, trend = flows.axes["stage"], chosen.trend
    if trend.year and trend.year <= base.year:
        raise InputError(f"migration.trend.year must be after the base year, {base.year}.")
    if trend.method == "suzuki":
        require_two_periods(flows)

    @cache
    def named(name: str) -> Flows:
        return stage(flows, name, between if chosen.model == "rogers" else None)

    @lru_cache(maxsize=1)
    def internal(name: str, years: int) -> Internal:
        changed = _changed(named(name), years, trend, base.year, named, "target" in stages)
        return Internal(MODELS[chosen.model], MigrationRates.of(changed))

    def at(t: int) -> Internal:
        years = (t + 1) * base.step
        name = "recent" if "recent" in stages and years <= CENSUS_INTERVAL else "current"
        last = 0 if trend.method == "hold" else trend.year - base.year if trend.year else years
        return internal(name, min(years, last))

    return at


def _changed(
    flows: Flows,
    years: int,
    trend: Trend,
    base_year: int,
    named: Callable[[str], Flows],
    has_target: bool,
) -> Flows:
    if trend.method == "hold":
        return flows
    if trend.method == "damp":
        return damped(flows, trend.factor ** (years / CENSUS_INTERVAL))
    if trend.method == "suzuki":
        return carried_on(
            flows, adjustment_matrix(named("earlier"), named("latest")), years / CENSUS_INTERVAL
        )
    assert trend.year is not None
    done = years / (trend.year - base_year)
    target = named("target") if has_target else damped(flows, trend.factor)
    return blend([flows, target], [1 - done, done])


def damped(flows: Flows, kept: float) -> Flows:
    """The same turnover, with the share `kept` of every net flow."""
    exposed, leaving, arriving, between = flows
    if between is None:
        cut = (arriving - leaving) * (1 - kept) / 2
        return feasible(exposed, leaving + cut, arriving - cut)
    return _within_reach(exposed, between + (between.swapaxes(-1, -2) - between) * (1 - kept) / 2)


def _within_reach(exposed: Array, between: Array) -> Flows:
    between = np.maximum(between, 0) - np.minimum(between, 0).swapaxes(-1, -2)
    leaving = between.sum(axis=-2)
    between = between * np.minimum(ratio(exposed, leaving, 1), 1)[..., None, :]
    return Flows(exposed, between.sum(axis=-2), between.sum(axis=-1), between)


def adjustment_matrix(earlier: Flows, later: Flows) -> MigrationRates:
    """Suzuki's A (III.2.5): each rate of the later period over the same rate of the earlier one."""
    pairs = zip(MigrationRates.of(later), MigrationRates.of(earlier), strict=True)
    return MigrationRates._make(
        None if new is None or old is None else ratio(new, old, 1) for new, old in pairs
    )


def carried_on(flows: Flows, change: MigrationRates, periods: float) -> Flows:
    """Suzuki's (III.2.9): the rates times A, element by element, once for each period."""

    def factor(each: Array) -> Array:
        return np.clip(each, 1 / LARGEST_CHANGE, LARGEST_CHANGE) ** periods

    if flows.between is not None and change.between is not None:
        return _within_reach(flows.exposed, flows.between * factor(change.between))
    leaving = flows.leaving * factor(change.out_migration)
    arriving = nation(leaving) * shares(flows.arriving * factor(change.arrival_share))
    return feasible(flows.exposed, leaving, arriving)

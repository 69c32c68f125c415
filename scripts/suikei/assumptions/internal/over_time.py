"""Stored flows as a migration model's rates in each step, changing over time as assumed."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.ipf import fit_margins
from suikei.projection.adjustment_matrix import adjustment_matrix, carried_on
from suikei.projection.internal import Internal, NetMigrants
from suikei.projection.migration_models import (
    FLOW_COLUMNS,
    MODELS,
    Flows,
    MigrationRates,
    blend,
    pull_of,
)
from suikei.projection.persistence import Persistence, left_after
from suikei.settings.migration import Migration, Trend
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata


def stage(flows: Cube, name: str, between: Cube | None = None) -> Flows:
    """One stage's flows. With `between`, its pattern is fitted to their margins."""
    part = flows.select(stage=[name])
    exposed, leaving, arriving = (part[key][0] for key in FLOW_COLUMNS)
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
    """Stop if the flows lack what the model of that name needs."""
    metadata = FlowsMetadata.of(flows)
    if MODELS[model].needs_origins and not metadata.has_origins:
        raise InputError(
            "migration.model is {model}, which needs migrants by origin and destination. Give "
            "inputs.moves_between and inputs.moves_by_age, or use another model.",
            model=model,
        )
    if MODELS[model].needs_gross_flows and not metadata.is_gross:
        raise InputError(
            "migration.model is {model}, which needs migrants in and out, and censuses give "
            "only the net. Give inputs.moves_by_age or their totals in inputs.history, or use "
            "net or net_split.",
            model=model,
        )


def require_two_periods(flows: Cube) -> None:
    if "earlier" not in flows.axes["stage"]:
        raise InputError(
            "Suzuki's adjustment matrix compares two periods. Give three censuses in "
            "inputs.history, with migration.calibrate: true."
        )


def over_time(
    flows: Cube,
    between: Cube | None,
    migration: Migration,
    base: Population,
    added: Mapping[int, Array] | None = None,
) -> Callable[[int, Array], Internal]:
    """The model and its rates for each step, given the population at its start.

    `added` are net migrants beyond them, by year.
    """
    require_data_for(migration.model, flows)
    model, stages, trend = MODELS[migration.model], flows.axes["stage"], migration.trend
    since = FlowsMetadata.of(flows).base_year or base.year
    observed_to = max(since, last_observed(flows))
    if trend.year and trend.year <= observed_to:
        raise InputError(
            "migration.trend.year must be after {year}, the last year that is observed.",
            year=observed_to,
        )
    if trend.method == "suzuki":
        require_two_periods(flows)

    @cache
    def named(name: str) -> Flows:
        return stage(flows, name, between if model.needs_origins else None)

    @lru_cache(maxsize=1)
    def rates(name: str, years: int) -> MigrationRates:
        return MigrationRates.of(
            _changed(named(name), years, trend, observed_to, named, "target" in stages)
        )

    def at(t: int, population: Array) -> Internal:
        end = base.year + (t + 1) * base.step
        # Format 1 kept the first five years as a stage of their own.
        name = "recent" if "recent" in stages and end - since <= CENSUS_INTERVAL else "current"
        years = 0 if trend.method == "hold" else max(min(end, trend.year or end) - observed_to, 0)
        span = range(end - base.step + 1, end + 1)
        pull = pull_of(population, named(name).exposed, migration.power)
        # A table of target flows says itself how they change.
        is_stated = trend.method == "target" and "target" in stages
        left = left_after(0 if is_stated else end - base.step / 2 - since, migration.lasting_share)
        persistence = Persistence.of(left, base.ages, len(population))
        kept = _kept(trend, years, observed_to, "target" in stages)
        is_ahead = np.mean([year > observed_to for year in span])
        return Internal(
            model.moves,
            rates(name, years)._replace(pull=pull, persistence=persistence),
            _stated(flows, named(name), span, added or {}),
            1 - (1 - kept) * float(is_ahead),
        )

    return at


def last_observed(flows: Cube) -> int:
    """The last year whose moves are observed; at the earliest, the base year."""
    metadata = FlowsMetadata.of(flows)
    years = [entry["year"] for entry in metadata.stated_years if entry["is_observed"]]
    return max([metadata.base_year or 0, *years])


def _kept(trend: Trend, years: int, start: int, has_target: bool) -> float:
    """The share of each step's net flows that the trend leaves."""
    if trend.method == "damp":
        return trend.factor ** (years / CENSUS_INTERVAL)
    if trend.method == "target" and trend.year and not has_target:
        return 1 - (1 - trend.factor) * years / (trend.year - start)
    return 1.0


def _stated(
    flows: Cube, usual: Flows, years: range, added: Mapping[int, Array]
) -> NetMigrants | None:
    entries = [entry for entry in FlowsMetadata.of(flows).stated_years if entry["year"] in years]
    more = [added[year] for year in years if year in added]
    if not (entries or more):
        return None
    babies = (usual.arriving - usual.leaving)[:, :, :1]
    weight, net = np.zeros((len(babies), 1, 1, 1)), np.zeros_like(babies)
    for entry in entries:
        weight[entry["nationality"]] += entry["weight"] / len(years)
        net[entry["nationality"], :, 0] += entry["weight"] * np.array(entry["net"])
    net[:, :, 0] += sum(more)
    return NetMigrants(weight, weight * babies, net - weight * babies)


def _changed(
    flows: Flows,
    years: int,
    trend: Trend,
    start: int,
    named: Callable[[str], Flows],
    has_target: bool,
) -> Flows:
    if trend.method == "suzuki":
        change = adjustment_matrix(named("earlier"), named("latest"))
        return carried_on(flows, change, years / CENSUS_INTERVAL)
    if trend.method == "target" and trend.year and has_target:
        done = years / (trend.year - start)
        return blend([flows, named("target")], [1 - done, done])
    return flows

"""Flows between regions in one step: gross moves, calibrated to the censuses' net change.

The result has one set of flows for each stage:
  current   the assumption
  recent    its first five years, which follow the latest yearly flows
  latest, earlier   the last two periods between censuses
  target    the user's own
"""

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions import observed, step_rates
from suikei.assumptions.internal import gross_flows, periods
from suikei.assumptions.internal.calibration import calibrate, shifted
from suikei.assumptions.population import CENSUS_INTERVAL, Population, census_totals, regroup
from suikei.errors import InputError
from suikei.methods.axes import AGE, FOREIGN
from suikei.notes import note
from suikei.projection.migration import Flows, blend
from suikei.settings.assumptions import Migration
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.tidy import SEXES, Inputs, source_of

_NO_DATA = (
    "Migration between regions is unknown. Give inputs.moves_by_age, or inputs.history with "
    "migrants in and out or with two censuses (and migration.calibrate: true)."
)


def build_internal(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube, international: Cube
) -> tuple[Cube, Cube | None]:
    """The flows by stage; and the pattern by origin and destination, where that is known."""
    chosen = settings.migration
    survival = step_rates.survival(mortality, base, base.regions, steps=1)[0]
    if settings.adjustment.markov_matrix == "populations":
        from suikei.assumptions.internal.from_populations import from_censuses

        flows = from_censuses(inputs, base, survival)
        return _cubes({"current": flows}, flows.between, base, is_gross=True)
    if "moves_between" in inputs and "moves_by_age" not in inputs:
        raise InputError(
            "inputs.moves_between needs inputs.moves_by_age as well. Give both, or neither."
        )

    def counted(role: str, between: pd.DataFrame | None = None) -> Flows:
        counts = gross_flows.counts_by_age(inputs[role], base)
        people = _population_in(counts, inputs, base, survival, international, chosen)
        exposed = gross_flows.cohorts_of(people) * survival
        if chosen.counts == "transitions" and base.step == CENSUS_INTERVAL:
            return gross_flows.as_counted(counts, between, people, base)
        rates = gross_flows.from_counts(counts, between, people, base, chosen)
        return gross_flows.transitions(rates, base, exposed, chosen.probabilities)

    def from_totals(year: int, people: Array) -> Flows | None:
        rates = gross_flows.from_totals(inputs.get("history"), year, people, base, chosen)
        exposed = gross_flows.cohorts_of(people) * survival
        return rates and gross_flows.transitions(rates, base, exposed, chosen.probabilities)

    by_age = (
        counted("moves_by_age", inputs.get("moves_between")) if "moves_by_age" in inputs else None
    )
    count = max(len(chosen.period_weights), len(chosen.age_pattern_weights), 2)
    ends = periods.period_ends(inputs)[:count] if chosen.calibrate else []
    share = np.array([international.attrs["inflow_share"][region] for region in base.regions])
    by_period: list[Flows] = []
    is_gross = True
    for end in ends:
        period = periods.period(inputs, end, base, survival, share)
        gross = by_age or from_totals(end, (period.start + period.end) / 2)
        is_gross &= gross is not None
        flows = calibrate(gross or _nobody_counted(period.start, base), period, chosen.shrinkage)
        if by_period:  # foreigners keep the latest period that the register spans
            flows = Flows(*np.where(period.is_observed, flows[:3], by_period[-1][:3]))
        by_period.append(flows)

    if by_period:
        note(
            f"Net migration is calibrated to the censuses of {ends[-1] - CENSUS_INTERVAL} to"
            f" {ends[0]}."
        )
        stages = _from_periods(by_period, ends, inputs, base, chosen)
    elif gross := by_age or from_totals(base.year, base.counts):
        if chosen.calibrate:
            note("With no two censuses five years apart, moves are not calibrated.")
        stages = {"current": gross}
    else:
        raise InputError(_NO_DATA)
    if "moves_target" in inputs:
        stages["target"] = counted("moves_target")
    return _cubes(stages, by_age.between if by_age else None, base, is_gross)


def _cubes(
    stages: dict[str, Flows], between: Array | None, base: Population, is_gross: bool
) -> tuple[Cube, Cube | None]:
    names = sorted(stages)
    values = np.stack([stages[name][:3] for name in names], axis=1)
    flows = Cube(
        {"stage": names, **base.axes},
        dict(zip(("exposed", "out_migrants", "in_migrants"), values, strict=True)),
        {"is_gross": is_gross, "has_origins": between is not None},
    )
    if between is None:
        return flows, None
    axes = {key: base.axes[key] for key in ("nationality", "sex", "age")}
    return flows, Cube(
        axes | {"destination": base.regions, "origin": base.regions}, {"migrants": between}
    )


def _nobody_counted(people: Array, base: Population) -> Flows:
    """Balanced flows that only tell the calibration at which ages people move."""
    exposed = gross_flows.cohorts_of(people)
    moves = exposed * gross_flows.standard_pattern(base, 1) * base.step * 1e-2
    return Flows(exposed, moves, moves)


def _from_periods(
    by_period: list[Flows], ends: list[int], inputs: Inputs, base: Population, chosen: Migration
) -> dict[str, Flows]:
    """Each region's total net migration follows one mean of the periods, its ages another."""

    def weights(given: list[float]) -> Array:
        padded = np.array([*given, *[0.0] * len(ends)][: len(ends)])
        if not padded.any():
            raise InputError(
                f"migration: the weights {given} fall on no period, as the censuses give only "
                f"{len(ends)}. Give weight to a later period."
            )
        return shares(padded)

    def net(flows: Flows) -> Array:
        return (flows.arriving - flows.leaving).sum(axis=AGE)

    level = weights(chosen.period_weights)
    pattern = blend(by_period, list(weights(chosen.age_pattern_weights)))
    current = shifted(pattern, net(blend(by_period, list(level))) - net(pattern))
    stages = {"current": current} | dict(zip(("latest", "earlier"), by_period, strict=False))
    weighted = {end: weight for end, weight in zip(ends, level, strict=True) if weight}
    if (
        chosen.recent_weight
        and (change := _recent_change(inputs, weighted, base, chosen)) is not None
    ):
        by_nationality = np.zeros_like(net(current))
        by_nationality[0] = change * base.step
        stages["recent"] = shifted(current, by_nationality)
    return stages


def _recent_change(
    inputs: Inputs, weights: dict[int, float], base: Population, chosen: Migration
) -> Array | None:
    """(sex, region): how far yearly net moves in the first five years lie from the periods' mean.

    A year that is already observed counts in full. Only the change is taken from the register,
    whose level differs from the censuses'.
    """
    axes = {"sex": SEXES, "region": base.regions}
    into, out = (
        observed.vital_series(inputs.get("history"), c, axes)
        for c in ("in_migrants", "out_migrants")
    )
    net = {year: into[year] - out[year] for year in into if year in out}
    means = [periods.mean_over(net, end) for end in weights]
    if any(mean is None for mean in means):
        note("Yearly moves do not cover the periods, so the latest of them get no weight.")
        return None
    usual = np.tensordot(list(weights.values()), np.array(means), axes=1)
    years = range(base.year + 1, base.year + CENSUS_INTERVAL + 1)
    last = max(year for year in net if year <= years[-1])
    note(f"The first five years follow the yearly moves up to {last}.")
    expected = chosen.recent_weight * (net[last] - usual)
    return np.mean([net[year] - usual if year in net else expected for year in years], axis=0)


def _population_in(
    counts: gross_flows.Counts,
    inputs: Inputs,
    base: Population,
    survival: Array,
    international: Cube,
    chosen: Migration,
) -> Array:
    """The population of the counts' own year: a rate needs it, as cohorts differ by up to a
    quarter."""
    years = counts.year - base.year
    if (abs(years) <= (1 if base.step == 1 else 2) and chosen.counts == "moves") or years == 0:
        return base.counts
    if years < 0 or chosen.counts == "transitions":
        nearest = round(counts.year / CENSUS_INTERVAL) * CENSUS_INTERVAL
        totals = census_totals([inputs.get("census"), inputs.get("history")], nearest, base)
        if totals is None:
            raise InputError(
                f"{source_of(inputs['moves_by_age'])}: its rates need the population of "
                f"{counts.year}. Give the {nearest} census in inputs.history."
            )
        return totals * shares(base.counts, axis=0)
    note(f"The base is aged forward to {counts.year}, the year of the moves.")
    pattern = gross_flows.standard_pattern(base, 1) * base.counts
    net = regroup(counts.arriving - counts.leaving, counts.ages, base.ages, pattern) * base.step
    net = (net + np.roll(net, 1, axis=AGE) * (np.arange(len(base.ages)) > 0)[:, None]) / 2
    inflow = step_rates.along_cohorts(international["net_migrants"], base, is_rate=False)
    share = np.array([international.attrs["inflow_share"][region] for region in base.regions])
    people = base.counts
    for t in range(round(years / base.step)):
        survivors = gross_flows.cohorts_of(people) * survival
        people = survivors + net
        people[FOREIGN] += np.maximum(inflow[min(t, len(inflow) - 1)], 0) * share
        people = np.maximum(people, survivors / 2)  # counts that suit a later year may overdraw
    return people

"""The flows to assume, from those of the periods between censuses and the latest yearly moves."""

import numpy as np

from suikei.arrays import Array, shares
from suikei.assumptions import observed
from suikei.assumptions.internal import periods
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import AGE
from suikei.notes import note
from suikei.projection.flows import shifted
from suikei.projection.migration import Flows, blend
from suikei.settings.assumptions import Migration
from suikei.tables.tidy import SEXES, Inputs


def from_periods(
    by_period: list[Flows], ends: list[int], inputs: Inputs, base: Population, migration: Migration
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

    level = weights(migration.period_weights)
    pattern = blend(by_period, list(weights(migration.age_pattern_weights)))
    current = shifted(pattern, net(blend(by_period, list(level))) - net(pattern))
    stages = {"current": current} | dict(zip(("latest", "earlier"), by_period, strict=False))
    weighted = {end: weight for end, weight in zip(ends, level, strict=True) if weight}
    if (
        migration.recent_weight
        and (change := _recent_change(inputs, weighted, base, migration)) is not None
    ):
        by_nationality = np.zeros_like(net(current))
        by_nationality[0] = change * base.step
        stages["recent"] = shifted(current, by_nationality)
    return stages


def _recent_change(
    inputs: Inputs, weights: dict[int, float], base: Population, migration: Migration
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
    expected = migration.recent_weight * (net[last] - usual)
    return np.mean([net[year] - usual if year in net else expected for year in years], axis=0)

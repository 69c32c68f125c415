"""Suzuki's adjustment matrix: migration goes on changing as it did between two periods."""

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import nation
from suikei.projection.flows import feasible
from suikei.projection.migration_models import Flows, MigrationRates

# Carried on, a sparse cell's change would explode. No rate more than doubles or halves in a period.
LARGEST_CHANGE = 2.0


def _within_reach(exposed: Array, between: Array) -> Flows:
    between = np.maximum(between, 0) - np.minimum(between, 0).swapaxes(-1, -2)
    leaving = between.sum(axis=-2)
    between = between * np.minimum(ratio(exposed, leaving, 1), 1)[..., None, :]
    return Flows.of_matrix(exposed, between)


def adjustment_matrix(earlier: Flows, later: Flows) -> MigrationRates:
    """Suzuki's A (III.2.5): each rate of the later period over the same rate of the earlier one."""
    pairs = zip(MigrationRates.of(later).by_age, MigrationRates.of(earlier).by_age, strict=True)
    return MigrationRates(
        *(None if new is None or old is None else ratio(new, old, 1) for new, old in pairs)  # type: ignore[arg-type]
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

"""The flows to assume, from those of the periods between censuses."""

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.methods.axes import AGE
from suikei.projection.flows import shifted
from suikei.projection.migration_models import Flows, blend
from suikei.settings.migration import Migration


def from_periods(
    by_period: list[Flows], uncalibrated: Flows, is_usable: Array, migration: Migration
) -> dict[str, Flows]:
    """Each region's total net migration follows one mean of the periods, and its ages another."""

    def net(flows: Flows) -> Array:
        return (flows.arriving - flows.leaving).sum(axis=AGE)

    flows = [*by_period, uncalibrated._replace(between=None)]
    level, pattern = (
        blend(flows, _weights(given, is_usable))
        for given in (migration.period_weights, migration.age_pattern_weights)
    )
    current = shifted(pattern, net(level) - net(pattern))
    return {"current": current} | dict(zip(("latest", "earlier"), by_period, strict=False))


def _weights(given: list[float], is_usable: Array) -> Array:
    """By (period, nationality, 1, 1, region), and one more for the moves as they were counted.

    Where no period with a weight serves, the latest that does takes its place; or else those moves.
    """
    padded = np.array([*given, *[0.0] * len(is_usable)][: len(is_usable)])
    if not padded.any():
        raise InputError(
            "migration: the weights {weights} fall on no period, as the censuses give only "
            "{count}. Give weight to a later period.",
            weights=given,
            count=len(is_usable),
        )
    is_usable = np.concatenate([is_usable, np.ones_like(is_usable[:1])])
    weights = np.reshape([*padded, 0], (-1, 1, 1, 1, 1)) * is_usable
    return np.where(weights.any(axis=0), weights, is_usable & (is_usable.cumsum(axis=0) == 1))

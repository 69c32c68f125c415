"""The flows to assume, from those of the periods between censuses."""

import numpy as np

from suikei.arrays import Array, shares
from suikei.errors import InputError
from suikei.methods.axes import AGE
from suikei.projection.flows import shifted
from suikei.projection.migration import Flows, blend
from suikei.settings.assumptions import Migration


def from_periods(by_period: list[Flows], ends: list[int], migration: Migration) -> dict[str, Flows]:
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
    return {"current": current} | dict(zip(("latest", "earlier"), by_period, strict=False))

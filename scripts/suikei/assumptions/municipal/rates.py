"""Municipalities' migration and fertility, relative to their prefecture's."""

from itertools import pairwise

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.internal.gross_flows import cohorts_of, standard_pattern
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.axes import AGE, FEMALE, nation
from suikei.projection.flows import feasible
from suikei.projection.migration import Flows, blend
from suikei.settings.schema import Municipalities

# A town that grew or shrank by more than this factor in five years was evacuated or resettled.
# That period says nothing of its future.
UPHEAVAL = 1.5


def relative_rates(
    past: list[Array], fertility: Array, base: Population, towns: Municipalities
) -> tuple[Flows, Array]:
    """Flows among one prefecture's towns, and each town's fertility over the prefecture's.

    Both come from cohort change beyond the prefecture's own, drawn toward the prefecture where
    people are few. `fertility` is (age, 1).
    """
    pattern = standard_pattern(base, 1)
    leaves = towns.mobility * pattern / pattern.max()
    flows, children, expected = [], [], []
    for end, start in pairwise(past[: len(towns.period_weights) + 1]):
        before, after = start.sum(axis=(0, 1, 2)), end.sum(axis=(0, 1, 2))
        usual = (after < UPHEAVAL * before) & (before < UPHEAVAL * after)
        cohorts = cohorts_of(start) * usual
        cohorts[:, :, 0] = end[:, :, 0] * usual  # babies' moves are part of the town's fertility
        exposed = np.where(usual, nation(end * usual) * shares(cohorts), end)
        net = (end - exposed) * ratio(exposed, exposed + towns.shrinkage)
        net -= nation(net) * shares(exposed * usual)
        leaving = exposed * leaves * (np.array(base.ages) > 0)[:, None] * usual
        flows.append(feasible(exposed, leaving, leaving + net))
        children.append(end[0, :, 0].sum(axis=0) * usual)
        mothers = (fertility * (start + end)[0, FEMALE]).sum(axis=AGE) * usual
        expected.append(children[-1].sum() * shares(mothers))
    weights = towns.period_weights[: len(flows)]
    if not any(weights):
        raise InputError(
            "municipalities.period_weights fall on no period. Give weight to a later one."
        )
    born, usual_births = (
        np.average(each, axis=0, weights=weights) for each in (children, expected)
    )
    return blend(flows, weights), ratio(born + towns.shrinkage, usual_births + towns.shrinkage, 1)

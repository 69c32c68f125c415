"""Municipalities' migration and fertility, relative to their prefecture's."""

from itertools import pairwise

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.internal.gross_flows import cohorts_of, standard_pattern
from suikei.assumptions.municipal import shocks
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.axes import AGE, FEMALE, nation
from suikei.projection.flows import feasible
from suikei.projection.migration_models import Flows, blend
from suikei.settings.schema import Municipalities


def relative_rates(
    past: list[Array], fertility: Array, base: Population, towns: Municipalities
) -> tuple[Flows, Array]:
    """Flows among one prefecture's towns, and each town's fertility over the prefecture's.

    Both come from cohort change beyond the prefecture's own, drawn toward the prefecture where
    people are few. `fertility` is (age, 1).
    """
    pattern = standard_pattern(base, 1)
    leaves = towns.mobility * pattern / pattern.max()
    is_usable = shocks.usual(past)
    flows, children, expected = [], [], []
    for (end, start), usual in zip(pairwise(past), is_usable, strict=True):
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
    weights = _weights(towns.period_weights, is_usable)
    born, usual_births = ((weights * counts).sum(axis=0) for counts in (children, expected))
    gap = ratio(born + towns.shrinkage, usual_births + towns.shrinkage, 1)
    return blend(flows, weights[:, None, None, None]), gap


def _weights(given: list[float], is_usable: Array) -> Array:
    """(period, town), adding up to 1. A period left out passes its weight to the one before."""
    if not any(given[: len(is_usable)]):
        raise InputError(
            "municipalities.period_weights fall on no period. Give weight to a later one."
        )
    weights = np.array([0, *given, *[0] * len(is_usable)])[is_usable.cumsum(axis=0) * is_usable]
    weights[0, ~weights.any(axis=0)] = 1  # with none to serve, the latest's flows are none
    return shares(weights, axis=0)

"""Changing a set of flows by a net number, within what is feasible."""

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import AGE, nation
from suikei.projection.migration_models import Flows

_MOST_WHO_LEAVE = 0.95


def feasible(exposed: Array, leaving: Array, arriving: Array) -> Flows:
    """The same net flows as far as can be, with nothing negative and as many in as out."""
    leaving, arriving = (
        np.maximum(leaving, 0) - np.minimum(arriving, 0),
        np.maximum(arriving, 0) - np.minimum(leaving, 0),
    )
    leaving = np.minimum(leaving, _MOST_WHO_LEAVE * exposed)
    return Flows(exposed, leaving, nation(leaving) * shares(arriving))


def shifted(flows: Flows, net: Array) -> Flows:
    """Flows with `net` (nationality, sex, region) more net migrants, at the ages when people
    move."""
    moves = flows.leaving + flows.arriving
    shift = net[:, :, None] * shares(moves, AGE)
    shift -= nation(shift) * shares(moves)
    fewer_leavers = shift * ratio(flows.leaving, moves)
    return feasible(
        flows.exposed, flows.leaving - fewer_leavers, flows.arriving + shift - fewer_leavers
    )

"""One step's moves between regions: a model's, changed by what is observed or aimed at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import AGE, NEWBORN, nation
from suikei.projection.migration_models import MigrationRates, Moves, pool


class NetMigrants(NamedTuple):
    """Net migrants by (nationality, sex, 1, region), in place of a share of the model's."""

    weight: Array  # (nationality, 1, 1, 1): that share
    newborn: Array
    older: Array


class Fixed(NamedTuple):
    """Net migrants in every cell of some regions, whatever the model would give.

    They are those of the `survivors` of another projection. People beyond those move at the rates.
    """

    regions: Array  # (region,): whether it is one of them
    internal: Array
    international: Array
    survivors: Array
    internal_rate: Array  # (1, sex, age, region), as is the next
    international_rate: Array
    giving: Array  # (region,): how far each makes up for what the fixed ones gain or lose

    def net(self, survivors: Array, ages: slice) -> tuple[Array, Array]:
        """At home, and abroad."""
        more = survivors - self.survivors[:, :, ages]
        return (
            self.internal[:, :, ages] + more * self.internal_rate[:, :, ages],
            self.international[:, :, ages] + more * self.international_rate[:, :, ages],
        )


@dataclass(frozen=True)
class Internal:
    """A model with its rates."""

    model: Callable[[Array, MigrationRates], Moves]
    rates: MigrationRates
    stated: NetMigrants | None = None
    kept: float = 1.0  # the share of every net flow that is left after damping

    def moves(self, survivors: Array, ages: slice, openness: Array | None = None) -> Moves:
        """The model's, then any stated net migrants, the damping, and any target of balance."""
        rates = self.rates.at(ages)
        moves = self.model(survivors, rates)
        if self.stated:
            weight, newborn, older = self.stated
            modelled = moves.net.sum(axis=AGE, keepdims=True)
            change = (newborn if ages == NEWBORN else older) - weight * modelled
            turnover = np.add(*pool(survivors, rates))
            moves = moves.with_more(_over_ages(change, turnover), survivors)
        if self.kept != 1:
            moves = moves.with_more((self.kept - 1) * moves.net, survivors)
        return moves if openness is None else _toward_balance(moves, openness)


def with_fixed(moves: Moves, fixed: Fixed, ages: slice, survivors: Array) -> Moves:
    """The regions that give make up the difference, in proportion to their people."""
    change = (fixed.net(survivors, ages)[0] - moves.net) * fixed.regions
    return moves.with_more(change - nation(change) * _among(survivors * fixed.giving), survivors)


def _over_ages(net: Array, turnover: Array) -> Array:
    """Each region's `net`, at the ages when its people move, adding up to nobody at each age."""
    by_age, by_region = shares(turnover, AGE), shares(turnover)
    net = net - nation(net) * shares(turnover.sum(axis=AGE, keepdims=True))
    spread = np.zeros_like(turnover)
    for _ in range(8):
        spread += (net - spread.sum(axis=AGE, keepdims=True)) * by_age
        spread -= nation(spread) * by_region
    return spread


def _toward_balance(moves: Moves, openness: Array) -> Moves:
    """Keep the share `openness` of each region's net migration, and conserve people.

    A region that loses has fewer leavers, and one that gains has fewer arrivals. The open regions
    then receive, or send, that many fewer.
    """
    cut = moves.net * (1 - openness)
    is_open = openness == 1
    cut -= np.minimum(nation(cut), 0) * _among(moves.arriving * is_open)
    cut -= np.maximum(nation(cut), 0) * _among(moves.leaving * is_open)
    return Moves(
        np.maximum(moves.leaving + np.minimum(cut, 0), 0),
        np.maximum(moves.arriving - np.maximum(cut, 0), 0),
    )


def _among(moves: Array) -> Array:
    return ratio(moves, nation(moves))

"""The five models of internal migration that Koike compares, all fed by the same flows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import AGE, NEWBORN, nation


class Flows(NamedTuple):
    """Survivors who change region within one step. Leavers and arrivals have the same sum."""

    exposed: Array  # all survivors, by region at the start of the step
    leaving: Array
    arriving: Array
    between: Array | None = None  # (..., destination, origin); only Rogers' model needs it


def blend(flows: Sequence[Flows], weights: Sequence[float]) -> Flows:
    """A weighted mean, in which every set of flows counts as if its cohorts had the first's
    size."""
    sizes = np.array([nation(each.exposed) for each in flows])
    known = np.reshape(weights, (-1, 1, 1, 1, 1)) * (sizes > 0)
    scales = ratio(shares(known, axis=0) * np.where(sizes[0] > 0, sizes[0], 1), sizes)
    exposed, leaving, arriving = np.sum(np.array([f[:3] for f in flows]) * scales[:, None], axis=0)
    matrices = [
        scale[..., None] * each.between
        for scale, each in zip(scales, flows, strict=True)
        if each.between is not None
    ]
    between = sum(matrices[1:], matrices[0]) if len(matrices) == len(flows) else None
    return Flows(exposed, leaving, arriving, between)


class MigrationRates(NamedTuple):
    """Every model's rates for one step."""

    out_migration: Array  # leavers per resident
    arrival_share: Array  # the region's share of all arrivals
    in_migration: Array  # arrivals per resident of the other regions
    net_rate: Array  # net migrants per resident
    gain_rate: Array  # net migrants per resident of the other regions, where the region gains
    between: Array | None  # migrants to each destination per resident of the origin

    @classmethod
    def of(cls, flows: Flows) -> "MigrationRates":
        exposed, leaving, arriving, between = flows
        rest = nation(exposed) - exposed
        return cls(
            out_migration=ratio(leaving, exposed),
            arrival_share=shares(arriving),
            in_migration=ratio(arriving, rest),
            net_rate=ratio(arriving - leaving, exposed),
            gain_rate=ratio(np.maximum(arriving - leaving, 0), rest),
            between=None if between is None else ratio(between, exposed[..., None, :]),
        )

    def at(self, ages: slice) -> "MigrationRates":
        return MigrationRates._make(None if each is None else each[:, :, ages] for each in self)


class Moves(NamedTuple):
    leaving: Array
    arriving: Array


def rogers(survivors: Array, rates: MigrationRates) -> Moves:
    """Every pair of regions has a rate of its own."""
    assert rates.between is not None
    arriving = (rates.between @ survivors[..., None])[..., 0]
    return Moves(survivors * rates.out_migration, arriving)


def pool(survivors: Array, rates: MigrationRates) -> Moves:
    """Leavers form one pool, and each region takes a fixed share of it."""
    leaving = survivors * rates.out_migration
    return Moves(leaving, nation(leaving) * rates.arrival_share)


def biregional(survivors: Array, rates: MigrationRates) -> Moves:
    """Each region trades people with the rest of the country."""
    rest = nation(survivors) - survivors
    return Moves(survivors * rates.out_migration, rest * rates.in_migration)


def net(survivors: Array, rates: MigrationRates) -> Moves:
    """Net migration follows the region's own population."""
    change = survivors * rates.net_rate
    return Moves(np.maximum(-change, 0), np.maximum(change, 0))


def net_split(survivors: Array, rates: MigrationRates) -> Moves:
    """A net loss follows the region's population, and a net gain the rest of the country's."""
    rest = nation(survivors) - survivors
    return Moves(survivors * np.maximum(-rates.net_rate, 0), rest * rates.gain_rate)


Model = Callable[[Array, MigrationRates], Moves]
MODELS: dict[str, Model] = {
    model.__name__: model for model in (rogers, pool, biregional, net, net_split)
}
NET_MODELS = ("net", "net_split")  # their leavers and arrivals are only the two signs of the net


class Stated(NamedTuple):
    """Net migrants by (nationality, sex, 1, region), in place of a share of the model's."""

    weight: Array  # (nationality, 1, 1, 1): that share
    newborn: Array
    older: Array


@dataclass(frozen=True)
class Internal:
    """A model with its rates."""

    model: Model
    rates: MigrationRates
    stated: Stated | None = None

    def moves(self, survivors: Array, ages: slice, openness: Array | None = None) -> Moves:
        rates = self.rates.at(ages)
        moves = self.model(survivors, rates)
        if self.stated:
            weight, newborn, older = self.stated
            own = (moves.arriving - moves.leaving).sum(axis=AGE, keepdims=True)
            change = (newborn if ages == NEWBORN else older) - weight * own
            turnover = np.add(*pool(survivors, rates))
            moves = _with_more(moves, _over_ages(change, turnover), survivors)
        return moves if openness is None else _toward_balance(moves, openness)


def _over_ages(net: Array, turnover: Array) -> Array:
    """Each region's `net`, at the ages when its people move, adding up to nobody at each age."""
    by_age, by_region = shares(turnover, AGE), shares(turnover)
    net = net - nation(net) * shares(turnover.sum(axis=AGE, keepdims=True))
    spread = np.zeros_like(turnover)
    for _ in range(8):
        spread += (net - spread.sum(axis=AGE, keepdims=True)) * by_age
        spread -= nation(spread) * by_region
    return spread


def _with_more(moves: Moves, net: Array, survivors: Array) -> Moves:
    """Half as fewer leavers and half as more arrivals, as far as there are people to leave."""
    leaving, arriving = moves.leaving - net / 2, moves.arriving + net / 2
    below = np.minimum(np.minimum(leaving, arriving), 0)
    leaving, arriving = leaving - below, arriving - below
    excess = np.maximum(leaving - survivors, 0)
    return Moves(leaving - excess, np.maximum(arriving - nation(excess) * shares(arriving), 0))


def _toward_balance(moves: Moves, openness: Array) -> Moves:
    """Keep the share `openness` of each region's net migration, and conserve people.

    A region that loses has fewer leavers, and one that gains has fewer arrivals. The open regions
    then receive, or send, that many fewer.
    """
    cut = (moves.arriving - moves.leaving) * (1 - openness)
    is_open = openness == 1
    cut -= np.minimum(nation(cut), 0) * _among(moves.arriving * is_open)
    cut -= np.maximum(nation(cut), 0) * _among(moves.leaving * is_open)
    return Moves(
        np.maximum(moves.leaving + np.minimum(cut, 0), 0),
        np.maximum(moves.arriving - np.maximum(cut, 0), 0),
    )


def _among(moves: Array) -> Array:
    return ratio(moves, nation(moves))

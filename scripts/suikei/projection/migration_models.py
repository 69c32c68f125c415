"""Models of internal migration, all fed by the same flows: Koike's five, and two of our own.

To add one, write its function, enter it in MODELS, and name it in settings/migration.py.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import AGE, SEX, nation
from suikei.projection.persistence import Persistence

FLOW_COLUMNS = ("exposed", "out_migrants", "in_migrants")  # the first three of Flows, as stored


class Flows(NamedTuple):
    """Survivors who change region within one step. Leavers and arrivals have the same sum."""

    exposed: Array  # all survivors, by region at the start of the step
    leaving: Array
    arriving: Array
    between: Array | None = None  # (..., destination, origin); only Rogers' model needs it

    @classmethod
    def of_matrix(cls, exposed: Array, between: Array) -> "Flows":
        return cls(exposed, between.sum(axis=-2), between.sum(axis=-1), between)


def blend(flows: Sequence[Flows], weights: Sequence[float] | Array) -> Flows:
    """A weighted mean, in which every set of flows counts as if its cohorts had the first's size.

    Weights are one for each set, or by (set, nationality, 1, 1, region).
    """
    sizes = np.array([nation(each.exposed) for each in flows])
    by_cell = weights if np.ndim(weights) > 1 else np.reshape(weights, (-1, 1, 1, 1, 1))
    known = by_cell * (sizes > 0)
    scales = ratio(shares(known, axis=0) * np.where(sizes[0] > 0, sizes[0], 1), sizes)
    exposed, leaving, arriving = np.sum(np.array([f[:3] for f in flows]) * scales[:, None], axis=0)
    matrices = [
        scale[..., None, :] * each.between
        for scale, each in zip(scales, flows, strict=True)
        if each.between is not None
    ]
    between = sum(matrices[1:], matrices[0]) if len(matrices) == len(flows) else None
    return Flows(exposed, leaving, nation(leaving) * shares(arriving), between)


class MigrationRates(NamedTuple):
    """Every model's rates for one step."""

    out_migration: Array  # leavers per resident
    arrival_share: Array  # the region's share of all arrivals
    in_migration: Array  # arrivals per resident of the other regions
    net_rate: Array  # net migrants per resident
    gain_rate: Array  # net migrants per resident of the other regions, where the region gains
    between: Array | None  # migrants to each destination per resident of the origin
    pull: Array | float = 1.0  # how far a region's draw has changed with its size
    persistence: Persistence = Persistence()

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

    @property
    def by_age(self) -> tuple[Array | None, ...]:
        return self[:-2]

    def at(self, ages: slice) -> "MigrationRates":
        by_age = (None if rates is None else rates[:, :, ages] for rates in self.by_age)
        return MigrationRates._make([*by_age, self.pull, self.persistence.at(ages)])


class Moves(NamedTuple):
    leaving: Array
    arriving: Array

    @property
    def net(self) -> Array:
        return self.arriving - self.leaving

    def with_more(self, net: Array, survivors: Array) -> "Moves":
        """Half as fewer leavers and half as more arrivals, as far as there are people to leave."""
        leaving, arriving = self.leaving - net / 2, self.arriving + net / 2
        below = np.minimum(np.minimum(leaving, arriving), 0)
        leaving, arriving = leaving - below, arriving - below
        excess = np.maximum(leaving - survivors, 0)
        return Moves(leaving - excess, np.maximum(arriving - nation(excess) * shares(arriving), 0))


def rogers(survivors: Array, rates: MigrationRates) -> Moves:
    """Every pair of regions has a rate of its own."""
    assert rates.between is not None
    arriving = (rates.between @ survivors[..., None])[..., 0]
    return Moves(survivors * rates.out_migration, arriving)


def pool(survivors: Array, rates: MigrationRates) -> Moves:
    """Leavers form one pool, and each region takes a fixed share of it."""
    leaving = survivors * rates.out_migration
    return Moves(leaving, nation(leaving) * rates.arrival_share)


def sized_pool(survivors: Array, rates: MigrationRates) -> Moves:
    """As the pool, but a region's share of the arrivals follows its size."""
    leaving = survivors * rates.out_migration
    return Moves(leaving, nation(leaving) * shares(rates.arrival_share * rates.pull))


def persistent(survivors: Array, rates: MigrationRates) -> Moves:
    """As the sized pool, but the young keep their net rates, and the others' net flows fade."""
    pooled, (own_rate, kept) = sized_pool(survivors, rates), rates.persistence
    net = own_rate * survivors * rates.net_rate + (1 - own_rate) * pooled.net
    net = kept * (net - nation(net) * shares(survivors))
    return pooled.with_more(net - pooled.net, survivors)


def pull_of(now: Array, then: Array, power: float) -> Array:
    """(nationality, 1, 1, region): its share of the people now, over its share when the flows were
    observed. Foreigners follow other foreigners, and the rest follow everyone."""

    def size(people: Array) -> Array:
        totals = people.sum(axis=(SEX, AGE), keepdims=True)
        return shares(np.concatenate([totals.sum(axis=0, keepdims=True), totals[1:]]))

    return ratio(size(now), size(then), 1) ** power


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


class Model(NamedTuple):
    """A model of migration, and what it needs."""

    moves: Callable[[Array, MigrationRates], Moves]
    needs_origins: bool = False  # migrants by origin and destination
    needs_gross_flows: bool = True  # else its leavers and arrivals are the two signs of the net


MODELS = {
    "rogers": Model(rogers, needs_origins=True),
    "pool": Model(pool),
    "biregional": Model(biregional),
    "net": Model(net, needs_gross_flows=False),
    "net_split": Model(net_split, needs_gross_flows=False),
    "sized_pool": Model(sized_pool),
    "persistent": Model(persistent),
}

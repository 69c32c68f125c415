"""Births, deaths and moves in the stable population (Suzuki, I.8)."""

from typing import NamedTuple

import numpy as np

from suikei.analysis.multiregional_life_table import LifeTable
from suikei.analysis.stable import Stable
from suikei.arrays import Array
from suikei.methods.probabilities import right_divide


class Events(NamedTuple):
    """In a year, by region."""

    births: Array  # Q, (I.8.8)
    deaths: Array  # (I.8.10)
    moves: Array  # O of (I.8.14), by (destination, origin)

    def by_region(self) -> dict[str, Array]:
        return {
            "birth": self.births,
            "death": self.deaths,
            "out_migration": self.moves.sum(axis=0),  # (I.8.17)
            "in_migration": self.moves.sum(axis=1),  # (I.8.18)
        }


def intrinsic_events(table: LifeTable, stable: Stable, people: Array) -> Events:
    """Among the stable equivalent `people`.

    (I.8.16) is M(x) = [l(x) - l(x+h)] L(x)⁻¹ - rI, with l and L discounted at r: a group's entries
    less its exits, per person, less its growth. Here its entries are the exits of the group below,
    as G carries them. So in each region births less deaths plus net moves are r, even where G's
    survivorship is not the life table's L(x+h) / L(x).
    """
    leslie, growth, identity = stable.leslie, stable.growth_factor, np.eye(people.shape[1])
    # l(x+h) L(x)⁻¹, discounted for the half step from the group's middle to its end
    exits = right_divide(table.probabilities, table.years_per_entrant) / growth**0.5
    # l(x) L(x)⁻¹: the first group is born, and each other comes from the one below
    group_below = growth * np.linalg.pinv(leslie.survivorship[:-1])  # for each person of a group
    group_below[-1] = group_below[-1] @ (identity - leslie.survivorship[-1] / growth)
    births = np.linalg.inv(leslie.step * leslie.newborn) * growth**0.5
    entries = np.array([births, *(exits[:-1] @ group_below)])
    rates = entries - exits - stable.growth_rate * identity  # M(x)
    flows = -(rates * people[:, None]).sum(axis=0)
    return Events(births @ people[0], -flows.sum(axis=0), flows * (1 - identity))

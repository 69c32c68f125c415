"""Births, deaths and moves in the stable population (Suzuki, I.8)."""

import numpy as np

from suikei.analysis.multiregional_life_table import LifeTable
from suikei.analysis.stable import Stable
from suikei.arrays import Array
from suikei.methods.probabilities import right_divide


def intrinsic_events(table: LifeTable, stable: Stable, people: Array) -> dict[str, Array]:
    """A year's events by region, (I.8.8) to (I.8.18), among the stable equivalent `people`.

    An age group's rates, M^(r) of (I.8.16), are its entries less its exits less its growth. Its
    entries are the exits of the group below, as G carries them. So in each region births less
    deaths plus net moves are r, even where G's survivorship is not the life table's L(x+h) / L(x).
    """
    leslie, growth, identity = stable.leslie, stable.growth_factor, np.eye(people.shape[1])
    exits = right_divide(table.probabilities, table.years_per_entrant) / growth**0.5
    group_below = growth * np.linalg.pinv(leslie.survivorship[:-1])  # for each person of a group
    group_below[-1] = group_below[-1] @ (identity - leslie.survivorship[-1] / growth)
    births = np.linalg.inv(leslie.step * leslie.newborn) * growth**0.5
    entries = np.array([births, *(exits[:-1] @ group_below)])
    rates = entries - exits - stable.growth_rate * identity
    flows = -(rates * people[:, None]).sum(axis=0)
    between = flows * (1 - identity)
    return {
        "birth": births @ people[0],  # Q
        "death": -flows.sum(axis=0),
        "out_migration": between.sum(axis=0),
        "in_migration": between.sum(axis=1),
    }

"""Births, deaths and moves in the stable population (Suzuki, I.8)."""

import numpy as np

from suikei.analysis.multiregional_life_table import LifeTable
from suikei.analysis.stable import Stable
from suikei.arrays import Array
from suikei.methods.probabilities import right_divide


def intrinsic_events(table: LifeTable, stable: Stable, people: Array) -> dict[str, Array]:
    """A year's events by region, (I.8.8) to (I.8.18), among the stable equivalent `people`."""
    leslie, half, identity = stable.leslie, stable.growth_factor**0.5, np.eye(people.shape[1])
    leaving = right_divide(half * identity - table.probabilities / half, table.years_per_entrant)
    rates = leaving - stable.growth_rate * identity  # M^(r), (I.8.16)
    if leslie.survivorship[-1].any():
        rates[-1] = -table.rates.generator[-1]
    flows = -(rates * people[:, None]).sum(axis=0)
    between = flows * (1 - identity)
    return {
        "birth": np.linalg.solve(leslie.step * leslie.newborn, people[0]) * half,  # Q
        "death": -flows.sum(axis=0),
        "out_migration": between.sum(axis=0),
        "in_migration": between.sum(axis=1),
    }

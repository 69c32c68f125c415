"""Two ways to scale fertility to zero growth, and their momentum (Suzuki, I.9 and I.10)."""

from dataclasses import replace

import numpy as np

from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.stable import Stable, dominant_root
from suikei.arrays import Array, ratio


def replacement_factors(leslie: Leslie) -> Array | None:
    """(I.9.7): every woman has one daughter, wherever she was born. Some may be negative, and
    there are none where R(0) has no inverse."""
    daughters = leslie.net_reproduction
    if np.linalg.matrix_rank(daughters) < len(daughters):
        return None
    return np.linalg.solve(daughters.T, np.ones(len(daughters)))


def proportional_factor(leslie: Leslie) -> float:
    """(I.9.10): one factor for all regions."""
    return 1 / dominant_root(leslie.net_reproduction)


def stationary(leslie: Leslie, factors: Array | float) -> Stable:
    """(I.9.8) and (I.9.11)."""
    return Stable(replace(leslie, fertility=leslie.fertility * factors))


def momentum(stationary: Stable, population: Array) -> Array:
    """(I.10.3), of the whole and of each region: the stationary population over today's."""
    final, today = stationary.equivalent(population).sum(axis=0), population.sum(axis=0)
    return ratio(np.r_[final.sum(), final], np.r_[today.sum(), today], np.nan)

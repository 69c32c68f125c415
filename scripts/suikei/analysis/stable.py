"""The stable population: growth, reproductive values and the equivalent (Suzuki, I.4 and I.7).

Suzuki takes every region to be reached from every other. Here they need not be: groups of regions
that trade nobody may grow alike, and each then keeps a stable population of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from suikei.analysis.leslie_matrix import Leslie
from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _

FASTEST_GROWTH = 0.15  # a year, up or down
_ROUNDING = 1e-10


class NoLimitError(InputError):
    """A projection at these rates tends to no stable population."""


def dominant_root(matrix: Array) -> float:
    """A non-negative matrix's Frobenius root."""
    return float(np.linalg.eigvals(matrix).real.max())


@dataclass(frozen=True)
class Stable:
    leslie: Leslie

    def _renewal(self, growth_factor: float) -> Array:
        """Lotka's matrix. Its root is 1 at G's own growth factor, so G need not be solved whole."""
        births, people = self.leslie.births, self.leslie.structure(growth_factor)
        fertile = births.any(axis=(1, 2))
        return (births[fertile] @ people[fertile]).sum(axis=0) / growth_factor

    @cached_property
    def growth_factor(self) -> float:
        """λ, for one step."""
        low, high = np.exp(np.array([-1, 1]) * FASTEST_GROWTH * self.leslie.step)
        # Below its own survival, the open group would outlast every generation after it.
        low = max(low, dominant_root(self.leslie.survivorship[-1]) * (1 + _ROUNDING))

        def excess(factor: float) -> float:
            return dominant_root(self._renewal(factor)) - 1

        if not excess(low) > 0 > excess(high):
            raise NoLimitError(
                _(
                    "These rates give no stable population within ±{most:.0%} growth a year. Check"
                    " the births, and the deaths in the open age group.",
                    most=FASTEST_GROWTH,
                )
            )
        return float(brentq(excess, low, high, xtol=1e-14))

    @property
    def growth_rate(self) -> float:
        """r, for a year: (I.4.27)."""
        return float(np.log(self.growth_factor) / self.leslie.step)

    @property
    def damping(self) -> float:
        """The share of a departure from the stable regional shares that outlives a generation."""
        roots = np.linalg.eigvals(self._renewal(self.growth_factor))
        return float(np.abs(roots[np.abs(roots - 1) > _ROUNDING]).max(initial=0))

    @cached_property
    def _vectors(self) -> tuple[Array, Array]:
        """G's right and left vectors for λ, as (age, region, vector), scaled so that the limit of
        (G / λ)ⁿ is right leftᵀ. There is one pair unless λ is a repeated root."""
        growth, survivorship = self.growth_factor, self.leslie.survivorship
        identity = np.eye(len(self.leslie.newborn))
        u, gaps, v = np.linalg.svd(self._renewal(growth) - identity)
        is_root = gaps <= max(gaps[-1], _ROUNDING)
        first_left, first_right = u[:, is_root], v[is_root].T
        if np.linalg.svd(first_left.T @ first_right, compute_uv=False)[-1] < _ROUNDING**0.5:
            raise NoLimitError(
                _(
                    "At these rates the regions never settle: one sends people to another that"
                    " grows exactly as fast, and gets none back. Check the moves."
                )
            )
        right = self.leslie.structure(growth) @ first_right
        left = self.leslie.births.swapaxes(1, 2) @ first_left
        left[-1] = np.linalg.solve(growth * identity - survivorship[-1].T, left[-1])
        for age in reversed(range(len(left) - 1)):
            left[age] = (left[age] + survivorship[age].T @ left[age + 1]) / growth
        return right @ np.linalg.inv(np.einsum("ari,arj->ij", left, right)), left

    def equivalent(self, population: Array) -> Array:
        """Y{x}, (I.4.23) in the limit: the stable population with this one's reproductive value."""
        right, left = self._vectors
        people = right @ np.einsum("ari,ar->i", left, population)
        return np.where(people.sum(axis=0) > _ROUNDING * population.sum(), people, 0)

    def reproductive_values(self, population: Array) -> Array:
        """What one person adds to the equivalent, where one of its first group adds 1."""
        right, left = self._vectors
        added = np.maximum(left @ right.sum(axis=(0, 1)), 0)
        return added / np.average(added[0], weights=self.equivalent(population)[0])

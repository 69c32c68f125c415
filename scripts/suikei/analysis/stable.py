"""The stable population: growth, reproductive values and the equivalent (Suzuki, I.4 and I.7)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from suikei.analysis.leslie_matrix import Leslie
from suikei.arrays import Array
from suikei.errors import InputError


def dominant(matrix: Array) -> tuple[float, Array]:
    """A non-negative matrix's Frobenius root, and its vector scaled to add up to 1."""
    roots, vectors = np.linalg.eig(matrix)
    vector = np.abs(vectors[:, roots.real.argmax()].real)
    return float(roots.real.max()), vector / vector.sum()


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
        low, high = np.exp(-0.15 * self.leslie.step), np.exp(0.15 * self.leslie.step)
        if self.leslie.births[
            -1
        ].any():  # below its own survival, the open group's sum has no limit
            low = max(low, dominant(self.leslie.survivorship[-1])[0] * (1 + 1e-9))

        def excess(factor: float) -> float:
            return float(np.linalg.eigvals(self._renewal(factor)).real.max() - 1)

        if not excess(low) > 0 > excess(high):
            raise InputError(
                "These rates give no stable population within ±15% growth a year. Check the births."
            )
        return float(brentq(excess, low, high, xtol=1e-14))

    @property
    def growth_rate(self) -> float:
        """r, for a year: (I.4.27)."""
        return float(np.log(self.growth_factor) / self.leslie.step)

    @cached_property
    def reproductive_values(self) -> Array:
        """G's left vector, scaled so that a person of the stable first group is worth 1."""
        growth, survivorship = self.growth_factor, self.leslie.survivorship
        renewal = self._renewal(growth)
        first = dominant(renewal.T)[1]
        own = first / (first @ dominant(renewal)[1]) @ self.leslie.births
        values = np.zeros_like(own)
        values[-1] = np.linalg.solve(growth * np.eye(len(first)) - survivorship[-1].T, own[-1])
        for age in reversed(range(len(values) - 1)):
            values[age] = (own[age] + values[age + 1] @ survivorship[age]) / growth
        return values

    def equivalent(self, population: Array) -> Array:
        """Y{x}, (I.4.23) in the limit: the stable population with this one's reproductive value."""
        growth, values = self.growth_factor, self.reproductive_values
        stable = self.leslie.structure(growth) @ dominant(self._renewal(growth))[1]
        return stable * (values * population).sum() / (values * stable).sum()

"""The generalised Leslie matrix and its stable theory (Suzuki, I.4, I.5 and I.7 to I.10).

Populations are (age, region).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from suikei.analysis.multiregional import LifeTable
from suikei.arrays import Array, ratio
from suikei.errors import InputError
from suikei.methods import probabilities


def dominant(matrix: Array) -> tuple[float, Array]:
    """A non-negative matrix's Frobenius root, and its vector scaled to add up to 1."""
    roots, vectors = np.linalg.eig(matrix)
    vector = np.abs(vectors[:, roots.real.argmax()].real)
    return float(roots.real.max()), vector / vector.sum()


@dataclass(frozen=True)
class Leslie:
    """G, by its blocks."""

    step: int
    newborn: Array  # L(0) / h: where a step's babies are alive at its end
    survivorship: Array  # S(x), from each group to the next; the last keeps the open group in it
    fertility: Array

    @classmethod
    def of(cls, table: LifeTable, open_age: str) -> "Leslie":
        rates, method, step = table.rates, table.method, table.rates.step
        generator = rates.generator
        into = probabilities.transition_matrices(generator, step, method, rates.name_cell)
        if open_age == "together":  # Inaba's (2.3)
            staying = probabilities.BETWEEN_EXACT_AGES[method](generator[-1], step)
        else:  # (4.21): the group below feeds it with all the years that are left
            staying = np.zeros_like(into[-1])
            reaching = probabilities.right_divide(
                table.probabilities[-2], table.years_per_entrant[-2]
            )
            into[-1] = table.years_per_entrant[-1] @ reaching
        survivorship = probabilities.non_negative(
            np.array([*into[1:], staying]), method, rates.name_cell
        )
        return cls(step, into[0], survivorship, rates.fertility)

    @cached_property
    def births(self) -> Array:
        """B(x), Inaba's (5.9)."""
        later = np.vstack([self.fertility[1:], self.fertility[-1:]])[:, :, None] * self.survivorship
        return (
            self.step
            / 2
            * self.newborn
            @ (self.fertility[:, None] * np.eye(len(self.newborn)) + later)
        )

    def matrix(self) -> sparse.csr_array:
        """G, (I.4.8), for a population flattened by age and then region."""
        ages, regions = self.fertility.shape
        rows = [0] * ages + [*range(1, ages), ages - 1]
        starts = np.searchsorted(rows, range(ages + 1))
        blocks = np.concatenate([self.births, self.survivorship])
        result = sparse.bsr_array(
            (blocks, np.tile(np.arange(ages), 2), starts), shape=(ages * regions,) * 2
        ).tocsr()
        result.eliminate_zeros()
        return result

    def project(self, population: Array, steps: int) -> Array:
        """(time, age, region), from the population itself on: (I.4.11)."""
        matrix, path = self.matrix(), [population.ravel()]
        for _ in range(steps):
            path.append(matrix @ path[-1])
        return np.reshape(path, (-1, *population.shape))

    @cached_property
    def _reaching(self) -> Array:
        """Where those of the first group are alive when they have reached each group."""
        products = [np.eye(len(self.newborn))]
        for each in self.survivorship[:-1]:
            products.append(each @ products[-1])
        return np.array(products)

    def structure(self, growth_factor: float) -> Array:
        """The stable population of each age, for each person in the first group."""
        structure = self._reaching / growth_factor ** np.arange(len(self._reaching))[:, None, None]
        staying = self.survivorship[-1] / growth_factor
        structure[-1] = np.linalg.solve(np.eye(len(staying)) - staying, structure[-1])
        return structure

    def _renewal(self, growth_factor: float) -> Array:
        """Lotka's matrix. Its root is 1 at G's own growth factor, so G need not be solved whole."""
        fertile = self.births.any(axis=(1, 2))
        return (self.births[fertile] @ self.structure(growth_factor)[fertile]).sum(
            axis=0
        ) / growth_factor

    @cached_property
    def growth_factor(self) -> float:
        """λ, for one step."""
        low, high = np.exp(-0.15 * self.step), np.exp(0.15 * self.step)
        if self.births[-1].any():  # below its own survival, the open group's sum has no limit
            low = max(low, dominant(self.survivorship[-1])[0] * (1 + 1e-9))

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
        return float(np.log(self.growth_factor) / self.step)

    @cached_property
    def reproductive_values(self) -> Array:
        """G's left vector, scaled so that a person of the stable first group is worth 1."""
        renewal = self._renewal(self.growth_factor)
        first = dominant(renewal.T)[1]
        first = first / (first @ dominant(renewal)[1])
        own = first @ self.births
        values = np.zeros_like(own)
        values[-1] = np.linalg.solve(
            self.growth_factor * np.eye(len(first)) - self.survivorship[-1].T, own[-1]
        )
        for age in reversed(range(len(values) - 1)):
            values[age] = (own[age] + values[age + 1] @ self.survivorship[age]) / self.growth_factor
        return values

    def stable_equivalent(self, population: Array) -> Array:
        """Y{x}, (I.4.23) in the limit: the stable population with this one's reproductive value."""
        stable = self.structure(self.growth_factor) @ dominant(self._renewal(self.growth_factor))[1]
        return (
            stable
            * (self.reproductive_values * population).sum()
            / (self.reproductive_values * stable).sum()
        )

    def births_behind(self, stable: Array) -> Array:
        """Q, the stable equivalent births of a year, from (I.8.8)."""
        return np.linalg.solve(self.step * self.newborn, stable[0]) * self.growth_factor**0.5

    @property
    def net_reproduction(self) -> Array:
        """R(0), (I.5.4) summed: by the daughter's birthplace and the mother's."""
        return np.einsum(
            "ad,ado->do", self.fertility, self.structure(1.0) @ (self.step * self.newborn)
        )

    def with_fertility_times(self, factors: Array) -> "Leslie":
        return replace(self, fertility=self.fertility * factors)

    def replacement_factors(self) -> Array:
        """(I.9.7): every woman has one daughter, wherever she was born. Some may be negative."""
        return np.linalg.lstsq(self.net_reproduction.T, np.ones(len(self.newborn)))[0]

    def proportional_factor(self) -> float:
        """(I.9.10)"""
        return 1 / dominant(self.net_reproduction)[0]


class Intrinsic(NamedTuple):
    """Yearly events in the stable equivalent population, by region."""

    births: Array
    deaths: Array
    out_migrants: Array
    in_migrants: Array


def intrinsic_events(table: LifeTable, leslie: Leslie, stable: Array) -> Intrinsic:
    """(I.8.10) to (I.8.18), with the stable population's own rates M^(r) of (I.8.16)."""
    half, identity = leslie.growth_factor**0.5, np.eye(stable.shape[1])
    leaving = probabilities.right_divide(
        half * identity - table.probabilities / half, table.years_per_entrant
    )
    rates = leaving - leslie.growth_rate * identity
    if leslie.survivorship[-1].any():
        rates[-1] = -table.rates.generator[-1]
    flows = -(rates * stable[:, None]).sum(axis=0)
    between = flows * (1 - identity)
    return Intrinsic(
        leslie.births_behind(stable), -flows.sum(axis=0), between.sum(axis=0), between.sum(axis=1)
    )


def momentum(leslie: Leslie, factors: Array, population: Array) -> Array:
    """(I.10.3), of the whole and of each region: the stationary population over today's."""
    stationary = leslie.with_fertility_times(factors).stable_equivalent(population).sum(axis=0)
    today = population.sum(axis=0)
    return ratio(np.r_[stationary.sum(), stationary], np.r_[today.sum(), today])

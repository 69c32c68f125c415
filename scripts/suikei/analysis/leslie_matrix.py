"""The generalised Leslie matrix G (Suzuki, I.4). Populations are (age, region)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from suikei.analysis.multiregional_life_table import LifeTable
from suikei.arrays import Array
from suikei.methods import probabilities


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
        now = self.fertility[:, None] * np.eye(len(self.newborn))
        return self.step / 2 * self.newborn @ (now + later)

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
        for _step in range(steps):
            path.append(matrix @ path[-1])
        return np.reshape(path, (-1, *population.shape))

    @cached_property
    def _reaching(self) -> Array:
        """Where those of the first group are alive when they have reached each group."""
        products = [np.eye(len(self.newborn))]
        for surviving in self.survivorship[:-1]:
            products.append(surviving @ products[-1])
        return np.array(products)

    def structure(self, growth_factor: float) -> Array:
        """The stable population of each age, for each person in the first group."""
        structure = self._reaching / growth_factor ** np.arange(len(self._reaching))[:, None, None]
        staying = self.survivorship[-1] / growth_factor
        structure[-1] = np.linalg.solve(np.eye(len(staying)) - staying, structure[-1])
        return structure

    @property
    def net_reproduction(self) -> Array:
        """R(0), (I.5.4) summed: by the daughter's birthplace and the mother's."""
        person_years = self.structure(1.0) @ (self.step * self.newborn)
        return np.einsum("ad,ado->do", self.fertility, person_years)

    def born_of(self, births: Array, growth_factor: float) -> Array:
        """The stable population in which a year has these births: (I.8.8) turned round."""
        first = self.step * self.newborn @ births / growth_factor**0.5
        return self.structure(growth_factor) @ first

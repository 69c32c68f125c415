"""The multiregional life table (Suzuki, I.1 to I.3 and I.6).

Matrices are (age, destination, origin). In l, L and T the origin is the place of birth.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from suikei.arrays import Array, ratio
from suikei.errors import InputError
from suikei.language import _
from suikei.methods import probabilities


@dataclass(frozen=True)
class VitalRates:
    """One sex's yearly rates, by (age, region). The last age group is open."""

    ages: list[int]
    regions: list[str]
    population: Array
    fertility: Array  # daughters
    death_rate: Array

    @property
    def step(self) -> int:
        return self.ages[1] - self.ages[0]


@dataclass(frozen=True)
class MultiregionalRates(VitalRates):
    migration: Array  # (age, destination, origin), with an empty diagonal

    @property
    def out_migration(self) -> Array:
        return self.migration.sum(axis=1)

    @property
    def generator(self) -> Array:
        """Inaba's R, which is Suzuki's -M (I.3.1)."""
        leaving = self.death_rate + self.out_migration
        return self.migration - np.eye(len(self.regions)) * leaving[:, None]

    def name_cell(self, index: tuple[int, ...]) -> str:
        age, to, origin = index
        return _(
            "age {age}, from region {origin} to {destination}",
            age=self.ages[age],
            origin=self.regions[origin],
            destination=self.regions[to],
        )


@dataclass(frozen=True)
class LifeTable:
    rates: MultiregionalRates
    method: str

    def __post_init__(self) -> None:
        if deathless := ", ".join(np.array(self.rates.regions)[self.rates.death_rate[-1] <= 0]):
            raise InputError(
                _(
                    "There are no deaths in the open age group in regions {regions}, so nobody"
                    " there would ever die. Add them.",
                    regions=deathless,
                )
            )

    @cached_property
    def probabilities(self) -> Array:
        """P(x), (I.3.5). Nobody outlives the open group."""
        moving = probabilities.BETWEEN_EXACT_AGES[self.method](
            self.rates.generator, self.rates.step
        )
        moving[-1] = 0
        return probabilities.non_negative(moving, self.method, self.rates.name_cell)

    @cached_property
    def years_per_entrant(self) -> Array:
        """L_r(x), (I.2.4). In the open group it is the inverse of M."""
        lived = probabilities.years_lived(self.rates.generator, self.rates.step, self.method)
        lived[-1] = np.linalg.inv(-self.rates.generator[-1])
        return lived

    def survivors_from(self, age: int) -> Array:
        """(I.1.12): where those of that exact age are alive at it and at each later one."""
        alive = [np.eye(len(self.rates.regions))]
        for moving in self.probabilities[self.rates.ages.index(age) : -1]:
            alive.append(moving @ alive[-1])
        return np.array(alive)

    @cached_property
    def survivors(self) -> Array:
        """l(x), (I.1.11)."""
        return self.survivors_from(0)

    @cached_property
    def person_years(self) -> Array:
        """L(x), (I.2.1)."""
        return self.years_per_entrant @ self.survivors

    @cached_property
    def years_left(self) -> Array:
        """T(x), (I.2.6)."""
        return self.person_years[::-1].cumsum(axis=0)[::-1]

    @cached_property
    def expectancy_by_birthplace(self) -> Array:
        """(I.2.9.1)"""
        return ratio(self.years_left, self.survivors.sum(axis=1, keepdims=True))

    @cached_property
    def expectancy_by_residence(self) -> Array:
        """(I.2.5), T l⁻¹, taken backward from the last age, as l is nearly singular in old age."""
        expectancy = self.years_per_entrant.copy()
        for age in reversed(range(len(expectancy) - 1)):
            expectancy[age] += expectancy[age + 1] @ self.probabilities[age]
        return expectancy

    @property
    def migration_levels(self) -> Array:
        """(I.6.2): the share of a life that is spent in each region."""
        return self.years_left[0] / self.years_left[0].sum(axis=0)

    @property
    def net_migraproduction(self) -> Array:
        """(I.6.6): the moves out of each region in a lifetime."""
        return np.einsum("ad,ado->do", self.rates.out_migration, self.person_years)


def ordinary_expectancy(rates: VitalRates, method: str) -> Array:
    """(age, 1 + region): life expectancy without migration, of the whole and of each region."""
    people = rates.population + 1e-9
    whole = np.average(rates.death_rate, axis=1, weights=people)
    deaths = np.column_stack([whole, rates.death_rate])
    exposed = rates.step * deaths
    alive = np.exp(-exposed) if method == "exponential" else (1 - exposed / 2) / (1 + exposed / 2)
    expectancy = ratio(1 - alive, deaths, rates.step)
    expectancy[-1] = 1 / deaths[-1]
    for age in reversed(range(len(deaths) - 1)):
        expectancy[age] += alive[age] * expectancy[age + 1]
    return expectancy

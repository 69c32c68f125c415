"""A town projected from its own register, its districts held to it, and new estates on top."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.districts.estates import Estate, newcomers
from suikei.assumptions.districts.register import Register
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods import shrunk_ratios
from suikei.methods.axes import nation
from suikei.methods.one_offs import without_one_offs
from suikei.projection.engine import Rates, project
from suikei.runs.subareas import Subareas
from suikei.tables.tidy import TOTAL

SEX_RATIO = 1.05
BIRTH_PATHS = {"medium": 0, "low": -1, "high": 1}
YEARS_OF_CHANGE = 10  # after which the low and the high path are level


class Projected(NamedTuple):
    """At each step's end, by (step, sex, age, area)."""

    town: Array
    districts: Array


class DistrictRun:
    """A register cannot tell deaths from moves, so cohort change ratios stand in for survival.

    `births_change` is the share by which births per woman change each year.
    """

    def __init__(self, register: Register, steps: int, births_change: float = 0) -> None:
        self.register, self.steps, ages = register, steps, register.ages
        town, districts = register.steps()
        if register.step == 1:
            town, districts = without_one_offs(town, districts)
        years = np.minimum(np.arange(steps * register.step) + 1, YEARS_OF_CHANGE)
        path = ((1 + births_change) ** years).reshape(steps, -1).mean(axis=1)
        fertility = shrunk_ratios.childbearing(ages) * shrunk_ratios.town_birth_rate(town, ages)
        self.fertility = np.multiply.outer(path, fertility)
        self.ratios = shrunk_ratios.town_ratios(town, ages)
        self.deviations = shrunk_ratios.district_deviations(districts, ages)
        self.birth_factors = shrunk_ratios.district_birth_factors(districts, ages)

    def project(self) -> Projected:
        register, counts = self.register, self.register.counts[-1:]
        town = project(nation(counts), self.steps, lambda t, now: self._rates(t, self.ratios)).end
        year = register.dates[-1].year
        base = Population(year, [TOTAL], register.ages, register.districts, counts)
        areas = Subareas(base, self._district_rates, {"end": town}, self._tfr_parts, year, year)
        return Projected(town[:, 0], areas.project({}).end[:, 0].copy())

    def with_estates(
        self, usual: Projected, estates: Sequence[Estate], from_outside: float
    ) -> Projected:
        """Those who move within the town are taken, by sex and age, from the districts that have
        no estate by then."""
        register, town = self.register, usual.town.copy()
        left, added = usual.districts.copy(), np.zeros_like(usual.districts)
        for estate in sorted(estates, key=lambda estate: estate.year):
            first = self._step_of(estate)
            people = self._people_of(estate)
            built = [each.district for each in estates if self._step_of(each) <= first]
            gives = ~np.isin(register.districts, built)
            if not register.counts[-1, ..., gives].any():
                gives[:] = True
            taken = _taken((1 - from_outside) * people, left[first:] * gives, estate)
            left[first:] -= taken
            added[first:, ..., [register.districts.index(estate.district)]] += people
            town[first:] += people - nation(taken)
        return Projected(town, left + added)

    def _step_of(self, estate: Estate) -> int:
        return (estate.year - self.register.dates[-1].year - 1) // self.register.step

    def _people_of(self, estate: Estate) -> Array:
        """From their coming on. They have children and thin out as the town's people do, but a full
        estate draws nobody more."""
        first, ratios = self._step_of(estate), np.minimum(self.ratios, 1)
        come = estate.people * newcomers(len(ratios), self.register.ages)[None]
        later = project(
            come, self.steps - first - 1, lambda t, now: self._rates(first + 1 + t, ratios)
        )
        return np.concatenate([come, later.end[:, 0]])

    def _rates(self, t: int, ratios: Array, birth_factors: Array | float = 1) -> Rates:
        survival = ratios.copy()
        survival[:, 0] = 1  # the rate of birth is that of children on the register
        return Rates(survival, self.fertility[t][None] * birth_factors, SEX_RATIO)

    def _district_rates(self, t: int, population: Array) -> Rates:
        ages, years_on = self.register.ages, t * self.register.step
        factors = shrunk_ratios.district_factors(*self.deviations, ages, years_on)
        return self._rates(t, self.ratios * factors, self.birth_factors)

    def _tfr_parts(self, end: Array) -> tuple[Array, Array]:
        by_year = np.repeat(self.fertility[: len(end)].sum(axis=1), self.register.step, axis=0)
        tfr = np.concatenate([by_year[:1], by_year]) * self.birth_factors
        return tfr, np.zeros_like(tfr)


def _taken(wanted: Array, present: Array, estate: Estate) -> Array:
    """From each district in proportion. The few that a small cohort lacks are of other ages."""
    taken = present * np.minimum(ratio(wanted, nation(present)), 1)
    cells = (1, 2, 3)
    lacking = np.maximum(wanted - nation(present), 0).sum(axis=cells, keepdims=True)
    spare = (present - taken).sum(axis=cells, keepdims=True)
    if (lacking > np.minimum(0.1 * wanted.sum(axis=cells, keepdims=True), spare)).any():
        raise InputError(
            "The rest of the town has too few people of the right ages to fill the estate in "
            "{name}. Check its dwellings, or raise districts.share_from_outside.",
            name=estate.district,
        )
    return np.minimum(taken + (present - taken) * ratio(lacking, spare), present)

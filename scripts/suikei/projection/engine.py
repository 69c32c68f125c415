"""The cohort-component step, and the loop over time. The nation is the case of one region."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import (
    FEMALE,
    FOREIGN,
    JAPANESE,
    NATIONALITY,
    NEWBORN,
    OLDER,
    SEX,
    aged,
    nation,
)
from suikei.projection.internal import Fixed, Internal, with_fixed


class InternationalRates(NamedTuple):
    """Net migration with other countries over one step, and naturalisation."""

    rate: Array  # (nationality, sex, age, region or 1): net migrants per resident
    inflow: Array  # (sex, age, 1): net number of foreigners, for the whole nation
    inflow_share: Array  # (region,) or (sex, 1, region): where that goes, at ages with a gain
    naturalisation: Array  # (sex, age, 1): the share of foreigners who become Japanese


@dataclass(frozen=True)
class Rates:
    """What one step needs. Without `internal` or `international`, nobody moves that way."""

    survival: Array  # (sex, age, region)
    fertility: Array  # (nationality, age, region): births per woman of that age during the step
    sex_ratio: float  # boys per girl
    japanese_share: Array | float = 0.0  # (age, 1): c(x), among the babies of foreign mothers
    internal: Internal | None = None
    international: InternationalRates | None = None
    openness: Array | None = None  # (region,): the share of its net migration that a region keeps
    fixed: Fixed | None = None
    observed_end: Array | None = None  # where the step is known to have ended

    def end(self, projected: Array, ages: slice) -> Array:
        return projected if self.observed_end is None else self.observed_end[:, :, ages]


class Accounts(NamedTuple):
    """One step's components, or every step's with time in front.

    end = start + births - deaths + net_internal + net_international + net_naturalisation
          + adjustment
    """

    start: Array
    births: Array
    deaths: Array
    net_internal: Array
    net_international: Array
    net_naturalisation: Array
    adjustment: Array
    end: Array
    in_migrants: Array
    out_migrants: Array

    @classmethod
    def zeros(cls, steps: int, shape: tuple[int, ...]) -> "Accounts":
        """One block of memory: ten blocks make a run a quarter slower."""
        return cls._make(np.zeros((len(cls._fields), steps, *shape)))

    def at(self, index: Any) -> "Accounts":
        return Accounts._make(values[index] for values in self)

    @property
    def survivors(self) -> Array:
        """Before anyone moves."""
        return self.start + self.births - self.deaths

    def unexplained(self) -> Array:
        """The change that the components other than the adjustment leave over."""
        moved = self.net_internal + self.net_international + self.net_naturalisation
        return self.end - (self.survivors + moved)


# Takes a component's name, the ages, and the regions' figures; returns the figures to go on with.
Hold = Callable[[str, slice, Array], Array]
# Takes a step's number and the population at its start.
RatesOf = Callable[[int, Array], Rates]


def free(name: str, ages: slice, values: Array) -> Array:
    """The hold that holds nothing."""
    return values


def project(
    base: Array, steps: int, rates_of: RatesOf, holds: Sequence[Hold] | None = None
) -> Accounts:
    """Project `steps` steps. Each has its own hold, through which adjustment feeds back."""
    accounts = Accounts.zeros(steps, base.shape)
    population = base
    for t in range(steps):
        rates, hold, step = rates_of(t, population), holds[t] if holds else free, accounts.at(t)
        aged(population, out=step.start)
        _live(step.start[:, :, OLDER], OLDER, rates, hold, step)
        step.births[:, :, NEWBORN] = hold("births", NEWBORN, births(population, step.end, rates))
        _live(step.births[:, :, NEWBORN], NEWBORN, rates, hold, step)
        population = step.end
    return accounts


def births(start: Array, end: Array, rates: Rates) -> Array:
    """Babies by their own nationality and sex, born to the step's mean number of women.

    Where the sexes are not told apart, fertility is per person of either.
    """
    women = FEMALE if start.shape[SEX] > 1 else 0
    twice = rates.fertility * (start[:, women] + end[:, women])  # by the mother's nationality
    babies = np.einsum("nar->nr", twice) / 2
    if len(babies) > 1:
        japanese_babies = np.einsum("ar->r", twice[FOREIGN] * rates.japanese_share) / 2
        babies[JAPANESE] += japanese_babies
        babies[FOREIGN] = np.maximum(babies[FOREIGN] - japanese_babies, 0)
    by_sex = np.array([rates.sex_ratio, 1]) / (1 + rates.sex_ratio) if women else np.ones(1)
    return babies[:, None, None, :] * by_sex[:, None, None]


def _live(cohorts: Array, ages: slice, rates: Rates, hold: Hold, step: Accounts) -> None:
    """Take some cohorts through the step: deaths, moves at home and abroad, naturalisation."""
    account = step.at(np.s_[:, :, ages])
    deaths = hold("deaths", ages, cohorts * (1 - rates.survival[:, ages]))
    present = cohorts - np.minimum(deaths, cohorts, out=account.deaths)
    abroad = rates.fixed.net(present, ages)[1] if rates.fixed else 0

    if rates.internal:
        moves = rates.internal.moves(present, ages, rates.openness)
        leaving, arriving = with_fixed(moves, rates.fixed, ages, present) if rates.fixed else moves
        account.out_migrants[:], account.in_migrants[:] = leaving, arriving
        present += np.subtract(arriving, leaving, out=account.net_internal)

    if rates.international:
        net = _net_international(present, ages, rates.international, rates.openness)
        net = hold("net_international", ages, net)
        if rates.fixed:
            net = np.where(rates.fixed.regions, abroad, net)
        present += np.maximum(net, -present, out=account.net_international)

    if rates.international and present.shape[NATIONALITY] > 1:
        gained, lost = account.net_naturalisation
        np.multiply(present[FOREIGN], rates.international.naturalisation[:, ages], out=gained)
        np.negative(gained, out=lost)
        present += account.net_naturalisation

    account.end[:] = hold("end", ages, rates.end(present, ages))
    np.subtract(account.end, present, out=account.adjustment)


def _net_international(
    present: Array, ages: slice, rates: InternationalRates, openness: Array | None
) -> Array:
    """Foreigners arrive by fixed shares, and leave in proportion to where they live."""
    residents, arrivals = present, rates.inflow_share
    if openness is not None:
        residents, arrivals = present * openness, arrivals * openness
    net = residents * rates.rate[:, :, ages]
    inflow, foreigners = rates.inflow[:, ages], residents[FOREIGN]
    weights = np.where(inflow > 0, arrivals, foreigners)
    net[FOREIGN] += weights * ratio(inflow, nation(weights))
    return net

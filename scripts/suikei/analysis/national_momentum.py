"""National momentum (Ishii), and Preston and Coale's age-specific growth rates.

Observed years stand where the engine has regions, so that one projection serves them all.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods import life_table
from suikei.methods.axes import AGE, FEMALE
from suikei.projection.engine import Rates, project

YEARS_TO_SETTLE = 300


class Years(NamedTuple):
    """The nation by single age, with the year as the last axis."""

    years: list[int]
    population: Array  # (sex, age, year)
    qx: Array
    fertility: Array  # (age, year), births of both sexes
    sex_ratio: float

    @property
    def net_maternity(self) -> Array:
        return life_table.person_years(self.qx[FEMALE]) * self.fertility / (1 + self.sex_ratio)

    @property
    def net_reproduction_rate(self) -> Array:
        return self.net_maternity.sum(axis=0)

    @property
    def replacement_tfr(self) -> Array:
        return self.fertility.sum(axis=0) / self.net_reproduction_rate


def by_formula(nation: Years) -> Array:
    """Women's M = ∫ c(a) / c_s(a) w(a) da, where w(a) is the childbearing still ahead over A*."""
    lived = life_table.person_years(nation.qx[FEMALE])
    maternity = nation.net_maternity / nation.net_reproduction_rate
    mean_age = (np.arange(len(lived)) + 0.5) @ maternity
    w = (maternity[::-1].cumsum(axis=0)[::-1] - maternity / 2) / mean_age
    women = nation.population[FEMALE]
    return (women / women.sum(axis=0) / (lived / lived.sum(axis=0)) * w).sum(axis=0)


def at_replacement(nation: Years) -> Array:
    """(years on, sex, year): Keyfitz's scenario, with fertility divided by the NRR and no
    migration."""
    survival = life_table.survival_ratios(nation.qx, 1, nation.qx.shape[AGE])
    rates = Rates(
        survival, (nation.fertility / nation.net_reproduction_rate)[None], nation.sex_ratio
    )
    population = nation.population[None]
    totals = [nation.population.sum(axis=AGE)]
    for _ in range(YEARS_TO_SETTLE):  # a step at a time, to keep no accounts of 300 years
        population = project(population, 1, lambda t, people: rates).end[0]
        totals.append(population[0].sum(axis=AGE))
    return np.array(totals)


def from_growth_rates(before: Array, after: Array, births: Array, surviving: Array) -> Array:
    """Preston and Coale's P(x) = B e^(-∫r) l(x), in whole age groups, by (..., age).

    `surviving` is each cohort's survival ratio over the step, net migration included. The open
    group has no such relation, and is left out.
    """
    shrinking = ratio(before, after, 1)[..., :-2]  # e^(-h r(x))
    factors = surviving[..., :-1] * np.concatenate([births[..., None], shrinking], axis=-1)
    return factors.cumprod(axis=-1)

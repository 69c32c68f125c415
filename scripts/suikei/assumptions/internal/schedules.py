"""Each region's schedule of migration by age, as the Rogers-Castro curve is fitted to it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.censuses import ByAge, of_nationalities, prefectures_in
from suikei.assumptions.internal.published_moves import margins_by_age
from suikei.errors import InputError
from suikei.language import _, listed, term
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE
from suikei.methods.rogers_castro import RETIREMENT_AGES
from suikei.methods.rogers_castro_families import classes, nearest_family
from suikei.methods.rogers_castro_fit import Fits, fit_schedules, rates_from_transitions
from suikei.notes import log
from suikei.tables.tidy import SEXES, TOTAL, labels, source_of, to_table

_FEWEST_MOVERS = 100  # below whom a schedule's shape, or that of its retirement ages, is chance


class Schedules(NamedTuple):
    axes: dict[str, list[str]]  # nationality, sex and region
    ages: Array  # the exact ages at which the rates sit
    movers: Array  # (schedule, age group)
    rates: Array


def choose_schedules(
    moves: pd.DataFrame, census: pd.DataFrame, counts: str, direction: str
) -> Schedules:
    """Of the latest year of `moves`. Arrivals are taken over the people of their destination."""
    year, regions = labels(moves, "year")[-1], prefectures_in(moves)
    nationalities = labels(moves, "nationality") if "nationality" in moves else [TOTAL]
    margins = margins_by_age(moves, year, nationalities, regions)
    population = of_nationalities(census, year, nationalities, regions)
    if margins is None or population is None:
        raise InputError(
            "{moves} needs migrants in and out, and {population} the population of {year} for "
            "{nationalities}. A projection's population.parquet will do.",
            moves=source_of(moves),
            population=source_of(census),
            year=year,
            nationalities=listed(map(term, nationalities)),
        )
    ages = sorted(set(margins[0]) & set(population.groups))
    if counts == "transitions":
        ages = [age for age in ages if age % CENSUS_INTERVAL == 0]
    leaving, arriving = (regroup(each, margins[0], ages) for each in margins[1:])
    movers, people = leaving if direction == "out" else arriving, population.grouped(ages)
    if counts == "moves":
        x, rates = np.array(ages) + ages[1] / 2, ratio(_by_row(movers), _by_row(people))
    else:
        earlier = of_nationalities(census, year - CENSUS_INTERVAL, nationalities, regions)
        start = _cohorts_before(earlier, ages, people - arriving + leaving)
        x = np.array(ages, float)
        rates = rates_from_transitions(*map(_by_row, (movers, start, people)))
    axes = {"nationality": nationalities, "sex": SEXES, "region": regions}
    return Schedules(axes, x, _by_row(movers), rates)


def _cohorts_before(earlier: ByAge | None, ages: list[int], survivors: Array) -> Array:
    """P(n - 5, t) of (6). The births of (7) are those who survived them, where they were born."""
    before = [max(age - CENSUS_INTERVAL, 0) for age in ages[1:]]
    if earlier is None or not set(before) <= set(earlier.groups):
        log.warning(
            _(
                "Without the census five years before, at the same ages, cohorts start as their "
                "survivors, so rates from age 75 are too high. Add its rows to the file of "
                "--population."
            )
        )
        return survivors
    return np.concatenate([survivors[:, :, :1], earlier.grouped(before)], axis=AGE)


def _by_row(counts: Array) -> Array:
    return np.moveaxis(counts, AGE, -1).reshape(-1, counts.shape[AGE])


def fitted(schedules: Schedules, parameters: int) -> tuple[Fits, pd.DataFrame]:
    """With each fit's indicators, and its classes where enough people moved to tell them."""
    fits = fit_schedules(schedules.ages, schedules.rates, parameters)
    shape = [len(axis) for axis in schedules.axes.values()]
    traits = classes(fits.parameters)
    traits["family"] = nearest_family(fits.parameters, np.indices(shape)[1].ravel())
    first, last = RETIREMENT_AGES
    retiring = schedules.movers[:, (schedules.ages >= first) & (schedules.ages <= last)]
    is_chance = (retiring.sum(axis=1) < _FEWEST_MOVERS) & (traits["retirement"] == "peak")
    traits["retirement"] = np.where(is_chance, "", traits["retirement"])
    has_shape = fits.converged & (schedules.movers.sum(axis=1) >= _FEWEST_MOVERS)
    measures = fits.table() | {name: np.where(has_shape, traits[name], "") for name in traits}
    columns = {name: values.reshape(shape) for name, values in measures.items()}
    return fits, to_table(schedules.axes, **columns)

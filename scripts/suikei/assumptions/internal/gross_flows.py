"""Gross flows in one step, from counts of moves by age or from their totals alone."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.internal.published_moves import Counts, by_origin_and_age, yearly_totals
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods import rogers_castro
from suikei.methods.age_groups import CENSUS_INTERVAL, group_of, regroup
from suikei.methods.axes import AGE, FOREIGN, aged, nation
from suikei.methods.pooled_rates import pooled
from suikei.methods.probabilities import transition_matrices
from suikei.methods.rogers_castro_families import family_rates
from suikei.notes import fallback, note
from suikei.projection.migration_models import Flows
from suikei.settings.migration import Migration
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES

_FEW_PEOPLE = 200  # this many say as much of a rate as the nation does


class MoveRates(NamedTuple):
    """By age at the time of the move, in the base's age groups."""

    population: Array  # the people that the rates were measured on
    out_migration: Array  # moves per person a year
    arrival_share: Array
    destination_share: Array | None  # (..., destination, origin); each origin's add up to 1


def from_counts(
    counts: Counts,
    between: pd.DataFrame | None,
    population: Array,
    base: Population,
    migration: Migration,
) -> MoveRates:
    """`population` is that of the counts' own year, in the base's age groups."""
    ages = sorted(set(counts.ages) & set(base.ages))
    leaving, arriving = (
        regroup(each, counts.ages, ages) for each in (counts.leaving, counts.arriving)
    )
    people = regroup(population, base.ages, ages)
    group = group_of(base.ages, ages)
    if migration.counts == "moves":
        rates, lag = pooled(leaving, people, _FEW_PEOPLE), 0.0
    else:
        rates, lag = _rates_behind_transitions(leaving, arriving, people, ages), CENSUS_INTERVAL / 2
    if ages[1] > base.step:
        rates = _split(rates, ages, lag, population, base, migration.schedule_parameters)
    else:
        rates = rates[:, :, group]
    if lag:  # a census gives the age at the end of the period, 2 or 3 years after the move
        later = np.minimum(
            np.arange(len(base.ages))[:, None] + np.array([2, 3]), len(base.ages) - 1
        )
        rates = rates[:, :, later].mean(axis=-2)
        group = group[later[:, 0]]
    pattern = _by_origin(between, counts.year, base, leaving, arriving)
    destinations = None if pattern is None else shares(pattern, axis=-2)[:, :, group]
    return MoveRates(population, rates, shares(arriving)[:, :, group], destinations)


def as_counted(
    counts: Counts, between: pd.DataFrame | None, people: Array, base: Population
) -> Flows:
    """Five-year transitions are a five-year step's flows as they stand (Inaba's 6.6)."""
    leaving, arriving = (
        regroup(each, counts.ages, base.ages, people) for each in (counts.leaving, counts.arriving)
    )
    arriving = nation(leaving) * shares(arriving)
    if (arriving > people + 1).any():
        raise InputError(
            "More people arrive in some region by {year} than its census counts. Check that "
            "the moves are five-year transitions by age at their end, or set migration.counts.",
            year=counts.year,
        )
    pattern = _by_origin(between, counts.year, base, leaving, arriving)
    return Flows(np.maximum(people - arriving, 0) + leaving, leaving, arriving, pattern)


def _by_origin(
    between: pd.DataFrame | None, year: int, base: Population, leaving: Array, arriving: Array
) -> Array | None:
    if between is None:
        return None
    return by_origin_and_age(between, year, base.nationalities, base.regions, leaving, arriving)


def _rates_behind_transitions(
    leaving: Array, arriving: Array, people: Array, ages: list[int]
) -> Array:
    """The yearly rates that give these five-year transitions between a region and the rest."""
    origin = people - arriving + leaving
    out, back = ratio(leaving, origin), ratio(arriving, nation(origin) - origin)
    years = CENSUS_INTERVAL * np.where(np.less(ages, CENSUS_INTERVAL), 0.5, 1)[:, None]
    return ratio(out, out + back) * -np.log1p(-np.minimum(out + back, 0.99)) / years


def _split(
    rates: Array, ages: list[int], lag: float, population: Array, base: Population, parameters: int
) -> Array:
    """Single ages along Rogers-Castro curves. Foreigners are too few for a curve in each region."""
    from suikei.methods.rogers_castro_fit import fit_schedules, split_rates

    people = regroup(population, base.ages, ages)
    national = ratio(nation(rates * people), nation(people))
    to_fit = (
        np.concatenate([rates[0], national[FOREIGN]], axis=-1) if base.by_nationality else rates[0]
    )
    fits = fit_schedules(
        np.array(ages) + 2.5 - lag, np.moveaxis(to_fit, AGE, -1).reshape(-1, len(ages)), parameters
    )
    note(
        "Rogers-Castro curves with {parameters} parameters: {converged} of {count} converged, "
        "median E {median:.1f}%.",
        parameters=parameters,
        converged=fits.converged.sum(),
        count=len(fits.error),
        median=np.median(fits.error),
    )
    middles = np.maximum(np.array(base.ages) + 0.5 - lag, 0)
    fitted = fits.curve(middles).reshape(len(SEXES), -1, len(base.ages))
    regional, of_foreigners = fitted[:, : len(base.regions)], fitted[:, -1:]
    curves = np.array(np.broadcast_arrays(regional, of_foreigners))[: len(rates)]
    single = split_rates(
        np.moveaxis(rates, AGE, -1), np.moveaxis(population, AGE, -1), curves, ages
    )
    return np.moveaxis(single, -1, AGE)


def standard_pattern(base: Population, concentration: float) -> Array:
    """(age, 1): Rogers and Castro's standard schedule in the base's age groups."""
    return (rogers_castro.standard(_middles(base)) ** concentration).mean(axis=-1, keepdims=True)


def family_pattern(base: Population, family: str, concentration: float) -> Array:
    """(sex, age, 1): a family's schedules in the base's age groups."""
    return (family_rates(family, _middles(base)) ** concentration).mean(axis=-1, keepdims=True)


def _middles(base: Population) -> Array:
    """(age group, year within it)"""
    return np.array(base.ages)[:, None] + np.arange(base.step) + 0.5


def from_totals(
    history: pd.DataFrame | None,
    year: int,
    population: Array,
    base: Population,
    migration: Migration,
) -> MoveRates | None:
    """A family's age pattern, scaled to each region's moves in the five years up to `year`."""
    totals = [yearly_totals(history, year, nationality, base) for nationality in base.nationalities]
    if totals[0] is None:
        return None
    fallback("Moves have no ages, so their totals are spread over the ages at which people move.")
    pattern = family_pattern(base, migration.schedule_family, migration.concentration)
    expected = (population * pattern).sum(axis=AGE)
    if base.by_nationality and totals[FOREIGN] is None:
        fallback("Foreigners' moves are not known, so they move at the rates of the Japanese.")
        totals[FOREIGN] = totals[0] * ratio(expected[FOREIGN], expected[0])
    leaving, arriving = np.stack([each for each in totals if each is not None], axis=1)
    rates = ratio(leaving, expected)[:, :, None] * pattern
    return MoveRates(
        population, rates, np.broadcast_to(shares(arriving)[:, :, None], rates.shape), None
    )


def transitions(rates: MoveRates, base: Population, exposed: Array, method: str) -> Flows:
    """One step's flows among `exposed`, by age at the end of the step."""

    def name(nationality: int, sex: int, age: int, region: int) -> str:
        return _(
            "{nationality} {sex}s who reach age {age} in region {region}",
            nationality=term(base.nationalities[nationality]),
            sex=term(SEXES[sex]),
            age=base.ages[age],
            region=region_code(base.regions[region]),
        )

    out, regions = rates.out_migration, len(base.regions)
    if rates.destination_share is not None:
        identity = np.eye(regions)
        generator = (rates.destination_share - identity) * out[..., None, :]
        moving = transition_matrices(
            generator, base.step, method, lambda i: name(i[0], i[1], i[2], i[-1])
        )
        between = moving * (1 - identity) * exposed[..., None, :]
        return Flows.of_matrix(exposed, between)
    # With no origins, each region and the rest of the country make a two-region system.
    people = rates.population
    back = ratio(nation(out * people) * rates.arrival_share, nation(people) - people)
    generator = np.moveaxis(np.stack([-out, back, out, -back], axis=-1), 3, 2)
    generator = generator.reshape(*generator.shape[:-1], 2, 2)
    moving = transition_matrices(
        generator, base.step, method, lambda i: name(i[0], i[1], i[3], i[2])
    )
    leaving = np.moveaxis(moving[..., 1, 0], 2, 3) * exposed
    arriving = np.moveaxis(moving[..., 0, 1], 2, 3) * (nation(exposed) - exposed)
    return Flows(exposed, leaving, nation(leaving) * shares(arriving))


def cohorts_of(population: Array) -> Array:
    """The population by age at the end of a step, with as many babies again as there are."""
    cohorts = aged(population)
    cohorts[:, :, 0] = population[:, :, 0]
    return cohorts

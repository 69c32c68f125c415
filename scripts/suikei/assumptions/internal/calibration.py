"""Gross flows made to reproduce the net change that two censuses show."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.age_groups import CENSUS_INTERVAL, cohort_steps, regroup
from suikei.methods.axes import AGE, FOREIGN, aged, nation
from suikei.methods.pooled_rates import pooled
from suikei.projection.flows import feasible, shifted
from suikei.projection.migration_models import Flows, MigrationRates, pool

_ROUNDS = 40
_FOREIGNERS_POOLING = 5  # times the shrinkage
_STUDENTS = slice(15, 27)
# Between these ages, deaths come to outnumber moves. What a cohort's change then has beyond the
# counted moves is an error of mortality, and is not booked as migration.
_CALIBRATED_UNTIL = [60, 75]


class Period(NamedTuple):
    """Five years between two censuses, in the projection's own age groups."""

    year: int  # at its end
    ages: list[int]
    start: Array
    end: Array
    births: Array  # (nationality, sex, region), in each step
    survival: Array
    inflow_share: Array  # (region,) or (sex, 1, region)
    arrives: Array  # (nationality, 1, age, 1): whether a cohort's national gain came from abroad
    is_observed: Array  # (nationality, 1, 1, 1): whether both ends are known
    profile: Array  # (sex, age, region): the base's first nationality, for its detail by age

    @property
    def groups(self) -> list[int]:
        return [age for age in self.ages if age % CENSUS_INTERVAL == 0]


def calibrate(gross: Flows, period: Period, shrinkage: float) -> Flows:
    """Add arrivals, or take them away, until a replay of the period gives each region's share of
    each five-year cohort. Returns the replay's mean flows.

    The replay places international migration as it settled then, so that it is not counted
    again as internal. A cohort passes several ages, and its gap is put where its moves are.
    """
    rates, groups = MigrationRates.of(gross), period.groups
    kernel = cohort_steps(period.ages, groups)
    inflow = _inflow(period, rates, kernel)
    extra = np.zeros_like(period.start)

    flows, end = _replay(period, rates, extra, inflow)
    first = regroup(end, period.ages, groups)
    counted = nation(first) * shares(regroup(period.end, period.ages, groups))
    trust = period.is_observed * ratio(first + counted, first + counted + 2 * shrinkage)
    trust = trust * np.interp(groups, _CALIBRATED_UNTIL, [1, 0])[:, None]
    target = nation(first) * shares(first + trust * (counted - first))

    if period.ages[1] == 1:
        extra[0, :, _STUDENTS] = _beyond_the_curve(period.profile, flows)
        flows, end = _replay(period, rates, extra, inflow)
    moves = flows.leaving + flows.arriving + 1e-3 * flows.exposed
    steps = CENSUS_INTERVAL // period.ages[1]
    for _ in range(_ROUNDS if steps > 1 else 2):
        gap = target - regroup(end, period.ages, groups)
        extra += moves * (kernel.T @ ratio(gap, kernel @ moves)) / steps
        flows, end = _replay(period, rates, extra, inflow)
    return _with_foreigners_pooled(flows, _FOREIGNERS_POOLING * shrinkage)


def _with_foreigners_pooled(flows: Flows, prior_people: float) -> Flows:
    """A cohort's gap can land on a single age with a few dozen foreigners, and send most of them
    away. So their chances of leaving are pooled again, and each region keeps its net total."""
    if len(flows.exposed) == 1:
        return flows
    leaving = flows.leaving.copy()
    exposed = flows.exposed[FOREIGN]
    leaving[FOREIGN] = exposed * pooled(leaving[FOREIGN], exposed, prior_people)
    smooth = feasible(flows.exposed, leaving, flows.arriving)
    net, smooth_net = ((one.arriving - one.leaving).sum(axis=AGE) for one in (flows, smooth))
    return shifted(smooth, net - smooth_net)


def _beyond_the_curve(profile: Array, flows: Flows) -> Array:
    """Net moves at single ages that a smooth curve misses.

    People leave home at 18 and 22, not at 16. A region's share of each age shows it in the census,
    but so do the sizes of its birth cohorts. Only two patterns that all regions share are kept: one
    for leaving school, and one for leaving college.
    """
    size = np.sqrt(shares(profile[:, _STUDENTS].sum(axis=AGE, keepdims=True)))
    steps = ratio(np.diff(shares(profile), axis=AGE, prepend=0)[:, _STUDENTS], size)
    by_age, weights, by_region = np.linalg.svd(steps, full_matrices=False)
    shared = (by_age[..., :2] * weights[:, None, :2]) @ by_region[:, :2] * size
    return (
        shared * nation(flows.exposed[0, :, _STUDENTS])
        - (flows.arriving - flows.leaving)[0, :, _STUDENTS]
    )


def _inflow(period: Period, rates: MigrationRates, kernel: Array) -> Array:
    """Each step's arrivals from abroad. Other national gaps are pro rata, and change no share."""
    nothing = np.zeros_like(period.start)
    closed = _replay(period, rates, nothing, nothing)[1]
    gain = np.maximum(nation(regroup(period.end - closed, period.ages, period.groups)), 0)
    steps = CENSUS_INTERVAL // period.ages[1]
    by_age = kernel.T @ (gain / kernel.sum(axis=1, keepdims=True)) / steps
    return by_age * period.arrives * period.inflow_share


def _replay(
    period: Period, rates: MigrationRates, extra: Array, inflow: Array
) -> tuple[Flows, Array]:
    population, steps = period.start, []
    for _ in range(0, CENSUS_INTERVAL, period.ages[1]):
        cohorts = aged(population)
        cohorts[:, :, 0] = period.births
        survivors = cohorts * period.survival
        leaving, arriving = pool(survivors, rates)
        flows = feasible(survivors, leaving, arriving + extra)
        population = survivors - flows.leaving + flows.arriving + inflow
        steps.append(flows[:3])
    exposed, leaving, arriving = np.mean(steps, axis=0)
    return Flows(exposed, leaving, arriving), population

"""A baseline as rates in five-year steps and age groups, from which a worksheet projects it again.

Arrays are by (step, sex, age group at the step's end) unless they say otherwise. In each cell,

    end = (start * survival * (1 + migration) + arrivals) * adjustment

where the youngest group starts as the step's births.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.age_groups import group_of
from suikei.runs.vision import Path, Vision

STEP = 5
MOTHERS = range(3, 10)  # the groups from 15-19 to 45-49


class ForeignWomen(NamedTuple):
    """Those under 50, by (step, age group). A TFR does not act on them, so they are followed apart.

    end = start * staying * (1 + the migration rate of all women) + arrivals
    """

    people: Array  # (year, age group)
    staying: Array  # neither dead nor naturalised; of the youngest, per birth to a foreign mother
    arrivals: Array
    fertility: Array  # (step, mother's group)
    births: Array  # (step,)


class WorksheetRates(NamedTuple):
    years: list[int]  # the base, and the end of each whole step
    ages: list[int]
    is_yearly: bool  # whether the baseline itself was projected year by year
    people: Array  # (year, sex, age group)
    births: Array  # (step,)
    sex_shares: Array  # (step, sex): of births
    fertility: Array  # (step, mother's group): births in the step per woman who is not `foreign`
    survival: Array
    survivors: Array
    migration: Array  # net migrants per survivor
    arrivals: Array  # net migrants into cohorts that have nobody
    adjustment: Array  # to the parent area's projection
    tfr: Array  # by calendar year from the base, as is the next
    scaled_tfr: Array  # the part of it that `fertility` gives
    foreign: ForeignWomen | None


def has_steps(baseline: Path) -> bool:
    """Whether there is anything to project: somebody, for five years at least."""
    return baseline.years[-1] >= baseline.years[0] + STEP and baseline.people[0].sum() >= 0.5


def worksheet_rates(vision: Vision) -> WorksheetRates:
    """Where a town has nobody, people who are added there take its prefecture's rates."""
    baseline = vision.paths["baseline"]
    above = baseline.members[0][1] if baseline.members else vision.prefecture
    return _rates(baseline, _rates(above, None) if above else None)


def _rates(path: Path, above: WorksheetRates | None) -> WorksheetRates:
    accounts, by_mother = path.accounts, path.births_by_mother
    assert accounts and by_mother is not None and path.scaled_tfr is not None, "not a baseline"
    years = list(range(path.years[0], path.years[-1] + 1, STEP))
    ages = list(range(0, path.ages[-1] + 1, STEP))
    steps, parts = len(years) - 1, STEP // (path.years[1] - path.years[0])

    def by_step(values: Array) -> Array:
        return values[: steps * parts].reshape(steps, parts, *values.shape[1:])

    def in_groups(values: Array, older_by: int = 0) -> Array:
        return values @ np.eye(len(ages))[group_of([a + older_by for a in path.ages], ages)]

    def by_cohort(events: Array) -> Array:
        return np.sum([in_groups(by_step(events)[:, -1 - left], left) for left in range(parts)], 0)

    people = in_groups(path.people[::parts])
    born = by_step(accounts.births).sum(axis=(1, 2, 4))
    start = _aged(people[:-1], born)
    moved = by_cohort(accounts.net_internal + accounts.net_international)
    survival = 1 - ratio(by_cohort(accounts.deaths).sum(axis=1), start)
    if above:
        survival = np.where(start > 0, survival, above.survival[:steps, :, : len(ages)])
    survivors, net = start * survival, moved.sum(axis=1)
    migration = ratio(net, survivors)
    is_left = survivors + net > 1e-9
    adjustment = np.where(is_left, ratio(people[1:], survivors + net), 1)
    adjustment[adjustment == 0] = 1
    arrivals = ratio(people[1:], adjustment) - survivors * (1 + migration)

    mothers_group = np.clip(group_of(path.ages, ages), MOTHERS[0], MOTHERS[-1]) - MOTHERS[0]
    births = by_step(by_mother).sum(axis=1) @ np.eye(len(MOTHERS))[mothers_group]
    women, foreign = people[:, -1], None
    if births.shape[1] > 1:
        first = in_groups(_base_of_foreign_women(path))
        foreigners = np.concatenate([first, in_groups(by_step(accounts.end)[:, -1, 1, -1])])
        foreign = _foreign_women(foreigners, births[:, 1], moved[:, 1, -1], migration[:, -1])
        women = women - foreigners
    fertility = ratio(births[:, 0], mean_mothers(women))
    calendar = range(years[0], years[-1] + 1)
    tfr, sex_shares = np.array([path.tfr[year] for year in calendar]), shares(born)
    if above:
        level = ratio(tfr, above.tfr[: len(tfr)])[STEP::STEP, None]
        fertility = np.where(mean_mothers(women) > 0, fertility, above.fertility[:steps] * level)
        sex_shares = np.where(born.any(axis=1, keepdims=True), sex_shares, above.sex_shares[:steps])
    return WorksheetRates(
        years,
        ages,
        parts > 1,
        people,
        born.sum(axis=1),
        sex_shares,
        fertility,
        survival,
        survivors,
        migration,
        np.where(np.abs(arrivals) > 1e-7, arrivals, 0),
        adjustment,
        tfr,
        path.scaled_tfr[: len(tfr)],
        foreign,
    )


def _base_of_foreign_women(path: Path) -> Array:
    """(1, age). The accounts start with them a step older; only the highest ages are merged."""
    assert path.accounts
    return np.roll(path.accounts.start[:1, 1, -1], -1, axis=-1)


def _foreign_women(people: Array, births: Array, net: Array, migration: Array) -> ForeignWomen:
    young = np.s_[:, : MOTHERS.stop]
    start = _aged(people[:-1], births.sum(axis=1))[young]
    staying = np.maximum(ratio((people[1:] - net)[young], start), 0)
    arrivals = people[1:][young] - start * staying * (1 + migration[young])
    fertility = ratio(births, mean_mothers(people))
    return ForeignWomen(people[young], staying, arrivals, fertility, births.sum(axis=1))


def _aged(people: Array, born: Array) -> Array:
    """Each group moves up one, and the last is open."""
    aged = np.concatenate([born[..., None], people[..., :-1]], axis=-1)
    aged[..., -1] += people[..., -1]
    return aged


def mean_mothers(women: Array) -> Array:
    """(step, mother's group): the mean of a step's start and end, from (year, age group)."""
    return (women[:-1] + women[1:])[:, MOTHERS] / 2

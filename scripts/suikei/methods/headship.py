"""Headship rates: households from people by sex and age.

Rates are kept as log odds, by (type, sex, age, region): those of living alone, and those of heading
a larger household among all who do not live alone. So whatever is added to them, no age has more
heads than people.
"""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import AGE, SEX
from suikei.methods.shapley import shapley_values

AGES = [0, *range(15, 90, 5)]
ALONE, LARGER = 0, 1  # the types
MEASURES = ["households", "one_person", "one_person_65", "one_person_75"]
CAUSES = ["people", "ages", "rates"]
UNDAMPED_YEARS = 5

_AGE = np.array(AGES)[:, None]
_MOST_ROUNDS, _NUDGE, _TOLERANCE = 40, 1e-5, 1e-6


def _cells(kind: int, first: int, end: int = 200) -> Array:
    return (np.arange(2) == kind)[:, None, None, None] & (first <= _AGE) & (end > _AGE)


# In turn: a measure, and the rates that are shifted to meet it without undoing the earlier ones.
_STAGES = [
    (1, _cells(ALONE, 15)),  # so the old follow the rest, where they were not counted
    (2, _cells(ALONE, 65)),
    (3, _cells(ALONE, 75)),
    (2, _cells(ALONE, 65, 75)),
    (2, _cells(ALONE, 65)),  # where those under 75 were too few
    (1, _cells(ALONE, 15, 65)),
    (0, _cells(LARGER, 15)),
]


def log_odds(heads: Array, people: Array) -> Array:
    """A rate of 0 or 1 is taken as very near it, so that it can still be shifted."""
    rates = ratio(heads, np.array([people, people - heads[ALONE]])).clip(1e-4, 1 - 1e-4)
    return np.log(rates / (1 - rates))


def heads_of(odds: Array, people: Array) -> Array:
    """Children head no household, and a larger one needs a second member."""
    rates = (_AGE >= 15) / (1 + np.exp(-odds))
    alone = people * rates[ALONE]
    larger = (people - alone) * rates[LARGER]
    room = ratio((people - alone).sum(axis=(SEX, AGE)) / 2, larger.sum(axis=(SEX, AGE)))
    return np.array([alone, larger * np.minimum(room, 1)])


def counts_of(heads: Array) -> Array:
    """(measure, region)"""
    by_age = heads.sum(axis=SEX)
    alone = [by_age[ALONE, AGES.index(age) :].sum(axis=0) for age in (0, 65, 75)]
    return np.array([by_age.sum(axis=(0, 1)), *alone])


def fitted(
    odds: Array,
    people: Array,
    counts: Array,
    parents: Array | None = None,
    totals: Array | None = None,
) -> Array:
    """The odds, shifted to give the `counts` (measure, region) as nearly as the people allow.

    Regions whose count is NaN are shifted together, to make up their parent's `totals` (measure,
    parent). `parents` has each region's position among those.
    """
    size = counts.shape[-1]
    if parents is None or totals is None:
        parents, totals = np.zeros(size, int), np.full((len(MEASURES), 1), np.nan)
    for measure, cells in _STAGES:
        own, total = counts[measure], totals[measure]
        pools = np.where(np.isnan(own), size + parents, np.arange(size))
        wanted = np.r_[own, total - np.bincount(parents, np.nan_to_num(own), len(total))]
        at_risk = np.bincount(pools, (cells * people).sum(axis=(0, SEX, AGE)), len(wanted))
        for __ in range(_MOST_ROUNDS):  # Newton's method, in steps of at most 1
            found, nudged = (
                np.bincount(pools, counts_of(heads_of(each, people))[measure], len(wanted))
                for each in (odds, odds + _NUDGE * cells)
            )
            gap = np.nan_to_num(wanted - found) * (at_risk > 0)
            if np.abs(gap).max() < _TOLERANCE:
                break
            step = (gap * _NUDGE / np.maximum(nudged - found, 1e-15)).clip(-1, 1)
            odds = odds + cells * (step * (np.abs(gap) >= _TOLERANCE))[pools]
    return odds


def odds_of_counted(heads: Array, people: Array, counts: Array) -> Array:
    """The odds of heads by age who fall short of the `counts` by those of unknown age. Those who
    live alone are added first, so that they take no larger households from their ages."""
    alone = heads_of(fitted(log_odds(heads, people), people, counts), people)[ALONE]
    return fitted(log_odds(np.array([alone, heads[LARGER]]), people), people, counts)


def years_of_trend(years_ahead: int, damping: float) -> float:
    """Each of the first five years counts in full, and each later one `damping` times as much as
    the year five before it."""
    return float(sum(damping ** (year // UNDAMPED_YEARS) for year in range(years_ahead)))


def change_by_cause(heads: Array, people: Array) -> Array:
    """(year, cause, region): the change in households since the first year, as Shapley values.
    Both arguments are by (year, sex, age, region)."""
    size = people.sum(axis=(SEX, AGE), keepdims=True)
    factors = dict(zip(CAUSES, (size, ratio(people, size), ratio(heads, people)), strict=True))

    def households(changed: frozenset[str]) -> Array:
        size, ages, rates = (each if c in changed else each[:1] for c, each in factors.items())
        return np.broadcast_to(size * ages * rates, people.shape).sum(axis=(SEX, AGE))

    return np.stack(list(shapley_values(CAUSES, households).values()), axis=1)

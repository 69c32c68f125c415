"""Counts of households against what an area's people, its parent and its last census suggest.

The bounds hold every prefecture from 1995 to 2025, and every town in 2015 and 2020.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.households.counted import COUNTED, Census
from suikei.language import _
from suikei.methods import headship
from suikei.methods.axes import AGE, FEMALE, MALE, SEX
from suikei.notes import warn
from suikei.tables.places import label_of
from suikei.tables.tidy import SEXES


class _Bounds(NamedTuple):
    """Of the logarithm of a count over the expected one. A chance is over the root of the area's
    people."""

    below: float  # by its parent's rates. Prisons and hospitals hold many in no household
    above: float
    change: float  # by its own rates of five years before
    chance: float


_Surprise = tuple[int, str, float, float, str]  # area, measure, given, expected, and by what

_ALL = _Bounds(0.45, 0.2, 0.045, 4)
_BESIDE_THE_ALONE = _Bounds(0.25, 0.1, 0.03, 3)  # all households, where those of one are counted
_ALONE = _Bounds(1.3, 0.7, 0.4, 15)
_MEMBERS = _Bounds(0.2, 0, np.inf, 0)
_IN_INSTITUTIONS = 25  # a chance, below only
# Builders' camps, barracks and prisons come and go, and show in the ratio of men to women.
_WITH_THE_SEXES = np.c_[[1, 5, 5, 5, 0]]  # by `COUNTED`
_WITH_GROWTH = 0.15
_FEWEST = 1000  # people
_CENSUSES = 3  # the latest, which give the level and the trend
_FIRST_SETTLED_AGE, _FEWEST_HEADS = 30, 100
_HEADS_OF_JAPAN, _HEADS_OF_AREAS = 1.25, 2  # factors


def warn_of_counts(
    counted: Mapping[int, Census],
    odds: Mapping[int, Array],
    above: Mapping[int, Array],
    regions: list[str],
    source: str,
) -> None:
    """Once for an area. `odds` are the areas' fitted ones, and `above` their parents'."""
    found: dict[int, str] = {}
    years = [year for year in counted if not np.isnan(counted[year].counts[0]).all()]
    recent = {year: counted[year] for year in years[-_CENSUSES:]}
    for year, census in recent.items():
        people = census.people.sum(axis=(SEX, AGE))
        for r, measure, given, expected, basis in _surprises(recent, year, odds, above):
            if people[r] >= _FEWEST:
                text = _(
                    "{source}: `{measure}` of {area} in {year} is {given:,.0f}, where {basis} "
                    "would give its people about {expected:,.0f}. Give the census's private "
                    "households (一般世帯), not the register's, and check the area and the digits.",
                    source=source,
                    measure=measure,
                    area=label_of("region", regions[r]),
                    year=year,
                    given=given,
                    basis=basis,
                    expected=expected,
                )
                found.setdefault(r, text)
        warn_of_heads(census, above[year], year, regions, source, _HEADS_OF_AREAS)
    for r, text in found.items():
        warn("household_counts", text, [regions[r]])


def _surprises(
    counted: Mapping[int, Census], year: int, odds: Mapping[int, Array], above: Mapping[int, Array]
) -> Iterator[_Surprise]:
    census = counted[year]
    people = census.people.sum(axis=(SEX, AGE))
    root = np.sqrt(np.maximum(people, 1))
    given = np.array([*census.counts, census.members])
    has_alone = ~np.isnan(census.counts[1])
    of_all = np.where(has_alone, np.array([_BESIDE_THE_ALONE]).T, np.array([_ALL]).T)
    others = np.array([_ALONE] * 3 + [_MEMBERS]).T[..., None] + 0 * root
    below, over, change, chance = np.concatenate([of_all[:, None], others], axis=1)

    def beyond(rates: Array, low: Array, high: Array, basis: str) -> Iterator[_Surprise]:
        expected = np.array([*_expected(census, rates), people + 2])
        gaps = np.log((given + 1) / (expected + 1))
        for m, r in np.argwhere((gaps < -low) | (gaps > high)).tolist():
            yield r, COUNTED[m], given[m, r], expected[m, r], basis

    for before in [each for each in counted if each < year][-1:]:
        then = counted[before]
        upheaval = np.abs(np.log(ratio(people + 1, then.people.sum(axis=(SEX, AGE)) + 1)))
        sexes = np.abs(_men_over_women(census) - _men_over_women(then))
        usual = change + chance / root + _WITH_THE_SEXES * sexes + _WITH_GROWTH * upheaval
        is_comparable = ~np.isnan([*then.counts, then.members]) & (upheaval < np.log(1.5))
        usual = np.where(is_comparable & (is_comparable[1] | ~has_alone), usual, np.inf)
        rates = above[year] + odds[before] - above[before]
        basis = _("its count of {year} and the wider area's change since", year=before)
        yield from beyond(rates, usual, usual, basis)
    over += _WITH_THE_SEXES * np.maximum(_men_over_women(census), 0) / 2
    usual = below + (chance + _IN_INSTITUTIONS) / root, over + chance / root
    yield from beyond(above[year], *usual, _("the wider area's rates"))


def _expected(census: Census, odds: Array) -> Array:
    """By measure. All households are expected given those of one person, where they are counted."""
    counts = headship.counts_of(headship.heads_of(odds, census.people))
    alone = census.counts * np.c_[[np.nan, 1, 1, 1]]
    fitted = headship.fitted(odds, census.people, alone)
    counts[0] = headship.counts_of(headship.heads_of(fitted, census.people))[0]
    return counts


def _men_over_women(census: Census) -> Array:
    by_sex = census.people.sum(axis=AGE) + 1
    return np.log(by_sex[MALE] / by_sex[FEMALE])


def warn_of_heads(
    census: Census,
    usual: Array,
    year: int,
    regions: list[str],
    source: str,
    factor: float = _HEADS_OF_JAPAN,
) -> None:
    """Heads by sex and age, against the `usual` odds once those are fitted to the same counts.
    Where the young live is too local to judge."""
    if np.isnan(census.heads).all():
        return
    fitted = headship.fitted(usual, census.people, headship.counts_of(census.heads))
    given, expected = (
        np.array([heads.sum(axis=0), heads[headship.ALONE]])
        for heads in (census.heads, headship.heads_of(fitted, census.people))
    )
    gaps = np.abs(np.log((given + _FEWEST_HEADS) / (expected + _FEWEST_HEADS)))
    gaps = np.nan_to_num(gaps) * (np.c_[headship.AGES] >= _FIRST_SETTLED_AGE)
    for r in np.flatnonzero(gaps.max(axis=(0, SEX, AGE)) > np.log(factor)):
        m, sex, age = map(int, np.unravel_index(gaps[..., r].argmax(), gaps.shape[:-1]))
        warn(
            "household_counts",
            "{source}: `{measure}` of {area} in {year} is {given:,.0f} ({sex}, {age}), where the "
            "usual pattern gives about {expected:,.0f}. Check that the figures stand beside the "
            "right sexes and ages.",
            regions=[regions[r]],
            source=source,
            measure=COUNTED[m],
            area=label_of("region", regions[r]),
            year=year,
            given=given[m, sex, age, r],
            sex=label_of("sex", SEXES[sex]),
            age=label_of("age", headship.AGES[age]),
            expected=expected[m, sex, age, r],
        )

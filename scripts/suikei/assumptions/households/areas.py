"""Areas' headship rates: their parent's, fitted to their own counts at each census in turn."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.households.agreement import warn_of_counts
from suikei.assumptions.households.counted import (
    Census,
    counts_in,
    heads_in,
    name_unused,
    people_in,
    require_own_heads,
)
from suikei.assumptions.households.nation import TREND_YEARS, census_years_to, trend_span
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import headship
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import AGE, SEX
from suikei.notes import fallback, warn
from suikei.sources.household_figures import Shipped
from suikei.tables.geography import is_town
from suikei.tables.tidy import Inputs, labels, source_of

OWN_TABLES = ["household_counts", "household_heads"]
_DRIFT_KEPT = 0.5
_SLACK = 0.001  # by which two counts of the same households may differ
_PEOPLE_PER_HOUSEHOLD = 1.5, 3.0  # outside these, the people are not those of a shipped count
_MOST_PER_HOUSEHOLD, _FEW_PEOPLE = 8, 1000


class Parents(NamedTuple):
    """By year: the odds and the counts of the areas one level up."""

    odds: Mapping[int, Array]
    counts: Mapping[int, Array]
    of_area: Array  # each area's position among them


def warn_of_other_years(inputs: Inputs) -> None:
    """A table may have been given the year in which it came out."""
    for table in (inputs[role] for role in OWN_TABLES if role in inputs):
        if years := [year for year in labels(table, "year") if year % CENSUS_INTERVAL]:
            warn(
                "household_counts",
                "{source}: no census was taken in {years}, so those households are not used. Give"
                " the year of the census that counted them, not that of the file.",
                source=source_of(table),
                years=listed(years),
            )


def censuses(
    inputs: Inputs, shipped: Shipped, base: Population, parents: Parents
) -> dict[int, Census]:
    """Of the base year, and of each earlier one that counted any of the areas' households."""
    found, of_towns = {}, is_town(base.regions[0])
    tables = [inputs.get("household_counts"), None if of_towns else inputs.get("history")]
    for year in (year for year in census_years_to(base.year) if year in parents.odds):
        counts = counts_in(tables, year, base.regions, inputs)
        like = headship.heads_of(parents.odds[year][..., parents.of_area], base.counts[0] + 1)
        heads = heads_in(inputs.get("household_heads"), year, base.regions, inputs, like)
        ours = counts_in([shipped.counts], year, base.regions, inputs)
        if year < base.year and np.isnan([counts[0], ours[0], heads[0, 0, 0]]).all():
            continue
        people = None if of_towns and year == base.year else people_in(inputs, year, base)
        if people is None and year < base.year:
            continue
        people = base.counts[0] if people is None else people
        size = people.sum(axis=(SEX, AGE)) / ours[0]
        is_theirs = (size > _PEOPLE_PER_HOUSEHOLD[0]) & (size < _PEOPLE_PER_HOUSEHOLD[1])
        is_other = is_theirs & (np.abs(counts[0] - ours[0]) > _SLACK * ours[0])
        for r in np.flatnonzero(is_other)[:1]:
            fallback(
                "Area {code} is given {given:,.0f} households in {year}, and those are used, but"
                " the census has {counted:,.0f} private households (一般世帯).",
                regions=[base.regions[other] for other in np.flatnonzero(is_other)],
                code=base.regions[r],
                year=year,
                given=counts[0, r],
                counted=ours[0, r],
            )
        counts = np.where(np.isnan(counts) & is_theirs & ~is_other, ours, counts)
        found[year] = Census.of(people, counts, heads)
        require_own_heads(found[year], year, base.regions, inputs)
    for role in OWN_TABLES:
        name_unused(inputs.get(role), base.regions, found, base.year - TREND_YEARS)
    return found


def fitted_in_turn(counted: Mapping[int, Census], parents: Parents) -> dict[int, Array]:
    """The odds at each census. An area keeps its gap from its parent until its next count."""
    odds, gap = {}, np.zeros(1)
    for year, (people, counts, __, heads) in counted.items():
        above = parents.odds[year][..., parents.of_area]
        own = headship.odds_of_counted(np.nan_to_num(heads), people, counts + 0 * heads[0, 0, 0])
        start = np.where(np.isnan(heads), above + gap, own)
        totals = parents.counts.get(year)
        odds[year] = headship.fitted(start, people, counts, parents.of_area, totals)
        gap = odds[year] - above
    return odds


def drift(counted: Mapping[int, Census], parents: Parents) -> Array:
    """The part of a year's change in each area's gap from its parent that is carried on. An area
    has none unless the first census counted all that the later ones did. Only some censuses have
    the oldest or the heads, so those are left out."""
    years = [year for year in counted if not np.isnan(counted[year].counts[0]).all()]
    if not (span := trend_span(years)):
        return np.zeros(1)
    alike = {
        year: census._replace(
            counts=census.counts * np.c_[[1, 1, 1, np.nan]], heads=np.nan * census.heads
        )
        for year, census in counted.items()
    }
    odds = fitted_in_turn(alike, parents)
    first, last = (odds[year] - parents.odds[year][..., parents.of_area] for year in span)
    is_known = np.array([~np.isnan(counted[y].counts[:3]) for y in years if y >= span[0]])
    is_alike = (is_known[0] >= is_known).all(axis=(0, 1))
    return _DRIFT_KEPT * is_alike * (last - first) / (span[1] - span[0])


def old(people: Array) -> Array:
    """By region: those aged 65 and over."""
    return people[..., headship.AGES.index(65) :, :].sum(axis=(SEX, AGE))


def in_institutions(counted: Mapping[int, Census], latest_only: bool) -> Array:
    """By region: the people outside private households for each person aged 65 and over, at the
    last census that tells. With `latest_only`, a later count of households outdates it."""
    shares = np.full(1, np.nan)
    for people, counts, members, __ in counted.values():
        outside = np.maximum(people.sum(axis=(SEX, AGE)) - members, 0)
        earlier = np.where(latest_only & ~np.isnan(counts[0]), np.nan, shares)
        shares = np.where(np.isnan(members), earlier, ratio(outside, old(people)))
    return shares


def is_unmet(census: Census, odds: Array) -> Array:
    """By region: its people could not form its counts."""
    people, counts, __, heads = census
    found = headship.counts_of(headship.heads_of(odds, people))
    is_wrong = (np.abs(found - counts) > 2 + _SLACK * counts).any(axis=0)
    is_wrong |= people.sum(axis=(SEX, AGE)) > _FEW_PEOPLE + _MOST_PER_HOUSEHOLD * counts[0]
    return is_wrong | (heads.sum(axis=0) > 2 + 1.05 * people)[:, 1:].any(axis=(SEX, AGE))


def require_met(
    counted: Mapping[int, Census],
    odds: Mapping[int, Array],
    parents: Parents,
    regions: list[str],
    inputs: Inputs,
    estimated: int | None = None,
) -> None:
    """Counts must add up to their parent's, and be possible for the areas' people, but for the
    year in which those are `estimated`. Those that are only unlikely are warned of."""
    roles = OWN_TABLES + ["history"] * (not is_town(regions[0]))
    source = listed(source_of(inputs[role]) for role in roles if role in inputs)
    for year, census in counted.items():
        for r in np.flatnonzero(is_unmet(census, odds[year]) & (year != estimated)):
            raise InputError(
                "{source}: the households of area {code} in {year} are not possible for its"
                " {people:,.0f} people and their ages. Give the census's private households"
                " (一般世帯), in single households, and the same census's people by age. Columns"
                " of one person count only those who live alone (単独世帯).",
                source=source,
                code=regions[r],
                year=year,
                people=census.people[..., r].sum(),
            )
        if year not in parents.counts or not is_town(regions[0]):
            continue
        found = headship.counts_of(headship.heads_of(odds[year], census.people))[0]
        found = np.where(np.isnan(census.counts[0]), found, census.counts[0])
        summed = np.bincount(parents.of_area, found)[parents.of_area]
        wanted = parents.counts[year][0, parents.of_area]
        for r in np.flatnonzero(np.abs(summed - wanted) > _SLACK * wanted):
            raise InputError(
                "{source}: in {year} the households of town {code} and the rest of its prefecture"
                " add up to {summed:,.0f}, but the prefecture has {wanted:,.0f}. Give the census's"
                " private households (一般世帯) for both, and check that they are of that year.",
                source=source,
                code=regions[r],
                year=year,
                summed=summed[r],
                wanted=wanted[r],
            )
    above = {year: parents.odds[year][..., parents.of_area] for year in counted}
    warn_of_counts(counted, odds, above, regions, source)

"""Private households, from projected people: the prefectures', and then their towns'."""

from collections.abc import Mapping
from itertools import compress
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.households import areas, nation
from suikei.assumptions.households.areas import Parents
from suikei.assumptions.households.counted import Census, people_in
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import headship
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, SEX
from suikei.notes import fallback
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources.household_figures import Shipped
from suikei.tables.cube import Cube
from suikei.tables.geography import is_japan, parent_of
from suikei.tables.tidy import TOTAL, Inputs


class Households(NamedTuple):
    """Of the areas of one level, unrounded."""

    years: list[int]
    regions: list[str]
    counts: Array  # (year, measure, region)
    members: Array  # (year, region); NaN if no census tells who is in institutions
    changes: Array  # (year, cause, region): in households since the base
    is_counted: Array  # by region; the others' figures only make up their parent's
    is_estimate: Array  # (measure and then members, region): the base year's is no count


class _People(NamedTuple):
    base: Population
    by_year: dict[int, Array]  # (sex, age, region)

    @classmethod
    def of(cls, population: Cube, years_ahead: int) -> "_People":
        years, ages, regions = (population.axes[key] for key in ("year", "age", "region"))
        years = [year for year in years if year <= years[0] + years_ahead]
        people = regroup(population["population"][: len(years)].sum(axis=1), ages, headship.AGES)
        base = Population(years[0], [TOTAL], headship.AGES, regions, people[:1])
        return cls(base, dict(zip(years, people, strict=True)))


def project(
    inputs: Inputs, settings: Settings, prefectures: Cube, towns: Cube | None = None
) -> list[Households]:
    """For each level that the data allows. A fallback says why any area has none. Only a user
    who gave a table of households is stopped by a fault."""
    try:
        return _project(inputs, settings, prefectures, towns)
    except InputError as error:
        if inputs.keys() & areas.OWN_TABLES:
            raise
        fallback("There are no households. {reason}", reason=error.text)
        return []


def _project(
    inputs: Inputs, settings: Settings, prefectures: Cube, towns: Cube | None
) -> list[Households]:
    areas.warn_of_other_years(inputs)
    own, shipped = settings.households, Shipped.known_at(settings.data_cutoff)
    people = _People.of(prefectures, own.years)
    base = people.base
    japan = nation.pattern(inputs, shipped, base)
    if not japan.odds:
        fallback(
            "There are no households, as Japan's people and heads of households by age are not"
            " known for {year} or the censuses before it. Give inputs.history, and for a census"
            " before 1995 inputs.household_heads.",
            year=base.year,
        )
        return []
    is_whole = is_japan(base.regions) and nation.is_of_japan(base.counts)
    above = Parents(
        {year: japan.at(year) for year in nation.census_years_to(base.year)},
        japan.counts if is_whole else {},
        np.zeros(len(base.regions), int),
    )
    counted = areas.censuses(inputs, shipped, base, above)
    if not _any_counted(counted, base.regions):
        return []
    past = areas.fitted_in_turn(counted, above)
    areas.require_met(counted, past, above, base.regions, inputs)
    counts = {y: headship.counts_of(headship.heads_of(past[y], counted[y].people)) for y in past}

    trend = np.zeros(1)
    if own.rates == "trend" and japan.trend is None:
        fallback(
            "Headship rates are held, as their trend needs Japan's people by age at two censuses."
            " Give inputs.history for all prefectures."
        )
    elif own.rates == "trend":
        trend = japan.trend + areas.drift(counted, above)
    # The censuses were taken alike, but the base may have allotted its unknown ages otherwise.
    start = headship.fitted(past[base.year], base.counts[0], counts[base.year])
    odds = {
        year: start + trend * headship.years_of_trend(year - base.year, own.damping)
        for year in range(base.year, max(people.by_year) + 1)
    }
    outside = areas.in_institutions(counted, latest_only=False)
    if np.isnan(outside).any():
        fallback(
            "The mean size of households needs their members (一般世帯人員, A710201) in"
            " inputs.history or inputs.household_counts, and is left empty without them."
        )
    found = _households(people, odds, outside, counted)
    if towns is None:
        return [found]
    of_towns = _People.of(towns, own.years)
    parents = np.array([base.regions.index(parent_of(code)) for code in of_towns.base.regions])
    above = Parents(past | odds, counts, parents)
    return [found, *_of_towns(inputs, shipped, of_towns, above, outside, found.is_counted)]


def _of_towns(
    inputs: Inputs,
    shipped: Shipped,
    people: _People,
    above: Parents,
    outside: Array,
    is_counted: Array,
) -> list[Households]:
    """Each keeps its gap from its prefecture. Together they have the households that the
    prefecture's rates give their people, which are the prefecture's own if the people add up."""
    base, is_member = people.base, np.equal.outer(above.of_area, range(len(is_counted)))
    totals = {
        year: headship.counts_of(headship.heads_of(above.odds[year], own @ is_member))
        for year, own in people.by_year.items()
    }
    held = {y: np.where(is_counted, c, np.nan) for y, c in {**totals, **above.counts}.items()}
    above = above._replace(counts=held)
    counted = areas.censuses(inputs, shipped, base, above)
    if not _any_counted(counted, base.regions):
        return []
    unknown = Census._make(np.nan * each for each in counted[base.year])
    later = {y: unknown._replace(people=own) for y, own in people.by_year.items() if y > base.year}
    odds = areas.fitted_in_turn(counted | later, above)
    estimated = base.year if people_in(inputs, base.year, base) is None else None
    areas.require_met(counted, odds, above, base.regions, inputs, estimated)
    if (is_unmet := areas.is_unmet(counted[base.year], odds[base.year])).any():
        fallback(
            "Towns {codes} have no households, as their estimated people of {year} could not form"
            " those that were counted. Add that year's census to inputs.municipal_census.",
            regions=compress(base.regions, is_unmet),
            codes=_first_of(base.regions, is_unmet),
            year=base.year,
        )
    own = areas.in_institutions(counted, latest_only=True)
    own = np.where(np.isnan(own), outside[above.of_area], own)
    old = np.array([areas.old(each) for each in people.by_year.values()])
    scale = ratio(outside * (old @ is_member), np.nan_to_num(own * old) @ is_member, 1)
    scale[0] = np.where(np.isnan(counted[base.year].members) @ is_member, scale[0], 1)
    found = _households(people, odds, own * scale[:, above.of_area], counted)
    return [found._replace(is_counted=found.is_counted & ~is_unmet)]


def _first_of(regions: list[str], is_named: Array) -> str:
    codes = list(compress(regions, is_named))
    return listed(codes[:3] + ["…"] * (len(codes) > 3))


def _is_counted(counted: Mapping[int, Census]) -> Array:
    return np.isfinite([census.counts[0] for census in counted.values()]).sum(axis=0) > 0


def _any_counted(counted: Mapping[int, Census], regions: list[str]) -> bool:
    if (is_lacking := ~_is_counted(counted)).any():
        fallback(
            "{count:,} areas ({codes}) have no households, as no census count of theirs is given."
            " Name this table as inputs.household_counts: {where}.",
            regions=compress(regions, is_lacking),
            count=int(is_lacking.sum()),
            codes=_first_of(regions, is_lacking),
            where=ROLES["household_counts"].where,
        )
    return not is_lacking.all()


def _households(
    people: _People, odds: Mapping[int, Array], outside: Array, counted: Mapping[int, Census]
) -> Households:
    """`outside` are those in institutions for each person aged 65 and over."""
    everyone = np.array(list(people.by_year.values()))
    heads = np.array([headship.heads_of(odds[year], own) for year, own in people.by_year.items()])
    counts = np.array([headship.counts_of(each) for each in heads])
    census = counted[people.base.year]
    members = everyone.sum(axis=(SEX, AGE)) - outside * areas.old(everyone)
    members[0] = np.where(np.isnan(census.members), members[0], census.members)
    is_estimate = np.isnan([*census.counts, census.members])
    return Households(
        list(people.by_year),
        people.base.regions,
        counts,
        np.maximum(members, 2 * counts[:, 0] - counts[:, 1]),
        headship.change_by_cause(heads.sum(axis=1), everyone),
        _is_counted(counted),
        is_estimate,
    )

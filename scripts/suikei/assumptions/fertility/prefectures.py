"""Each prefecture's level of fertility over the nation's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.censuses import yearly_growth
from suikei.assumptions.fertility.observed_years import AGES
from suikei.assumptions.population import Population
from suikei.language import term
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE, nation
from suikei.methods.joining import between
from suikei.notes import fallback, note
from suikei.settings.schema import Settings
from suikei.tables.tidy import Inputs

_FEW_BIRTHS = 25  # this many say as much of a region as the nation's level does


class RegionalLevels(NamedTuple):
    """What was observed, by region. Without any, regions have the nation's level."""

    by_year: dict[int, Array]  # the TFR; or births, as if the base's women had them
    are_births: bool = False
    foreign_births: Sequence[tuple[Array, Array]] = ()  # each year's, with its women by age


def choose_levels(
    inputs: Inputs,
    settings: Settings,
    base: Population,
    rates: Array,
    foreign_births: Sequence[tuple[Array, Array]],
) -> RegionalLevels:
    """The last year up to the base, and those observed since. `rates` are the base year's."""
    measure = settings.fertility.gap_measure
    if measure == "none":
        return RegionalLevels({})
    series = observed.vital_events(inputs, measure, {"region": base.regions})
    if (first := observed.latest(series, base.year)) is None:
        fallback(
            "With no {measure} by region, all regions share national fertility.",
            measure=term(measure),
        )
        return RegionalLevels({}, foreign_births=foreign_births)
    last = max(series) if settings.observed.rates else first[0]
    levels = {year: series[year] for year in series if first[0] <= year <= last}
    note(
        "Regions' gaps in fertility follow their {measure} of {last}.",
        measure=term(measure),
        last=last,
    )
    if measure == "births":
        by_age = np.zeros((base.ages[-1] + 1, 1))
        by_age[AGES, 0] = rates
        growth = yearly_growth(inputs, base, regroup(by_age, range(len(by_age)), base.ages))[FEMALE]
        levels = {year: births / growth ** (year - base.year) for year, births in levels.items()}
    return RegionalLevels(levels, measure == "births", foreign_births)


def gaps(levels: RegionalLevels, years: list[int], rates: Array, women: Array) -> Array:
    """(year, nationality, region): factors on the national `rates` that leave the births of these
    `women` alone."""
    expected = np.einsum("na,nar->nr", rates, women)
    gap = np.ones((len(years), *expected.shape))
    if levels.by_year:
        gap[:, JAPANESE] = [between(levels.by_year, year) for year in years]
        gap[:, JAPANESE] /= expected[JAPANESE] if levels.are_births else 1
    if levels.foreign_births:
        gap[:, FOREIGN] = _pooled_gap(levels.foreign_births, rates[FOREIGN])
    return gap * ratio(nation(expected), nation(gap * expected), 1)


def _pooled_gap(by_year: Sequence[tuple[Array, Array]], rates: Array) -> Array:
    """Births over those that each year's women would have had at the nation's rates. It is drawn
    toward 1 where they are few."""
    counted = sum(births for births, __ in by_year)
    usual = np.sum([births.sum() * shares(rates @ women) for births, women in by_year], axis=0)
    return (counted + _FEW_BIRTHS) / (usual + _FEW_BIRTHS)

"""Births per woman by calendar year, mother's nationality, single age and region.

The circled numbers are the steps of IPSS's framework for its 2006 projection. The paper projects
Japanese women's rates f_J and ends with the published f_v. What we are given is f_v, so step ④ runs
backward. Step ③, the births, is the engine's; here it only sets foreign women's level. As ② and ④
need each other's results, they are repeated. The paper's standards are five years' means by birth
order; ours are the base year's, of all orders together.
"""

from dataclasses import dataclass

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.fertility import foreign_mothers, national, prefectures
from suikei.assumptions.fertility.foreign_mothers import ForeignStandard
from suikei.assumptions.fertility.national import AGES
from suikei.assumptions.nation import project_nation
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE, nation
from suikei.methods.fertility_by_nationality import (
    foreign_births,
    foreign_per_japanese,
    foreign_rates,
    japanese_rates,
)
from suikei.notes import warn
from suikei.settings.schema import Settings
from suikei.sources.cutoff import without_later_paths
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import FertilityMetadata
from suikei.tables.tidy import Inputs, source_of

_ROUNDS = 5  # f_J and f_F depend on each other only weakly


def build_fertility(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube, international: Cube
) -> Cube:
    """Mortality and migration serve only to count the foreign women in step ④."""
    settings = without_later_paths(settings)
    fertility, years = settings.fertility, base.calendar_years(settings.end_year)
    source = national.choose_source(inputs, fertility)
    last_observed = national.last_observed(inputs, base)
    births = foreign_mothers.choose_births(inputs, fertility, base)
    share = foreign_mothers.choose_japanese_share(inputs, fertility) if base.by_nationality else 0
    is_for_all = source == "table" and national.is_for_all_women(inputs["fertility"], base)
    metadata = FertilityMetadata(
        sex_ratio=fertility.sex_ratio / 100,
        method=source,
        variant=fertility.variant,
        is_for_all_women=is_for_all,
        last_observed=max(last_observed or 0, base.year),
        observed_until=last_observed if settings.observed.rates else None,
        long_run_year=fertility.long_run_year,
    )
    mothers = _Mothers(base, years, share * np.ones(len(AGES)), metadata, mortality, international)

    rates = national.future_rates(source, inputs, settings, base, years)  # ①
    _check_use(inputs, settings, base, is_for_all, is_by_mother=rates.shape[1] > 1)
    if rates.shape[1] < len(base.nationalities):
        standard = foreign_mothers.choose_standard(inputs, fertility, births)
        rates = _by_nationality(rates[:, 0], standard, mothers)

    women, is_pooled = mothers.in_base[FOREIGN], fertility.foreign_births == "pooled"
    if is_pooled:
        of_foreigners = foreign_mothers.births_and_women(inputs, base, women)
    else:
        of_foreigners = [] if births is None else [(births, women)]
    levels = prefectures.choose_levels(inputs, settings, base, rates[0, JAPANESE], of_foreigners)
    gap = prefectures.gaps(levels, years, rates[0], mothers.in_base)[:, :, None]
    kept = fertility.gap_kept(years, since=max([base.year, *levels.by_year]))
    factors = 1 + (gap - 1) * np.reshape(kept, (-1, 1, 1, 1))
    if is_pooled and base.by_nationality:  # their gaps come of who lives where, and have lasted
        factors[:, FOREIGN] = gap[:, FOREIGN]
    rates = np.concatenate([rates[..., None], rates[..., None] * factors], axis=-1)
    return mothers.labelled(rates, [NATION, *base.regions])


def _check_use(
    inputs: Inputs, settings: Settings, base: Population, is_for_all: bool, is_by_mother: bool
) -> None:
    if is_by_mother and (settings.fertility.foreign_tfr or "foreign_fertility" in inputs):
        raise InputError(
            "{source}: has foreign women's own rates, so fertility.foreign_tfr and "
            "inputs.foreign_fertility would have no effect. Drop them, or edit the table.",
            source=source_of(inputs["fertility"]),
        )
    if not (base.by_nationality or is_for_all or settings.end_year <= 2020):
        warn(
            "vital_rates_for_all_women",
            "With no nationality in the base, the Japanese rates of fertility apply to all "
            "women. Births will be too many as foreigners grow: by about 5% in 2025, and 10% "
            "in 2050.",
        )


def _by_nationality(vital: Array, standard: ForeignStandard, mothers: "_Mothers") -> Array:
    """(year, nationality, age): f_J and f_F from f_v."""
    japanese, share = vital, mothers.japanese_share
    for __ in range(_ROUNDS):
        first = japanese[0] if standard.age_pattern is None else standard.age_pattern
        if standard.tfr:
            first = first * standard.tfr / first.sum()
        elif standard.births is not None:
            women = mothers.in_base[FOREIGN]
            first = first * standard.births / foreign_births(first, share, women)  # ③
        foreign = foreign_rates(first, japanese[0], japanese, np.array(AGES))  # ②
        women_ratio = mothers.women_ratio(np.stack([japanese, foreign], axis=1))
        japanese = japanese_rates(vital, foreign, share, women_ratio)  # ④
    return np.stack([japanese, foreign], axis=1)


@dataclass(frozen=True)
class _Mothers:
    """The women of childbearing age, now and as the nation is projected."""

    base: Population
    years: list[int]
    japanese_share: Array
    metadata: FertilityMetadata
    mortality: Cube
    international: Cube

    @property
    def in_base(self) -> Array:
        """(nationality, age, region)"""
        base = self.base
        return regroup(base.counts[:, FEMALE], base.ages, range(base.ages[-1] + 1))[:, AGES]

    def women_ratio(self, rates: Array) -> Array:
        """P_F / P_J by (year, age), in the nation that these rates lead to."""
        base, fertility = self.base, self.labelled(rates[..., None], [NATION])
        accounts = project_nation(base, fertility, self.mortality, self.international)
        people = np.concatenate([nation(base.counts)[None], accounts.end])
        return foreign_per_japanese(people, AGES, base.step)[..., 0]

    def labelled(self, rates: Array, regions: list[str]) -> Cube:
        shares = np.ones_like(rates)
        shares[:, FOREIGN] = self.japanese_share[:, None]
        axes: dict[str, list] = {
            "year": self.years,
            "nationality": self.base.nationalities,
            "age": AGES,
        }
        values = {"fertility_rate": rates, "japanese_share": shares}
        return Cube(axes | {"region": regions}, values, self.metadata.stored())

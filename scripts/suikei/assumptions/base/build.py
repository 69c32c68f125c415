"""The base population: a census with nobody of unknown age or nationality left, and nobody lost."""

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.base.census import Census, choose_census
from suikei.assumptions.base.margins import Margin, margin
from suikei.assumptions.population import TOP_AGE, Population
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, FOREIGN, JAPANESE, nation
from suikei.methods.unknowns import ByAge, allot_ages, fit_foreigners, trusted
from suikei.notes import note
from suikei.settings.schema import Settings
from suikei.tables.regions import NATION
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs


def build_base(inputs: Inputs, settings: Settings) -> Population:
    census = choose_census(inputs, settings)
    ages = _choose_ages(census.ages, settings)
    everyone = census.known + _of_unknown_age(census, _choose_age_margin(inputs, census))
    nationalities, counts = [TOTAL], everyone[None]
    if census.japanese is not None:
        by_age, by_region = _choose_nationality_margins(inputs, census)
        foreign = _foreigners(census, everyone, by_age, by_region, "margin_ages" in inputs)
        nationalities, counts = NATIONALITIES, np.array([everyone - foreign, foreign])
    counts = regroup(counts, census.ages, ages)
    return Population(census.year, nationalities, ages, census.regions, counts)


def _choose_ages(ages: list[int], settings: Settings) -> list[int]:
    step = settings.step or ages[1]
    top = settings.base.open_age or min(ages[-1], TOP_AGE if step == 1 else 100) // step * step
    if top > ages[-1] or top % step:
        raise InputError(
            f"base.open_age is {top}, but the census's highest age is {ages[-1]} and the step is "
            f"{step}. Choose a multiple of the step that is no higher."
        )
    if step < ages[1]:
        note("The census's 5-year age groups are split smoothly into single ages.")
    return list(range(0, top + 1, step))


def _choose_age_margin(inputs: Inputs, census: Census) -> Margin | None:
    if not census.unknown.any():
        return None
    role = "margin_ages" if "margin_ages" in inputs else "margin_nationality_ages"
    if role not in inputs:
        note("People of unknown age are spread pro rata, as no official margins are given.")
    return margin(inputs, role, census.year, census.total)


def _choose_nationality_margins(inputs: Inputs, census: Census) -> list[Margin | None]:
    roles = ("margin_nationality_ages", "margin_nationality_regions")
    if not any(role in inputs for role in roles):
        note("People of unknown nationality are spread pro rata, as no official margins are given.")
    return [margin(inputs, role, census.year, census.total) for role in roles]


def _of_unknown_age(census: Census, official: Margin | None) -> Array:
    """Pro rata, then fitted to the official ages. Regions keep their totals."""
    pro_rata = census.unknown * shares(census.known, AGE)
    if official is None:
        return pro_rata
    groups, counts = official.by_age(TOTAL, census.ages)
    known, estimate = (nation(regroup(c, census.ages, groups)) for c in (census.known, pro_rata))
    target = trusted(counts - known, estimate, official.rounding_error) + 1e-9
    return allot_ages(census.unknown, pro_rata, census.ages, ByAge(groups, target))


def _foreigners(
    census: Census,
    everyone: Array,
    by_age: Margin | None,
    by_region: Margin | None,
    has_exact_ages: bool,
) -> Array:
    """Pro rata, then fitted to the margins, which give them as the total less the Japanese.

    Where a margin is rounded, our own total is the better one to take the Japanese from.
    """
    assert census.japanese is not None
    seed = everyone * ratio(np.maximum(census.known - census.japanese, 0), census.known)
    ages = regions = None
    if by_region is not None:
        people, figures = everyone.sum(AGE, keepdims=True), by_region.by_region(census.regions)
        published = people - figures[JAPANESE] if by_region.rounding_error else figures[FOREIGN]
        regions = trusted(published, seed.sum(AGE, keepdims=True), by_region.rounding_error)
        if by_region.has_nation:  # its own row is less rounded
            regions = shares(regions) * (nation(people) - by_region.by_region([NATION])[JAPANESE])
    if by_age is not None:
        groups, japanese = by_age.by_age("japanese", census.ages)
        people, estimate = (nation(regroup(c, census.ages, groups)) for c in (everyone, seed))
        if not (by_age.rounding_error and has_exact_ages):
            people = by_age.by_age(TOTAL, census.ages)[1]
        counts = trusted(people - japanese, estimate, by_age.rounding_error)
        ages = ByAge(groups, counts if regions is None else nation(regions) * shares(counts, AGE))
    return fit_foreigners(seed, everyone, census.ages, ages, regions)

"""The base population: a census with nobody of unknown age or nationality left, and nobody lost."""

from suikei.assumptions.base.allotment import allot
from suikei.assumptions.base.census import choose_census
from suikei.assumptions.population import TOP_AGE, Population
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.notes import fallback
from suikei.settings.schema import Settings
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs


def build_base(inputs: Inputs, settings: Settings) -> Population:
    census = choose_census(inputs, settings)
    ages = _choose_ages(census.ages, settings)
    counts = regroup(allot(inputs, census).counts, census.ages, ages)
    nationalities = [TOTAL] if census.japanese is None else NATIONALITIES
    return Population(census.year, nationalities, ages, census.regions, counts)


def _choose_ages(ages: list[int], settings: Settings) -> list[int]:
    step = settings.step or ages[1]
    top = settings.base.open_age or min(ages[-1], TOP_AGE if step == 1 else 100) // step * step
    if top > ages[-1] or top % step:
        raise InputError(
            "base.open_age is {top}, but the census's highest age is {age} and the step is "
            "{step}. Choose a multiple of the step that is no higher.",
            top=top,
            age=ages[-1],
            step=step,
        )
    if step < ages[1]:
        fallback("The census's 5-year age groups are split smoothly into single ages.")
    return list(range(0, top + 1, step))

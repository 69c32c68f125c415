"""The base population: a census with nobody of unknown age or nationality left, and nobody lost."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.population import (
    TOP_AGE,
    Population,
    census_years,
    known_and_unknown,
    prefectures_in,
    regroup,
)
from suikei.errors import InputError
from suikei.methods.axes import AGE, FOREIGN, nation
from suikei.notes import note
from suikei.settings.schema import Settings
from suikei.tables.regions import NATION
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, Inputs, labels, source_of

CENSUS_MONTH = 10
_ROUNDING_ERROR = 1000 / 12**0.5  # the standard deviation of a figure rounded to thousands
_ROUNDS = 200


def build_base(inputs: Inputs, settings: Settings) -> Population:
    census, year = _choose_census(inputs, settings.base_year)
    regions = prefectures_in(observed.rows(census, "population", year=year))
    found = known_and_unknown(census, year, TOTAL, regions) if regions else None
    if found is None:
        raise InputError(
            f"{source_of(census)}: has no prefectures' population of all nationalities by sex and "
            f"age for {year}. Give census table 2-1, or a tidy table like it."
        )
    ages, known, unknown = found
    total = known + _allot_ages(known, unknown, ages, year, inputs)

    japanese = known_and_unknown(census, year, "japanese", regions)
    if settings.base.by_nationality and japanese is not None:
        foreign = _known_foreigners(census, year, regions)
        seed = total * ratio(foreign, foreign + japanese[1])
        foreign = _allot_nationality(seed, total, ages, regions, year, inputs)
        nationalities, counts = NATIONALITIES, np.array([total - foreign, foreign])
    else:
        if settings.base.by_nationality:
            note(f"The {year} census has no nationality by age, so the total is projected.")
        nationalities, counts = [TOTAL], total[None]

    to_ages = _ages(ages, settings)
    if to_ages[1] < ages[1]:
        note("The census's 5-year age groups are split smoothly into single ages.")
    return Population(year, nationalities, to_ages, regions, regroup(counts, ages, to_ages))


def _choose_census(inputs: Inputs, wanted: int | None) -> tuple[pd.DataFrame, int]:
    """`inputs.census` if it has the year, or else the history."""
    years = {"history": census_years(inputs.get("history"))}
    if "census" in inputs:
        years = {"census": labels(inputs["census"], "year")} | years
    for role, found in years.items():
        if found and (wanted is None or wanted in found):
            if role == "history":
                note(f"The base is the {wanted or found[-1]} census in inputs.history.")
            return inputs[role], wanted or found[-1]
    known = sorted({year for found in years.values() for year in found})
    raise InputError(
        f"There is no census{f' of {wanted}' if wanted else ''} in inputs.census or "
        f"inputs.history{f', only of {known}' if known else ''}. Give that year's file, or change "
        "`base_year` or `data_cutoff`."
    )


def _ages(ages: list[int], settings: Settings) -> list[int]:
    step = settings.step or ages[1]
    top = settings.base.open_age or min(ages[-1], TOP_AGE if step == 1 else 100) // step * step
    if top > ages[-1] or top % step:
        raise InputError(
            f"base.open_age is {top}, but the census's highest age is {ages[-1]} and the step is "
            f"{step}. Choose a multiple of the step that is no higher."
        )
    return list(range(0, top + 1, step))


def _known_foreigners(census: pd.DataFrame, year: int, regions: list[str]) -> Array:
    """Foreigners of known age. Most people of unknown nationality have no age either."""
    found = known_and_unknown(census, year, "foreign", regions)
    assert found is not None
    ages, foreign, _ = found
    if (foreign < -1e-6).any():
        sex, age, region = np.argwhere(foreign < -1e-6)[0]
        raise InputError(
            f"{source_of(census)}: region {regions[region]}, {SEXES[sex]}, age {ages[age]} has more"
            " Japanese than people. Correct the cell, or download the table again."
        )
    return np.maximum(foreign, 0)


def _margin(inputs: Inputs, role: str, year: int) -> pd.DataFrame | None:
    if role not in inputs:
        return None
    margin = observed.rows(inputs[role], "population", year=year, month=CENSUS_MONTH)
    if margin.empty:
        raise InputError(
            f"{source_of(inputs[role])}: has nothing for October {year}, the base. Give that "
            f"year's table, or set inputs.{role} to null."
        )
    return margin


def _national_by_age(
    margin: pd.DataFrame, year: int, nationality: str, census: float, ages: list[int]
) -> tuple[list[int], Array]:
    """A margin in the groups that it shares with the census, once its total is seen to agree."""
    margin = observed.national(margin, "population").assign(region=NATION)
    everyone, part = (known_and_unknown(margin, year, n, [NATION]) for n in (TOTAL, nationality))
    if everyone is None or part is None:
        raise InputError(f"{source_of(margin)}: has no {nationality} population by age. Add it.")
    _require_agreement(margin, everyone[1].sum(), census)
    groups = sorted(set(part[0]) & set(ages))
    return groups, regroup(part[1], part[0], groups)


def _require_agreement(margin: pd.DataFrame, found: float, census: float) -> None:
    if abs(found - census) > 0.0005 * census + 10 * _ROUNDING_ERROR * _is_rounded(margin):
        raise InputError(
            f"{source_of(margin)}: adds up to {found:,.0f}, but the census to {census:,.0f}. Give "
            "the margins of the same census, or leave this input out."
        )


def _is_rounded(margin: pd.DataFrame) -> bool:
    return bool((margin["population"] % 1000 == 0).all())


def _trusted(published: Array, estimate: Array, margin: pd.DataFrame) -> Array:
    """A published figure, drawn toward our estimate where rounding to thousands swamps it."""
    if not _is_rounded(margin):
        return np.maximum(published, 0)
    doubt = (0.3 * estimate) ** 2
    return np.maximum(estimate + (published - estimate) * doubt / (doubt + _ROUNDING_ERROR**2), 0)


def _scaled_by_age(values: Array, ages: list[int], groups: list[int], target: Array) -> Array:
    factor = ratio(target, nation(regroup(values, ages, groups)), 1)
    return values * factor[:, np.searchsorted(groups, ages, side="right") - 1]


def _allot_ages(known: Array, unknown: Array, ages: list[int], year: int, inputs: Inputs) -> Array:
    """Ages for the unknown: pro rata, then fitted to the official ages. Regions keep their
    totals."""
    allotted = unknown * shares(known, AGE)
    role = "margin_ages" if "margin_ages" in inputs else "margin_nationality_ages"
    if not unknown.any() or (margin := _margin(inputs, role, year)) is None:
        if unknown.any():
            note("People of unknown age are spread pro rata, as no official margins are given.")
        return allotted
    groups, official = _national_by_age(margin, year, TOTAL, known.sum() + unknown.sum(), ages)
    lacking = official - nation(regroup(known, ages, groups))
    target = _trusted(lacking, nation(regroup(allotted, ages, groups)), margin) + 1e-9
    for _ in range(_ROUNDS):
        allotted = unknown * shares(_scaled_by_age(allotted, ages, groups, target), AGE)
    return allotted


def _allot_nationality(
    foreign: Array, total: Array, ages: list[int], regions: list[str], year: int, inputs: Inputs
) -> Array:
    """Fit foreigners to the official margins, which publish them as the total less the Japanese."""
    by_age = _margin(inputs, "margin_nationality_ages", year)
    by_region = _margin(inputs, "margin_nationality_regions", year)
    if by_age is None and by_region is None:
        note("People of unknown nationality are spread pro rata, as no official margins are given.")
        return foreign
    sums = None
    if by_age is not None:
        groups, japanese = _national_by_age(by_age, year, "japanese", total.sum(), ages)
        everyone = nation(regroup(total, ages, groups))
        if not _is_rounded(by_age) or "margin_ages" not in inputs:
            everyone = _national_by_age(by_age, year, TOTAL, total.sum(), ages)[1]
        age_target = _trusted(everyone - japanese, nation(regroup(foreign, ages, groups)), by_age)
        sums = age_target.sum(axis=AGE, keepdims=True)
    if by_region is not None:
        region_target, sums = _by_region(by_region, foreign, total, regions)
    assert sums is not None
    for _ in range(_ROUNDS):
        if by_age is not None:
            foreign = _scaled_by_age(foreign, ages, groups, sums * shares(age_target, AGE))
        if by_region is not None:
            foreign = sums * shares(region_target) * shares(foreign, AGE)
        foreign = np.minimum(foreign, total)
    return foreign


def _by_region(
    margin: pd.DataFrame, foreign: Array, total: Array, regions: list[str]
) -> tuple[Array, Array]:
    """Foreigners by sex and region, and their sum, for which the nation's own row is less
    rounded."""

    def published(codes: list[str]) -> Array:
        axes = {"sex": SEXES, "region": codes}
        found = observed.by_nationality(margin, "population", axes, NATIONALITIES)
        if found is None:
            raise InputError(
                f"{source_of(margin)}: does not tell Japanese from foreigners. Add them."
            )
        _require_agreement(margin, found.sum(), total.sum())
        return found[:, :, None]

    people = total.sum(axis=AGE, keepdims=True)
    estimate = foreign.sum(axis=AGE, keepdims=True)
    figures = published(regions)
    target = _trusted(
        people - figures[0] if _is_rounded(margin) else figures[FOREIGN], estimate, margin
    )
    has_nation = NATION in labels(margin, "region")
    return target, nation(people) - published([NATION])[0] if has_nation else nation(target)

"""New housing estates: where and when their people come, and at what ages."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions.districts.boundaries import require_district
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.notes import note, warn
from suikei.settings.districts import Districts
from suikei.tables.geography import REMAINDER
from suikei.tables.tidy import source_of

# Per cent of the people that past booms brought, at ages 0-4 to 70-74. docs/districts.md says how.
BOOM_AGES = (13, 6, 4, 3, 3, 8, 17, 16, 11, 7, 4, 3, 3, 2, 2)
# People in a year. The largest boom in the registers at hand brought 2,400, or 2.8% of its ward.
_LARGEST, _OF_TOWN, _SMALL = 2500, 0.03, 100
_FEWEST, _MOST = 1, 4.5  # people in a dwelling


class Estate(NamedTuple):
    district: str
    year: int  # of the first register that has its people
    people: float


def read_estates(
    table: pd.DataFrame, districts: Sequence[str], years: tuple[int, int], settings: Districts
) -> list[Estate]:
    """Those within the base's and the last of `years`. A town without districts takes any name."""
    estates, source, brought = [], source_of(table), defaultdict[tuple[str, int], float](float)
    for name, year, dwellings in table[["district", "year", "dwellings"]].itertuples(index=False):
        if districts:
            require_district(name, districts, source)
        if year <= years[0]:
            raise InputError(
                "{source}: the estate in {name} is of {year}, but the latest register is of "
                "{base}. Give a later year for the dwellings that are still empty, or drop it.",
                source=source,
                name=name,
                year=year,
                base=years[0],
            )
        if year > years[1]:
            warn(
                "target_year",
                "The estate in {name} is of {year}, after the projection ends, and has no effect.",
                name=name,
                year=year,
            )
            continue
        people = dwellings * settings.people_per_dwelling
        estates.append(Estate(name if districts else REMAINDER, int(year), float(people)))
        brought[name, year] += people
    for (name, year), people in brought.items():
        note(
            "An estate brings {people:,.0f} people to {name} by {year}, {share:.0%} of them from "
            "outside the town.",
            people=people,
            name=name,
            year=year,
            share=settings.share_from_outside,
        )
    return estates


def check_estates(estates: list[Estate], town: float, settings: Districts, source: str) -> None:
    """Warn of a digit too many, or of people per dwelling that no estate has."""
    if estates and not _FEWEST <= settings.people_per_dwelling <= _MOST:
        warn(
            "district_setting",
            "districts.people_per_dwelling is {value:g}, but a new dwelling usually holds 1 to 4 "
            "people. Check it.",
            value=settings.people_per_dwelling,
        )
    brought = Counter[tuple[str, int]]()
    for estate in estates:
        brought[estate.district, estate.year] += round(estate.people)
    for (name, year), people in brought.items():
        if people > min(_LARGEST, max(_OF_TOWN * town, _SMALL)):
            warn(
                "estate_size",
                "{source}: estates bring {people:,.0f} people to {name} in {year} alone, in a town "
                "of {town:,.0f}. Check the dwellings, and give each year those that fill in it.",
                source=source,
                people=people,
                name=name,
                year=year,
                town=town,
            )


def newcomers(sexes: int, ages: list[int]) -> Array:
    """(sex, age, 1): the shares of an estate's people, half of them of each sex."""
    groups = list(range(0, 5 * len(BOOM_AGES) + 1, 5))
    by_age = regroup(np.array([*BOOM_AGES, 0.0])[:, None], groups, ages)
    return np.tile(shares(by_age, 0) / sexes, (sexes, 1, 1))

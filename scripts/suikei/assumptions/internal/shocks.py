"""Periods that say nothing of a prefecture's future migration."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed, term
from suikei.notes import note
from suikei.settings.migration import Migration
from suikei.tables.places import region_code


class Shock(NamedTuple):
    region: str
    year: int
    periods: tuple[int, ...]  # by the census that ends them: the shock's own, and its rebound
    nationality: str | None = None


KNOWN = [
    Shock("28", 1995, (1995, 2000)),  # the Great Hanshin earthquake
    *(Shock(region, 2011, (2015,)) for region in ("03", "04")),  # the Great East Japan earthquake
    Shock("07", 2011, (2015,)),
    Shock("42", 2016, (2015, 2020), "foreign"),  # thousands came to build two ships, and left
]


def usual(migration: Migration, base: Population, ends: list[int]) -> Array:
    """(period, nationality, 1, 1, region): whether each period serves."""
    for region, years in migration.without_periods.items():
        if region not in base.regions or any(year % 5 for year in years):
            raise InputError(
                "migration.without_periods: region {region} has no periods that end in "
                "{years}. Name a region of the base, and census years such as 2020 or 2025.",
                region=region_code(region),
                years=years,
            )
    from_settings = [
        Shock(region, 0, tuple(periods)) for region, periods in migration.without_periods.items()
    ]
    is_usable = np.ones((len(ends), len(base.nationalities), 1, 1, len(base.regions)), bool)
    for region, __, periods, nationality in [*from_settings, *KNOWN * migration.without_shocks]:
        whom = np.isin(base.nationalities, nationality or base.nationalities)
        left_out = [end for end in ends if end in periods]
        if region in base.regions and whom.any() and left_out:
            is_usable[..., base.regions.index(region)] &= ~np.outer(np.isin(ends, periods), whom)[
                ..., None, None
            ]
            note(
                "Region {region}: {nationality} moves of the periods that end in {years} are "
                "left out.",
                region=region_code(region),
                nationality=term(nationality or "all"),
                years=listed(left_out),
            )
    return is_usable


def before_shocks(net: dict[int, Array], migration: Migration, regions: list[str]) -> Array:
    """The last year's net moves by (sex, region); for a region struck in it, the year before's."""
    last = max(net)
    struck = [
        shock.region
        for shock in KNOWN * migration.without_shocks
        if shock.year == last and not shock.nationality
    ]
    return np.where(np.isin(regions, struck), net.get(last - 1, net[last]), net[last])

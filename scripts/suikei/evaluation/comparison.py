"""Scenarios side by side, as Koike compares migration models; and beside the official
projection."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FOREIGN
from suikei.projection.migration_models import MODELS
from suikei.sources import credits
from suikei.sources.metadata import IngestMetadata
from suikei.tables.cube import Cube
from suikei.tables.metadata import Methods, Provenance
from suikei.tables.places import region_name
from suikei.tables.tidy import TOTAL, labels, source_of

KOIKES_HORIZON = 20
_OLDEST_COMPARED = 85


class Digest(NamedTuple):
    """What a comparison needs of one scenario."""

    years: list[int]
    regions: list[str]
    ages: list[int]
    counts: Array  # (year, 5-year age, region)
    foreigners: Array | None  # (year,)
    methods: Methods
    provenance: Provenance

    @classmethod
    def of(cls, population: Cube, indicators: pd.DataFrame) -> "Digest":
        axes, counts = population.axes, population["population"]
        ages = [age for age in axes["age"] if age % 5 == 0 and age <= _OLDEST_COMPARED]
        foreigners = (
            counts[:, FOREIGN].sum(axis=(1, 2, 3)) if len(axes["nationality"]) > 1 else None
        )
        by_age = regroup(counts.sum(axis=(1, 2)), axes["age"], ages)
        metadata = Methods.of(indicators), Provenance.of(indicators)
        return cls(axes["year"], axes["region"], ages, by_age, foreigners, *metadata)

    def at(self, year: int) -> Array:
        return self.counts[self.years.index(year)]

    def growth(self, year: int) -> Array:
        """Of the nation and of each region, with the base year as 100."""
        now, then = (
            np.r_[cells.sum(), cells.sum(axis=0)] for cells in (self.at(year), self.counts[0])
        )
        return 100 * ratio(now, then)


class BesideOfficial(NamedTuple):
    """A scenario and the official projection, in the years and regions that both have."""

    scenario: str
    base_year: int
    years: list[int]
    regions: list[str]
    ours: Array  # whole persons by (year, region), as is the next
    official: Array
    census_ratio: Array  # our base over the official figure for its year; 1 if there is none
    credits: list[str]
    span: tuple[int, int]  # the official table's own first and last year


def beside_official(scenario: str, digest: Digest, table: pd.DataFrame) -> BesideOfficial | None:
    """`digest` is in whole persons. None if they have no region or no year in common."""
    whole = table = table[table["region"].isin(digest.regions)]
    table = table[table["year"].isin(digest.years)]
    if table.empty:
        return None
    years, regions, base_year = labels(table, "year"), labels(table, "region"), digest.years[0]
    official = np.zeros((len(years), len(regions)))
    for i, region in enumerate(regions):
        by_year = observed.by_year(table, "population", TOTAL, {"region": [region]})
        if lacking := [year for year in years if year not in by_year]:
            raise InputError(
                "{source}: lacks the population of {region} in {year}. Add it.",
                source=source_of(table),
                region=region_name(region),
                year=lacking[0],
            )
        official[:, i] = [round(by_year[year].item()) for year in years]
    shared = [digest.regions.index(region) for region in regions]
    ours = np.array([digest.at(year).sum(axis=0)[shared] for year in years], float)
    census_ratio = ratio(ours[0], official[0], 1) if base_year in years else np.ones(len(regions))
    named = credits.of_table(IngestMetadata.of(table))
    span = int(whole["year"].min()), int(whole["year"].max())
    return BesideOfficial(
        scenario, base_year, years, regions, ours, official, census_ratio, named, span
    )


def reference_of(digests: dict[str, Digest]) -> str:
    """The first scenario whose model knows migrants' origins, as Rogers' does; or else `medium`,
    or else the first."""
    exact = [name for name, d in digests.items() if MODELS[d.methods.migration_model].needs_origins]
    return next(iter([*exact, *({"medium"} & set(digests)), *digests]))


def mape(counts: Array, reference: Array) -> Array:
    """The mean over regions of the absolute error, in per cent."""
    return 100 * np.abs(ratio(counts, reference, 1) - 1).mean(axis=-1)

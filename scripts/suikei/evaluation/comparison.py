"""Scenarios side by side, as Koike compares migration models."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FOREIGN
from suikei.projection.migration_models import MODELS
from suikei.tables.cube import Cube
from suikei.tables.metadata import Methods, Provenance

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


def reference_of(digests: dict[str, Digest]) -> str:
    """The first scenario whose model knows migrants' origins, as Rogers' does; or else `medium`,
    or else the first."""
    exact = [name for name, d in digests.items() if MODELS[d.methods.migration_model].needs_origins]
    return next(iter([*exact, *({"medium"} & set(digests)), *digests]))


def mape(counts: Array, reference: Array) -> Array:
    """The mean over regions of the absolute error, in per cent."""
    return 100 * np.abs(ratio(counts, reference, 1) - 1).mean(axis=-1)

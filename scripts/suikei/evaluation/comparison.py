"""Scenarios side by side, as Koike compares migration models."""

from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FOREIGN
from suikei.tables.cube import Cube

KOIKES_HORIZON = 20
_TOP_AGE = 85


class Digest(NamedTuple):
    """What a comparison needs of one scenario."""

    years: list[int]
    regions: list[str]
    ages: list[int]
    counts: Array  # (year, 5-year age, region)
    foreigners: Array | None  # (year,)
    attrs: dict[str, Any]

    @classmethod
    def of(cls, population: Cube, attrs: dict[str, Any]) -> "Digest":
        axes, counts = population.axes, population["population"]
        ages = [age for age in axes["age"] if age % 5 == 0 and age <= _TOP_AGE]
        foreigners = (
            counts[:, FOREIGN].sum(axis=(1, 2, 3)) if len(axes["nationality"]) > 1 else None
        )
        return cls(
            axes["year"],
            axes["region"],
            ages,
            regroup(counts.sum(axis=(1, 2)), axes["age"], ages),
            foreigners,
            attrs,
        )

    def at(self, year: int) -> Array:
        return self.counts[self.years.index(year)]

    def growth(self, year: int) -> Array:
        """Of the nation and of each region, with the base year as 100."""
        now, then = (
            np.r_[cells.sum(), cells.sum(axis=0)] for cells in (self.at(year), self.counts[0])
        )
        return 100 * ratio(now, then)


def reference_of(digests: dict[str, Digest]) -> str:
    """The first scenario with Rogers' model, or else `medium`, or else the first."""
    rogers = [
        name
        for name, each in digests.items()
        if each.attrs["method"]["migration_model"] == "rogers"
    ]
    return next(iter([*rogers, *({"medium"} & set(digests)), *digests]))


def mape(counts: Array, reference: Array) -> Array:
    """The mean over regions of the absolute error, in per cent."""
    return 100 * np.abs(ratio(counts, reference, 1) - 1).mean(axis=-1)

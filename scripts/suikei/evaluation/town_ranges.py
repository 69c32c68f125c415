"""80% ranges of towns' totals, from their past errors.

Those errors grew in step with the horizon, so they are taken per year ahead. Each class of size has
its own lower and upper quantile of them, and a range leans as they did.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.municipal.shocks import is_evacuated
from suikei.errors import InputError
from suikei.evaluation.intervals import Errors
from suikei.methods.axes import AGE, NATIONALITY, SEX
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import IntervalsMetadata, Provenance
from suikei.tables.tidy import TOTAL, to_table, with_metadata

SIZES = [0, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000]  # where each class starts
_QUANTILES = (0.1, 0.9)
_FEWEST_CASES = 20  # in a class


class PastErrors(NamedTuple):
    """By class of size. The fields are the columns of resources/town_errors.csv."""

    size: Array  # the median, as projected
    lower: Array  # of 100 × log(actual / projected), per year ahead
    upper: Array
    years: Array  # the longest horizon among them

    @classmethod
    def fit(cls, errors: Errors) -> "PastErrors":
        """A class with too few cases is left out, so there may be none."""
        classes, yearly = np.digitize(errors.size, SIZES), 100 * errors.log_error / errors.horizon
        members = [classes == each for each in np.unique(classes)]
        rows = [
            [
                np.median(errors.size[its]).round(),
                *np.quantile(yearly[its], _QUANTILES),
                errors.horizon[its].max(),
            ]
            for its in members
            if its.sum() >= _FEWEST_CASES
        ]
        return cls._make(np.reshape(rows, (-1, len(cls._fields))).T)

    @classmethod
    def read(cls, path: Path) -> "PastErrors":
        try:
            values = pd.read_csv(path, encoding="utf-8")[list(cls._fields)].to_numpy(float)
        except (KeyError, ValueError):
            values = np.empty((0, len(cls._fields)))
        past = cls._make(values.T)
        is_in_order = (np.diff(past.size, prepend=0) > 0) & (past.lower <= past.upper)
        if not (len(values) and np.isfinite(values).all() and is_in_order.all()):
            raise InputError(
                "{path}: is no table of towns' past errors by rising size. Give "
                "resources/town_errors.csv, or the one that a backtest of many towns wrote.",
                path=path,
            )
        return past

    @property
    def reach(self) -> int:
        """How many years ahead there are ranges."""
        return int(self.years.min())

    def ends(self, totals: Array, years_ahead: Array) -> tuple[Array, Array]:
        """The 80% range of any town's projected totals, which lie so many years after its base.

        Between classes it goes in a straight line in the logarithm of the size, and beyond them it
        is held. It is NaN for an empty town, and farther ahead than the errors reach.
        """
        sizes, known = np.log(np.maximum(totals, 1)), np.log(self.size)
        totals = np.where((totals >= 1) & (years_ahead <= self.reach), totals, np.nan)
        lower, upper = (
            totals * np.exp(years_ahead * np.interp(sizes, known, yearly) / 100)
            for yearly in (self.lower, self.upper)
        )
        return lower, upper


def why_withheld(settings: Settings) -> str | None:
    """Past errors say nothing of aims, or of a closed population."""
    return "local" if settings.local else "closed" if settings.migration.closed else None


def of_scenario(population: Cube, past: PastErrors, settings: Settings) -> pd.DataFrame:
    """A row for each town and year that has a range."""
    (base_year, *years), towns = population.axes["year"], population.axes["region"]
    totals = population["population"][1:].sum(axis=(NATIONALITY, SEX, AGE))
    lower, upper = past.ends(totals, np.c_[years] - base_year)
    axes = {"year": years, "region": towns, "group": [TOTAL]}
    table = to_table(axes, lower=lower[..., None], upper=upper[..., None]).dropna()
    caveats = Provenance.of(population).caveats
    table = table[~table["region"].isin([town for town in caveats if is_evacuated(caveats[town])])]
    if reason := why_withheld(settings):
        return with_metadata(table[:0], IntervalsMetadata(withheld=reason))
    metadata = IntervalsMetadata(start=base_year, tested_years=past.reach)
    return with_metadata(table.reset_index(drop=True), metadata)

"""80% ranges from past errors, which grow with the horizon and shrink with a region's size.

For each age group, |log error| = width × horizon^a × size^b, with the width set so that 80% of the
past errors lie within it.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.methods.age_groups import AGE_GROUPS
from suikei.methods.axes import NATIONALITY
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table

COVERAGE = 0.8
SHORTEST_HORIZON = 5
GROUPS = {"total": (0, 200), **AGE_GROUPS}


class Errors(NamedTuple):
    """One entry for each origin, horizon and region."""

    origin: Array
    horizon: Array
    size: Array  # as projected
    log_error: Array


class Width(NamedTuple):
    """A range's width, as a power of the horizon and of the population's size."""

    level: float
    by_horizon: float
    by_size: float
    longest_horizon: int

    def at(self, horizon: Array, size: Array) -> Array:
        """Half the range, in logarithms."""
        return self.level * horizon**self.by_horizon * np.maximum(size, 1) ** self.by_size


def in_groups(counts: Array, ages: list[int]) -> dict[str, Array]:
    """(time, region) for each group that the ages can give, from (time, sex, age, region)."""
    by_age = counts.sum(axis=1)
    return {
        name: by_age[:, (np.array(ages) >= low) & (np.array(ages) < high)].sum(axis=1)
        for name, (low, high) in GROUPS.items()
        if low <= ages[-1]
    }


def fit(errors: Errors) -> Width:
    """The powers by least squares, and then the level from the errors that they leave."""
    if len(np.unique(errors.horizon)) < 2:
        raise InputError(
            "Ranges need past errors at two horizons at least. Add earlier backtest.origins, "
            "or set `intervals: false`."
        )
    sizes = np.abs(errors.log_error) + 1e-6
    terms = np.column_stack(
        [np.ones_like(sizes), np.log(errors.horizon), np.log(np.maximum(errors.size, 1))]
    )
    __, by_horizon, by_size = np.linalg.lstsq(terms, np.log(sizes))[0]
    shape = Width(1.0, float(by_horizon), float(by_size), int(errors.horizon.max()))
    return shape._replace(
        level=float(np.quantile(sizes / shape.at(errors.horizon, errors.size), COVERAGE))
    )


def ranges(population: Cube, widths: dict[str, Width]) -> pd.DataFrame:
    """They hold given the national path, and only as far ahead as the backtests reach."""
    years, regions = population.axes["year"], population.axes["region"]
    horizon = np.array(years)[:, None] - years[0]
    people, tables = population["population"].sum(axis=NATIONALITY), []
    for group, size in in_groups(people, population.axes["age"]).items():
        factor = np.exp(widths[group].at(np.maximum(horizon, 1), size))
        table = to_table(
            {"year": years, "region": regions, "group": [group]},
            lower=(size / factor)[..., None],
            upper=(size * factor)[..., None],
        )
        ahead = table["year"] - years[0]
        tables.append(table[ahead.between(SHORTEST_HORIZON, widths[group].longest_horizon)])
    return pd.concat(tables, ignore_index=True)


def covered_when_left_out(errors: Errors) -> dict[int, Array]:
    """For each origin, whether its outcomes fall in the ranges fitted to the other origins."""
    covered = {}
    for origin in np.unique(errors.origin):
        others = Errors._make(each[errors.origin != origin] for each in errors)
        if len(np.unique(others.horizon)) > 1:
            width = fit(others)
            of_origin = Errors._make(
                each[(errors.origin == origin) & (errors.horizon <= width.longest_horizon)]
                for each in errors
            )
            covered[int(origin)] = np.abs(of_origin.log_error) <= width.at(
                of_origin.horizon, of_origin.size
            )
    return covered

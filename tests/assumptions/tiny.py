"""Tiny inputs for a single builder. No two sexes, ages or regions are alike."""

import numpy as np
import pandas as pd

from suikei.assumptions.population import Population
from suikei.settings.parse import validate
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table

REGIONS, SEXES, BOTH = ["01", "13", "47"], ["male", "female"], ["japanese", "foreign"]
AGES = list(range(106))
INFLOW_SHARE = np.array([0.2, 0.7, 0.1])


def drawn(low, high, *shape, seed=0):
    return np.random.default_rng(seed).uniform(low, high, shape)


def table(axes, **columns):
    rows = to_table(axes, **{name: np.asarray(values, float) for name, values in columns.items()})
    return joined(rows)


def joined(*tables):
    rows = pd.concat(tables, ignore_index=True) if len(tables) > 1 else tables[0].copy()
    rows.attrs = {"source": "given.csv"}
    return rows


def by_age(year, ages, nationalities=("total",), regions=REGIONS, **columns):
    """A table from arrays by (nationality, sex, age, region)."""
    axes = {"nationality": list(nationalities), "sex": SEXES, "age": list(ages), "region": regions}
    return table({"year": [year]} | axes, **columns)


def settings(end_year=2025, **values):
    return validate({"end_year": end_year, **values})


def base(step=1, split=True, top=60, regions=REGIONS):
    """The population of 2020, by nationality if `split`."""
    ages = list(range(0, top + 1, step))
    counts = (
        drawn(8e3, 12e3, 2, 2, len(ages), len(regions)) * np.array([1, 0.1])[:, None, None, None]
    )
    counts *= np.array([1, 3, 0.5])[: len(regions)]
    return Population(2020, BOTH if split else ["total"], ages, regions, counts[: 1 + split])


def mortality(qx=None, end_year=2025, regions=REGIONS):
    years = list(range(2020, end_year + 1))
    axes = {"year": years, "sex": SEXES, "age": AGES, "region": ["00", *regions]}
    shape = [len(labels) for labels in axes.values()]
    qx = drawn(0.001, 0.01, *shape) if qx is None else np.broadcast_to(qx, shape)
    return Cube(axes, {"qx": qx})


def international(end_year=2025, rates_after=None, regions=REGIONS, **values):
    axes = {"year": list(range(2021, end_year + 1)), "sex": SEXES, "age": AGES}
    zeros = np.zeros((end_year - 2020, 2, 106))
    names = "net_migrants", "net_migration_rate", "naturalisation_rate"
    marks = {
        "rates_after": rates_after,
        "inflow_share": dict(zip(regions, INFLOW_SHARE, strict=False)),
    }
    return Cube(axes, {name: zeros + values.get(name, 0) for name in names}, marks)


def older(people, babies=0):
    """Everyone one group on, with the last two merged."""
    cohorts = np.roll(people, 1, axis=-2)
    cohorts[..., -1, :] += people[..., -1, :]
    cohorts[..., 0, :] = babies
    return cohorts


def in_fives(people):
    return np.add.reduceat(people, range(0, people.shape[-2], 5), axis=-2)


def share(values, axis=-1):
    return values / np.sum(values, axis=axis, keepdims=True)


def standard_schedule(x):
    """Rogers and Castro's, of 1981."""
    return (
        0.003 + 0.02 * np.exp(-0.1 * x) + 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20)))
    )


def said(notes, *parts):
    return any(all(part in text for part in parts) for text in notes)

"""The districts' past and their projections, on the latest file's districts and labelled."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.districts.register import Register, years_after
from suikei.methods.age_groups import regroup
from suikei.tables.geography import REMAINDER
from suikei.tables.tidy import to_table

ACTUAL = "actual"


def on_districts(counts: Array, register: Register, names: list[str]) -> Array:
    """In the files' own ages, with everyone of any other district in a last one."""
    place = {name: d for d, name in enumerate(register.districts)}
    named = [place[name] for name in names]
    rest = np.delete(counts, named, axis=-1).sum(axis=-1, keepdims=True)
    placed = np.concatenate([counts[..., named], rest], axis=-1)
    return regroup(placed, register.ages, register.published_ages)


def future_dates(register: Register, steps: int) -> list[date]:
    return [years_after(register.dates[-1], (t + 1) * register.step) for t in range(steps)]


def results_table(register: Register, names: list[str], paths: Mapping[str, Array]) -> pd.DataFrame:
    """The registers that were counted, and each path. A remainder that is always empty is left
    out."""
    every = register.published_step // register.step
    shown = np.s_[every - 1 :: every]
    counted = register.at(np.flatnonzero(register.is_counted).tolist())
    parts = {ACTUAL: (counted.dates, counted.counts)} | {
        variant: (future_dates(register, len(path))[shown], path[shown])
        for variant, path in paths.items()
    }
    counts = np.concatenate([on_districts(each, register, names) for __, each in parts.values()])
    districts = [*names, REMAINDER] if counts[..., -1].any() else names
    axes = {
        "row": range(len(counts)),
        "district": districts,
        "sex": register.sexes,
        "age": register.published_ages,
    }
    table = to_table(axes, population=np.moveaxis(counts[..., : len(districts)], -1, 1))
    rows = table.pop("row").to_numpy()
    variants = [variant for variant, (dates, __) in parts.items() for _day in dates]
    days = [day.isoformat() for dates, __ in parts.values() for day in dates]
    table.insert(0, "variant", pd.Categorical(variants).take(rows))
    table.insert(1, "date", pd.Categorical(days).take(rows))
    return table

"""A made-up town's register, as it is ingested."""

from datetime import date

import numpy as np
import pandas as pd

from suikei.assumptions.districts.register import Register
from suikei.tables.geography import REMAINDER
from suikei.tables.tidy import to_table

NAMES = ["山王", "中通", "千秋", "旭町"]
SURVIVAL = np.r_[np.full(69, 0.995), np.linspace(0.99, 0.5, 32)]


def register(years=range(2015, 2024), names=NAMES, seed=0, noise=0.02):
    """Without noise, every district's cohorts change by SURVIVAL, and its babies stay as many."""
    rng = np.random.default_rng(seed)
    shape = np.r_[1, np.cumprod(SURVIVAL[:-1])][:, None]
    people = [shape * rng.uniform(4, 16, (2, 101, len(names))) * rng.uniform(1, 2, len(names))]
    for _ in years[1:]:
        alive = people[-1] * SURVIVAL[:, None]
        now = np.concatenate([people[-1][:, :1], alive[:, :-1]], axis=1)
        now[:, -1] += alive[:, -1]
        people.append(now * rng.lognormal(0, noise, now.shape))
    axes = {
        "date": [f"{year}-04-01" for year in years],
        "sex": ["male", "female"],
        "age": range(101),
        "district": names,
    }
    return to_table(axes, population=np.array(people)).astype({"date": str, "district": str})


def summed(table):
    keys = ["date", "district", "sex", "age"]
    return table.groupby(keys, observed=True, as_index=False)["population"].sum()


def renamed(table, old, new, since):
    is_old = (table["district"] == old) & (table["date"] >= since)
    return summed(table.assign(district=table["district"].mask(is_old, new)))


def split(table, old, new, share, since):
    is_old = (table["district"] == old) & (table["date"] >= since)
    part = table[is_old].assign(district=new, population=table["population"] * share)
    return pd.concat([table.assign(population=table["population"] * (1 - share * is_old)), part])


def changes(*rows):
    return pd.DataFrame(rows, columns=["date", "old_district", "new_district", "share"])


def in_five_years(table):
    return summed(table.assign(age=np.minimum(table["age"] // 5 * 5, 85)))


def by_hand(counts, dates=None, step=1, names=None):
    """A register of those counts, by (date, sex, age, district). The last is the remainder."""
    counts = np.array(counts, float)
    days, _, ages, districts = counts.shape
    dates = dates or [f"{2015 + step * t}-04-01" for t in range(days)]
    return Register(
        dates=[date.fromisoformat(day) for day in dates],
        ages=list(range(0, step * ages, step)),
        districts=[*(names or "ABCDEFGH"[: districts - 1]), REMAINDER],
        counts=counts,
        is_known=counts.any(axis=(1, 2)) & (np.arange(districts) < districts - 1),
        boundary=np.zeros((days, districts), int),
        is_counted=np.ones(days, bool),
        published_step=step,
    )


def of_totals(*rows, dates=None):
    """Each row has a date's districts, and its remainder. Everyone is of the open age."""
    return by_hand(np.array(rows)[:, None, None] * np.c_[[0, 0, 1]], dates)

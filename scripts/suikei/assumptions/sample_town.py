"""A made-up town, whose people are born, move and die by seeded chance. No figure is real."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from suikei.arrays import Array
from suikei.tables.tidy import SEXES

YEARS = range(2015, 2026)
_AGES = np.arange(101)
# Each neighbourhood's people in a district, the age of its largest generation, the yearly share of
# newcomers, and its elementary school, junior high school and area of daily life.
_NEIGHBOURHOODS = {
    "本町": (1500, 62, 0.035, "中央小", "第一中", "中部"),
    "駅前": (1900, 36, 0.050, "中央小", "第一中", "中部"),
    "若葉台": (1700, 38, 0.042, "若葉小", "第二中", "東部"),
    "桜ケ丘": (1400, 68, 0.030, "桜小", "第二中", "東部"),
    "川原": (1100, 48, 0.037, "川原小", "第一中", "西部"),
    "山里": (500, 70, 0.022, "山里小", "第一中", "西部"),
}
_DISTRICTS_IN_EACH = 4
_HAMLET, _HAMLET_PEOPLE = "山里4丁目", 60
_DIVIDED = "駅前4丁目"  # between two elementary schools
_CARE_RATES = {65: 0.03, 70: 0.06, 75: 0.12, 80: 0.26, 85: 0.48, 90: 0.72}


def build(seed: int = 0, districts_in_each: int = _DISTRICTS_IN_EACH) -> dict[str, pd.DataFrame]:
    """Each input as a tidy table."""
    districts = {
        f"{name}{number}丁目": traits
        for name, traits in _NEIGHBOURHOODS.items()
        for number in range(1, districts_in_each + 1)
    }
    sizes, peaks, arrivals = np.array([traits[:3] for traits in districts.values()]).T
    sizes[[name == _HAMLET for name in districts]] = _HAMLET_PEOPLE
    people = _lived(np.random.default_rng(seed), sizes, peaks, arrivals)
    keys = pd.MultiIndex.from_product(
        [[f"{year}-04-01" for year in YEARS], list(districts), SEXES, _AGES.tolist()],
        names=["date", "district", "sex", "age"],
    )
    groups = [
        (grouping, group, name, 1.0)
        for name, traits in districts.items()
        for grouping, group in zip(
            ("小学校区", "中学校区", "日常生活圏域"), traits[3:], strict=True
        )
        if (grouping, name) != ("小学校区", _DIVIDED)
    ]
    groups += [("小学校区", "中央小", _DIVIDED, 0.6), ("小学校区", "川原小", _DIVIDED, 0.4)]
    return {
        "town_register": pd.DataFrame({"population": people.ravel()}, keys).reset_index(),
        "district_groups": pd.DataFrame(groups, columns=["grouping", "group", "district", "share"]),
        "need_rates": pd.DataFrame(
            {"need": "要介護認定者", "age": [*_CARE_RATES], "rate": [*_CARE_RATES.values()]}
        ),
        "estates": pd.DataFrame(
            {"district": ["川原2丁目"], "year": YEARS[-1] + 3, "dwellings": 200}
        ),
    }


def _bell(mean: Array | float, spread: float) -> Array:
    return np.exp(-0.5 * ((_AGES - np.reshape(mean, (-1, 1, 1))) / spread) ** 2)


def _lived(
    random: np.random.Generator, sizes: Array, peaks: Array, arrivals: Array
) -> NDArray[np.int64]:
    """The register by year, district, sex and age."""
    dying = np.minimum(np.array([[3e-5], [1.4e-5]]) * np.exp(0.096 * _AGES), 0.5)
    moving = 0.15 + _bell(29, 7) + 0.5 * _bell(0, 5)
    fertility = 1.4 * _bell(31, 5).ravel() / _bell(31, 5).sum()
    shape = (1 + _bell(peaks, 9) + 0.5 * _bell(peaks - 31, 8)) * (1 - dying).cumprod(axis=-1) ** 2
    sizes = sizes * random.uniform(0.7, 1.3, len(sizes))
    years = [random.poisson(sizes[:, None, None] * shape / shape.sum(axis=(1, 2), keepdims=True))]
    for elapsed in range(1, len(YEARS)):
        stayed = random.binomial(years[-1], (1 - dying) * (1 - 0.11 * moving))
        people = np.roll(stayed, 1, axis=-1)
        people[..., -1] += stayed[..., -1]
        births = years[-1][:, 1] @ fertility * 0.99**elapsed
        people[..., 0] = random.poisson(births[:, None] * [0.513, 0.487])
        newcomers = sizes * arrivals * random.lognormal(0, 0.2, len(sizes))
        by_age = np.repeat(moving * (_AGES < 85), len(SEXES), axis=1)
        years.append(people + random.poisson(newcomers[:, None, None] * by_age / by_age.sum()))
    return np.array(years)

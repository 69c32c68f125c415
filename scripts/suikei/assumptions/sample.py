"""The sample's inputs: real headline totals, with their detail modelled."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions.population import TOP_AGE
from suikei.methods import life_table, rogers_castro
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, FEMALE, FOREIGN, nation
from suikei.methods.ipf import fit_margins
from suikei.tables.tidy import NATIONALITIES, SEXES, to_table

_YEAR = 2020
_YEARS = list(range(_YEAR, 2101))
_AGES = np.arange(TOP_AGE + 1)
_GROUPS = list(range(0, 95, 5))

# Round figures near IPSS's 2023 assumptions, all reached in 2070; and near the register's flows.
_TFR = {"medium": 1.36, "high": 1.64, "low": 1.13}
_YEARS_OF_LIFE_GAINED = {"medium": 4.25, "high": 2.9, "low": 5.6}
_PER_FOREIGNER = {"immigrants": 0.06, "births": 0.0067, "naturalisations": 0.0035}


def build(prefectures: pd.DataFrame, national: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Tidy tables by the input that they serve as."""
    regions = prefectures["region"].tolist()
    people = _census(prefectures, national)
    e0 = prefectures[["e0_male_2020", "e0_female_2020"]].to_numpy().T
    tfr = prefectures["tfr_2020"].to_numpy()
    by_sex = people.sum(axis=(0, AGE))
    foreigners = people[FOREIGN].sum(axis=(0, 1))
    place = {"year": [_YEAR], "region": regions}
    census = {
        "year": [_YEAR],
        "nationality": NATIONALITIES,
        "sex": SEXES,
        "age": _AGES.tolist(),
        "region": regions,
    }
    return {
        "census": to_table(census, population=people),
        "history": to_table(place, tfr=tfr),
        "life_expectancy": to_table(
            {"year": [_YEAR], "sex": SEXES, "region": regions}, life_expectancy=e0
        ),
        "fertility": _fertility(float(shares(people[0, FEMALE, 20:40].sum(axis=0)) @ tfr)),
        "mortality": _mortality(nation(shares(by_sex) * e0)),
        "register_flows": to_table(
            {"year": [_YEAR - 1], "nationality": ["foreign"], "region": regions},
            **{name: (rate * foreigners).round() for name, rate in _PER_FOREIGNER.items()},
        ),
        **_moves(prefectures, people),
    }


def _census(prefectures: pd.DataFrame, national: pd.DataFrame) -> Array:
    """The nation's ages, fitted to each prefecture's sexes, broad ages and foreigners."""
    everyone = national[["males_thousands", "females_thousands"]].to_numpy(float).T
    japanese = (
        national[["japanese_males_thousands", "japanese_females_thousands"]].to_numpy(float).T
    )
    grouped = 1000 * np.array([japanese, np.maximum(everyone - japanese, 0.05)])[..., None]
    by_age = regroup(grouped, national["age"].tolist(), _AGES.tolist())

    by_sex = prefectures[["males_2020", "females_2020"]].to_numpy(float).T
    total = by_sex.sum(axis=0)
    young, old = (
        prefectures[name].to_numpy() / 100 for name in ("percent_under_15", "percent_65_plus")
    )
    broad, group = np.array([young, 1 - young - old, old]) * total, np.digitize(_AGES, [15, 65])
    foreign = shares(prefectures["foreign_residents_2020"].to_numpy(float)) * by_age[FOREIGN].sum()
    people = by_age * shares(total)
    for _ in range(50):
        people *= (broad / np.add.reduceat(people.sum(axis=(0, 1)), [0, 15, 65]))[group]
        people *= by_age / nation(people)
        people *= np.array([total - foreign, foreign])[:, None, None] / people.sum(
            axis=(1, 2), keepdims=True
        )
        people *= by_sex[:, None] / people.sum(axis=(0, 2), keepdims=True)
    # Rounding the running sum gives whole persons, and keeps each prefecture's total by sex.
    running = people.swapaxes(0, 1).reshape(len(SEXES), -1, len(total)).cumsum(axis=1).round()
    return np.diff(running, axis=1, prepend=0).reshape(people.shape).swapaxes(0, 1)


def _path(start: float | Array, end: float | Array) -> Array:
    done = np.minimum((np.array(_YEARS) - _YEAR) / 50, 1)
    return start + np.multiply.outer(done, end - start)


def _fertility(tfr: float) -> pd.DataFrame:
    ages = np.arange(15, 50)
    shape = shares(np.exp(-(((ages + 0.5 - 31.8) / 5.2) ** 2) / 2))
    levels = np.array([_path(tfr, end) for end in _TFR.values()])
    axes = {"variant": list(_TFR), "year": _YEARS, "age": ages.tolist()}
    return to_table(axes, fertility_rate=(levels[..., None] * shape).round(7))


def _mortality(e0: Array) -> pd.DataFrame:
    """Gompertz-Makeham with an infant term, moved to each year's life expectancy."""
    hazard = (
        2e-3 * np.exp(-2.0 * _AGES)
        + 1.5e-4
        + np.outer([9e-6, 2e-6], np.ones(len(_AGES))) * np.exp(np.outer([0.107, 0.117], _AGES))
    )
    standard = life_table.death_probabilities(hazard[..., None])
    targets = np.array([_path(e0, e0 + gain) for gain in _YEARS_OF_LIFE_GAINED.values()])
    qx = life_table.brass_shift(
        np.broadcast_to(standard, (*targets.shape[:2], *standard.shape)), targets
    )
    axes = {
        "variant": list(_YEARS_OF_LIFE_GAINED),
        "year": _YEARS,
        "sex": SEXES,
        "age": _AGES.tolist(),
    }
    return to_table(axes, qx=qx[..., 0].round(8))


def _moves(prefectures: pd.DataFrame, people: Array) -> dict[str, pd.DataFrame]:
    """The standard schedule scaled to the real totals. Neighbouring codes exchange more people."""
    regions = prefectures["region"].tolist()
    leavers, arrivals = (
        prefectures[f"{way}_migrants_2019"].to_numpy(float) for way in ("out", "in")
    )
    movers = regroup(
        people * rogers_castro.standard(_AGES + 0.5)[:, None] ** 1.5, _AGES.tolist(), _GROUPS
    )
    movers *= leavers / movers.sum(axis=(0, 1, 2))
    distance = np.abs(np.subtract.outer(*[np.arange(len(regions))] * 2))
    between = fit_margins(
        (distance > 0) / (2.0 + distance), shares(arrivals) * leavers.sum(), leavers
    )
    flows = (between / leavers * movers[..., None, :]).round()
    keys = {"year": [_YEAR - 1], "nationality": NATIONALITIES, "sex": SEXES}
    pairs = to_table(keys | {"destination": regions, "origin": regions}, migrants=flows.sum(axis=2))
    return {
        "moves_by_age": to_table(
            keys | {"age": _GROUPS, "region": regions},
            in_migrants=flows.sum(-1),
            out_migrants=flows.sum(-2),
        ),
        "moves_between": pairs[pairs["origin"] != pairs["destination"]],
    }

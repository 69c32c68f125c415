"""A made-up country of three prefectures, with every kind of input, simulated by plain loops.

Its true rates are known, so tests can compare what suikei estimates with what was put in.
"""

from copy import copy
from functools import cache

import numpy as np
import pandas as pd

from suikei.assumptions.base.build import build_base
from suikei.assumptions.fertility.build import build_fertility
from suikei.assumptions.internal.build import build_internal
from suikei.assumptions.international.build import build_international
from suikei.assumptions.mortality.build import build_mortality
from suikei.runs import control, regional
from suikei.settings.parse import merge, overridden, validate
from suikei.sources.cutoff import known_at
from suikei.tables.tidy import NO_AGE, to_table, write_table

REGIONS = ["01", "13", "47"]
SEXES, NATIONALITIES = ["male", "female"], ["japanese", "foreign"]
AGES, GROUPS, MOTHERS = np.arange(106), list(range(0, 105, 5)), np.arange(15, 50)
YEARS = list(range(1970, 2021))
FERTILITY_GAP = np.array([1.0, 0.85, 1.3])
HAZARD_GAP = np.array([1.1, 0.95, 1.0])
INFLOW_SHARE = np.array([0.2, 0.7, 0.1])


def hazard(year):
    """(sex, age)"""
    level = np.exp(-0.012 * (year - 1970) + 0.02 * np.sin(year))
    return level * (
        4e-3 * np.exp(-2.0 * AGES)
        + 3e-4
        + np.outer([4e-5, 2e-5], np.exp(0.098 * AGES + 0.01 * np.sin(AGES)))
    )


def births_per_woman(year):
    shape = np.exp(-(((MOTHERS + 0.5 - 28 - 0.06 * (year - 1970)) / 5) ** 2) / 2)
    return shape / shape.sum() * (1.9 - 0.01 * (year - 1970))


def move_rates(year):
    """(age, destination, origin): the pull of region 13 waxes and wanes."""
    by_age = (
        0.004
        + 0.02 * np.exp(-0.1 * AGES)
        + 0.12 * np.exp(-0.1 * (AGES - 20) - np.exp(-0.4 * (AGES - 20)))
    )
    pull = 0.6 + 0.15 * np.sin(year / 3)
    return by_age[:, None, None] * np.array([[0, 0.15, 0.2], [pull, 0, pull], [0.1, 0.08, 0]])


def inflow_ages():
    shape = np.exp(-(((AGES - 24) / 6) ** 2))
    return shape / shape.sum()


def grouped(values):
    return np.add.reduceat(values, GROUPS, axis=-2)


@cache
def truth():
    """By year: people (nationality, sex, age, region), and that year's events."""
    survivors = np.exp(-np.cumsum(hazard(1970), axis=1))
    people = np.array([1, 0.01])[:, None, None, None] * survivors[..., None] * [8000, 20000, 3000]
    years = {}
    for year in YEARS:
        born = np.einsum("a,nar->nr", births_per_woman(year), people[:, 1, MOTHERS]) * FERTILITY_GAP
        born[1] *= 0.5
        cohorts = np.concatenate(
            [born[:, None, None] * np.array([0.513, 0.487])[:, None, None], people], axis=2
        )
        cohorts[:, :, -2] += cohorts[:, :, -1]
        alive = cohorts[:, :, :-1] * np.exp(-hazard(year)[..., None] * HAZARD_GAP)
        moves = move_rates(year) * alive[..., None, :]
        inflow = 300 * 1.04 ** (year - 1970)
        people = alive + moves.sum(-1) - moves.sum(-2)
        people[1] += inflow / 2 * inflow_ages()[:, None] * INFLOW_SHARE
        years[year] = {
            "people": people,
            "born": born,
            "dead": cohorts[:, :, :-1] - alive,
            "moves": moves,
            "inflow": inflow,
        }
    return years


def _series(name, years):
    return np.array([truth()[year][name] for year in years])


def _history():
    censuses = YEARS[10::5]
    place = {"nationality": ["japanese"], "sex": SEXES, "age": [NO_AGE], "region": REGIONS}
    moves = _series("moves", YEARS)[:, :1].sum(axis=3, keepdims=True)
    tfr = np.outer([births_per_woman(year).sum() for year in YEARS], FERTILITY_GAP)[
        :, None, None, None
    ]
    parts = [
        to_table(
            {
                "year": censuses,
                "nationality": ["total"],
                "sex": SEXES,
                "age": GROUPS,
                "region": REGIONS,
            },
            population=grouped(_series("people", censuses).sum(axis=1, keepdims=True)),
        ),
        to_table(
            {"year": YEARS, **place},
            population=_series("people", YEARS)[:, :1].sum(axis=3, keepdims=True),
            deaths=_series("dead", YEARS)[:, :1].sum(axis=3, keepdims=True),
            in_migrants=moves.sum(-1),
            out_migrants=moves.sum(-2),
        ),
        to_table(
            {"year": YEARS, **place, "sex": ["total"]},
            tfr=tfr,
            births=_series("born", YEARS)[:, :1, None, None],
        ),
    ]
    return pd.concat(
        [part.astype({"nationality": str, "sex": str}) for part in parts], ignore_index=True
    )


@cache
def inputs():
    now, ahead, register = truth()[2020], list(range(2020, 2051)), YEARS[-8:]
    people = {"nationality": NATIONALITIES, "sex": SEXES}
    moves = np.add.reduceat(now["moves"], GROUPS[:-2], axis=2)
    exposure = _series("people", YEARS).sum(axis=(1, 4))
    variants = {"variant": ["medium", "high", "low"], "year": ahead}
    levels = np.array([1, 1.2, 0.8])
    e0 = np.exp(-np.cumsum(hazard(2020)[..., None] * HAZARD_GAP, axis=1)).sum(axis=1) + 0.5
    tables = {
        "census": to_table(
            {"year": [2020], **people, "age": AGES.tolist(), "region": REGIONS},
            population=now["people"],
        ),
        "history": _history(),
        "fertility": to_table(
            variants | {"age": MOTHERS.tolist()},
            fertility_rate=levels[:, None, None] * births_per_woman(2020),
        ),
        "mortality": to_table(
            variants | {"sex": SEXES, "age": AGES.tolist()},
            qx=1 - np.exp(-levels[:, None, None, None] * hazard(2020)),
        ),
        "birth_rates": to_table(
            {"year": YEARS, "age": MOTHERS.tolist()},
            fertility_rate=np.array([*map(births_per_woman, YEARS)]),
        ),
        "death_rates": to_table(
            {"year": YEARS, "sex": SEXES, "age": AGES.tolist()},
            deaths=exposure * np.array([*map(hazard, YEARS)]),
            exposure=exposure,
        ),
        "life_expectancy": to_table(
            {"year": [2020], "sex": SEXES, "region": REGIONS}, life_expectancy=e0
        ),
        "register_ages": to_table(
            {"year": register, **people, "age": GROUPS, "region": REGIONS},
            population=grouped(_series("people", register)),
        ),
        "register_flows": to_table(
            {"year": register, "nationality": ["foreign"], "region": REGIONS},
            immigrants=np.outer(_series("inflow", register), INFLOW_SHARE)[:, None],
            births=_series("born", register)[:, 1:],
            naturalisations=np.array([10.0, 40, 5]),
        ),
        "foreign_inflow_ages": to_table({"sex": SEXES, "age": AGES.tolist()}, share=inflow_ages()),
        "moves_by_age": to_table(
            {"year": [2020], **people, "age": GROUPS[:-2], "region": REGIONS},
            in_migrants=moves.sum(-1),
            out_migrants=moves.sum(-2),
        ),
        "moves_between": to_table(
            {"year": [2020], **people, "destination": REGIONS, "origin": REGIONS},
            migrants=moves.sum(axis=2),
        ),
    }
    for role, table in tables.items():
        table.attrs["source"] = f"{role}.csv"
    return tables


class Run:
    """The workflow's steps, in memory."""

    def __init__(self, overrides=None, tables=None, without=(), start=None):
        self.settings = settings = validate(merge({"end_year": 2040}, overrides or {}))
        given = {
            role: table
            for role, table in ((start or inputs()) | (tables or {})).items()
            if role not in without
        }
        known = known_at(given, settings.data_cutoff)
        self.base = build_base(known, settings)
        deaths = build_mortality(known, settings, self.base)
        abroad = build_international(known, settings, self.base, deaths)
        births = build_fertility(known, settings, self.base, deaths, abroad)
        flows, between = build_internal(known, settings, self.base, deaths, abroad)
        self.assumed = regional.Assumptions(self.base, births, deaths, abroad, flows, between)
        self._project(known.get("control"))

    def under(self, overrides=None, official=None):
        """A far quicker run on the same assumptions, for settings that no builder reads."""
        run = copy(self)
        run.settings = overridden(self.settings, overrides or {}, "test")
        run._project(official)
        return run

    def _project(self, official):
        settings = self.settings
        self.national = regional.national(self.assumed, settings)
        self.control = control.build(
            self.national, self.assumed.step_rates(["00"]), self.base, official
        )
        method = settings.adjustment.method
        self.accounts = regional.adjusted(self.assumed, settings, self.control, method)


TOWNS = ["01202", "01303", "13101", "13201", "13303", "47201"]


def towns():
    """Censuses of 2010 to 2020. In 13 one town gains, and one is evacuated after 2010."""
    years = [2010, 2015, 2020]
    shares = np.array(
        [
            [0.9, 0.1, 0.4, 0.5, 0.1, 1],
            [0.91, 0.09, 0.5, 0.5, 0, 1],
            [0.915, 0.085, 0.55, 0.45, 0, 1],
        ]
    )
    people = (
        grouped(_series("people", years).sum(axis=1))[..., [0, 0, 1, 1, 1, 2]]
        * shares[:, None, None]
    )
    table = to_table(
        {"year": years, "sex": SEXES, "age": GROUPS, "region": TOWNS}, population=people
    ).astype({"region": str})
    history = table[table["year"] < 2020].replace({"region": {"01202": "01401"}})
    return {
        "municipal_census": (
            table[table["year"] == 2020].assign(name=lambda rows: "=町" + rows["region"])
        ),
        "municipal_history": history,
        "municipal_changes": pd.DataFrame({"old_region": ["01401"], "new_region": ["01202"]}),
    }


def write_inputs(folder, tables):
    """Returns the setting `inputs` for the files."""
    for role, table in tables.items():
        write_table(table, folder / f"{role}.csv")
    return {role: f"{role}.csv" for role in tables}

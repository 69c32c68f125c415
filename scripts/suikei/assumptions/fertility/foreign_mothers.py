"""What steps ② and ③ need to know of foreign mothers, from whichever data serves."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed, stocks
from suikei.assumptions.fertility.national import AGES, schedules
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.axes import FOREIGN
from suikei.methods.japanese_share import japanese_share
from suikei.methods.yearly_series import FEWEST_YEARS, smooth, trimmed_mean
from suikei.notes import fallback, note
from suikei.settings.assumptions import Fertility
from suikei.tables.tidy import Inputs, labels, source_of, to_array


class ForeignStandard(NamedTuple):
    """What fixes foreign women's schedule in the base year. Without a level, the pattern's own."""

    age_pattern: Array | None  # None: the Japanese one
    tfr: float | None
    births: float | None  # of foreign nationality


def choose_standard(inputs: Inputs, fertility: Fertility, births: Array | None) -> ForeignStandard:
    pattern = schedules(inputs["foreign_fertility"], {}) if "foreign_fertility" in inputs else None
    if pattern is None:
        fallback("Foreign women's fertility has the Japanese age pattern.")
        is_unknown = not fertility.foreign_tfr and births is None
        if is_unknown and "register_flows" in inputs:
            raise InputError(
                "{source}: has no births of foreign residents for every prefecture, so foreign "
                "women's fertility is unknown. Add the register's files for them (外国人住民), "
                "or set fertility.foreign_tfr (about 0.78 in 2020).",
                source=source_of(inputs["register_flows"]),
            )
        if is_unknown:
            raise InputError(
                "The level of foreign women's fertility is unknown. Give "
                "inputs.register_flows, inputs.foreign_fertility or fertility.foreign_tfr "
                "(about 0.78 in 2020)."
            )
    return ForeignStandard(pattern, fertility.foreign_tfr, None if births is None else births.sum())


def choose_births(inputs: Inputs, base: Population) -> Array | None:
    """The base year's births of foreign nationality, by region. An earlier year's grow with the
    foreign population."""
    register = inputs.get("register_flows") if base.by_nationality else None
    series = observed.by_year(register, "births", "foreign", {"region": base.regions})
    if (latest := observed.latest(series, base.year)) is None:
        return None
    year, births = latest
    if year != base.year and (
        then := stocks.foreigners(inputs, "register_ages", year, base.regions)
    ):
        note("Foreign births are the register's of {year}, per foreign resident.", year=year)
        return births * base.counts[FOREIGN].sum() / then
    note("Foreign births are the register's of {year}.", year=year)
    return births


def choose_japanese_share(inputs: Inputs, fertility: Fertility) -> Array:
    """c(x): the user's table, a curve fitted to it, or a printed curve at the stated level."""
    table, curve = inputs.get("japanese_share"), fertility.japanese_share_curve
    given = None if table is None else _by_age(table)
    if curve == "table":
        if given is None:
            raise InputError(
                "fertility.japanese_share_curve is table, but inputs.japanese_share is not "
                "given. Give it, or choose a curve."
            )
        return given
    share = japanese_share(np.array(AGES), curve, given)
    if given is None and fertility.japanese_share_level is not None:
        share = share * fertility.japanese_share_level / share.max()
    return np.clip(share, 0, 1)


def _by_age(table: pd.DataFrame) -> Array:
    """Of a yearly series, the paper's choice: the smoothed mean without the highest and lowest."""
    if "year" not in table:
        return to_array(table, "japanese_share", {"age": AGES})
    years = labels(table, "year")
    series = to_array(table, "japanese_share", {"year": years, "age": AGES})
    if len(years) < FEWEST_YEARS:
        return series.mean(axis=0)
    return smooth(trimmed_mean(series, years, without=[]))

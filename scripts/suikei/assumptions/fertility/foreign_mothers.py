"""What steps ② and ③ need to know of foreign mothers, from whichever data serves."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed, stocks
from suikei.assumptions.fertility.national import AGES, schedules
from suikei.assumptions.population import SINGLE_AGES, Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods.axes import FEMALE, FOREIGN
from suikei.methods.japanese_share import japanese_share
from suikei.methods.yearly_series import FEWEST_YEARS, smooth, trimmed_mean
from suikei.notes import fallback, note
from suikei.settings.assumptions import Fertility
from suikei.tables.tidy import Inputs, labels, source_of, to_array

_POOLED_YEARS = 5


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


def choose_births(inputs: Inputs, fertility: Fertility, base: Population) -> Array | None:
    """The base year's births of foreign nationality, by region. An earlier year's grow with the
    foreign population."""
    register = inputs.get("register_flows") if base.by_nationality else None
    series = observed.by_year(register, "births", "foreign", {"region": base.regions})
    if (latest := observed.latest(series, base.year)) is None:
        return None
    year, births = latest
    if fertility.foreign_births == "pooled":
        then = stocks.known_foreigners(inputs, year, base.regions)
    else:
        then = stocks.foreigners(inputs, "register_ages", year, base.regions)
    if year != base.year and then:
        note("Foreign births are the register's of {year}, per foreign resident.", year=year)
        return births * base.counts[FOREIGN].sum() / then
    note("Foreign births are the register's of {year}.", year=year)
    return births


def births_and_women(inputs: Inputs, base: Population, women: Array) -> list[tuple[Array, Array]]:
    """Each region's foreign births in the register's last five years up to the base, each with the
    women by (age, region) of its own year. Where those are unknown, the base's `women` serve."""
    series = observed.by_year(
        inputs.get("register_flows"), "births", "foreign", {"region": base.regions}
    )
    if not base.by_nationality or (latest := observed.latest(series, base.year)) is None:
        return []
    years = [year for year in series if 0 <= latest[0] - year < _POOLED_YEARS]
    note("Foreign women's gaps in fertility follow their births of {years}.", years=listed(years))

    def women_in(year: int) -> Array:
        stock = stocks.in_october(inputs, "register_ages", year, "foreign", base.regions)
        if stock is None or stock.groups[-1] <= AGES[-1]:
            return women
        return stock.grouped(SINGLE_AGES)[FEMALE, AGES]

    return [(series[year], women_in(year)) for year in years]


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

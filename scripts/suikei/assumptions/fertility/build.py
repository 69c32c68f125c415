"""Births per woman by calendar year, mother's nationality, single age and region.

The circled numbers are the steps of IPSS's framework for its 2006 projection.
"""

import logging

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.national import project_nation
from suikei.assumptions.population import Population, regroup
from suikei.errors import InputError
from suikei.methods import cohort_fertility, fertility_by_nationality
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE, nation
from suikei.notes import note
from suikei.settings.assumptions import Fertility
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import NATIONALITIES, Inputs, labels, source_of, to_array

AGES = list(range(15, 50))
_ROUNDS = 5  # f_J and f_F depend on each other only weakly


def build_fertility(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube, international: Cube
) -> Cube:
    """Mortality and migration serve only to count the foreign women in step ④."""
    years, chosen = base.calendar_years(settings.end_year), settings.fertility
    source = chosen.source
    if source == "table" and "fertility" not in inputs:
        source = "hold"
        note("With no table of future fertility, the last observed rates are held.")
    share = _japanese_share(inputs, chosen) if base.by_nationality else np.zeros(len(AGES))

    def cube(rates: Array, regions: list[str]) -> Cube:
        shares = np.array([np.ones(len(AGES)), share] if base.by_nationality else [share])
        return Cube(
            {"year": years, "nationality": base.nationalities, "age": AGES, "region": regions},
            {
                "fertility_rate": rates,
                "japanese_share": np.broadcast_to(shares[..., None], rates.shape),
            },
            {"sex_ratio": chosen.sex_ratio / 100, "method": source, "variant": chosen.variant},
        )

    def foreign_per_japanese(rates: Array) -> Array:
        """P_F / P_J among women, (year, age), in the nation that these rates lead to."""
        accounts = project_nation(base, cube(rates[..., None], [NATION]), mortality, international)
        women = np.concatenate([nation(base.counts)[None], accounts.end])[:, :, FEMALE, :, 0]
        by_step = ratio(women[:, FOREIGN], women[:, JAPANESE])[:, np.array(AGES) // base.step]
        return np.array([np.interp(years, years[:: base.step], each) for each in by_step.T]).T

    rates = _from_table(inputs, chosen, base, years) if source == "table" else None
    if rates is None:
        rates = _from_history(inputs, chosen, source, years)[:, None]
    if rates.shape[1] < len(base.nationalities):
        vital = japanese = rates[:, 0]
        for _ in range(_ROUNDS):
            standard = _foreign_standard(japanese[0], share, inputs, chosen, base)
            foreign = fertility_by_nationality.follow(
                standard, japanese[0], japanese, np.array(AGES)
            )  # ②
            rates = np.stack([japanese, foreign], axis=1)
            japanese = np.maximum(vital - foreign_per_japanese(rates) * share * foreign, 0)  # ④
        rates = np.stack([japanese, foreign], axis=1)

    kept = np.array(chosen.gap_kept(len(years)))[:, None, None, None]
    gap = 1 + (_gap(rates[0], inputs, chosen, base)[:, None] - 1) * kept
    regional = np.concatenate([rates[..., None], rates[..., None] * gap], axis=-1)
    return cube(regional, [NATION, *base.regions])


def schedules(table: pd.DataFrame, axes: dict[str, list]) -> Array:
    """Rates with age as the last axis. As in Japan's statistics, 15 and 49 take in the ages
    beyond."""
    ages = list(range(min(table["age"].min(), AGES[0]), max(table["age"].max(), AGES[-1]) + 1))
    rates = to_array(table, "fertility_rate", axes | {"age": ages})
    return np.add.reduceat(rates, [0, *(ages.index(age) for age in AGES[1:])], axis=-1)


def _from_table(inputs: Inputs, chosen: Fertility, base: Population, years: list[int]) -> Array:
    """(year, nationality, age): by mother's nationality if the table is, or else one schedule."""
    table = observed.of_variant(inputs["fertility"], "fertility_rate", chosen.variant)
    observed.require_years(table, years)
    if "nationality" in table and set(NATIONALITIES) <= set(labels(table, "nationality")):
        if not base.by_nationality:
            raise InputError(
                f"{source_of(table)}: is by mother's nationality, but the base population is not. "
                "Give one schedule for all women."
            )
        return schedules(table, {"year": years, "nationality": NATIONALITIES})
    if not base.by_nationality and "nationality" not in table:
        logging.getLogger("suikei").warning(
            "%s: with no nationality in the base, these rates apply to all women. If they are "
            "vital-statistics rates, births will be too many as foreigners grow.",
            source_of(table),
        )
    return schedules(table, {"year": years})[:, None]


def _from_history(inputs: Inputs, chosen: Fertility, source: str, years: list[int]) -> Array:
    """Step ①, on the vital-statistics definition: (year, age)."""
    if "birth_rates" not in inputs:
        raise InputError(
            "Fertility needs inputs.fertility (future rates) or inputs.birth_rates (observed "
            "ones). Give one that `data_cutoff` does not hide."
        )
    level = chosen.long_run_tfr.get(chosen.variant)
    if level is None and chosen.variant != "medium":
        raise InputError(
            f"fertility.variant is {chosen.variant}, but no table or level is given for it. With "
            f"source: cohort or hold, add it, as in `long_run_tfr: {{{chosen.variant}: 1.6}}`."
        )
    table = observed.national(inputs["birth_rates"], "fertility_rate")
    table = table if "order" in table else table.assign(order=0)
    past = list(range(min(table["year"].min(), years[0]), table["year"].max() + 1))
    rates = schedules(table, {"order": labels(table, "order"), "year": past})
    ages = np.array(AGES)
    if source == "cohort":
        curve = chosen.curve or "coale_mcneil"
        future, errors = cohort_fertility.forecast(
            rates, past, ages, years, level, chosen.mean_age, curve
        )
    else:
        target = (chosen.long_run_year, level) if level and chosen.long_run_year else None
        future, errors = cohort_fertility.hold(rates, past, ages, years, target, chosen.curve)
    for name, error in errors.items():
        note(f"Fertility, fitted up to {past[-1]}: {name} {error:.1f}%.")
    return future


def _japanese_share(inputs: Inputs, chosen: Fertility) -> Array:
    """c(x): the share of foreign mothers' babies who are Japanese."""
    table = inputs.get("japanese_share")
    given = None if table is None else to_array(table, "japanese_share", {"age": AGES})
    if chosen.japanese_share_curve == "table":
        if given is None:
            raise InputError(
                "fertility.japanese_share_curve is table, but inputs.japanese_share is not given. "
                "Give it, or choose a curve."
            )
        return given
    curve = fertility_by_nationality.japanese_share(
        np.array(AGES), chosen.japanese_share_curve, given
    )
    if given is None and chosen.japanese_share_level is not None:
        curve = curve * chosen.japanese_share_level / curve.max()
    return np.clip(curve, 0, 1)


def _women(base: Population) -> Array:
    """(nationality, age, region), at the single ages of childbearing."""
    return regroup(base.counts[:, FEMALE], base.ages, range(base.ages[-1] + 1))[:, AGES]


def _register_births(inputs: Inputs, base: Population) -> Array | None:
    series = observed.by_year(
        inputs.get("register_flows"), "births", "foreign", {"region": base.regions}
    )
    if (found := observed.latest(series, base.year)) is None:
        return None
    note(f"Foreign births are the register's of {found[0]}.")
    return found[1]


def _foreign_standard(
    japanese: Array, share: Array, inputs: Inputs, chosen: Fertility, base: Population
) -> Array:
    """Foreign women's schedule in the base year."""
    if "foreign_fertility" in inputs:
        shape = schedules(inputs["foreign_fertility"], {})
    else:
        shape = japanese
        note("Foreign women's fertility has the Japanese age pattern.")
    if chosen.foreign_tfr:
        return shape * chosen.foreign_tfr / shape.sum()
    if (births := _register_births(inputs, base)) is not None:
        return shape * births.sum() / ((1 - share) * shape @ _women(base)[FOREIGN]).sum()
    if "foreign_fertility" in inputs:
        return shape
    raise InputError(
        "The level of foreign women's fertility is unknown. Give inputs.register_flows, "
        "inputs.foreign_fertility or fertility.foreign_tfr (about 0.78 in 2020)."
    )


def _gap(rates: Array, inputs: Inputs, chosen: Fertility, base: Population) -> Array:
    """(nationality, region): each region's level over the nation's, leaving national births as they
    are."""
    expected = np.einsum("na,nar->nr", rates, _women(base))
    gap = np.ones_like(expected)
    if chosen.gap_measure == "none":
        return gap
    series = observed.vital_series(
        inputs.get("history"), chosen.gap_measure, {"region": base.regions}
    )
    if found := observed.latest(series, base.year):
        note(f"Regions' gaps in fertility follow their {chosen.gap_measure} of {found[0]}.")
        gap[JAPANESE] = found[1] / (expected[JAPANESE] if chosen.gap_measure == "births" else 1)
    else:
        note(f"With no {chosen.gap_measure} by region, all regions share national fertility.")
    if base.by_nationality and (births := _register_births(inputs, base)) is not None:
        usual = expected[FOREIGN] * births.sum() / expected[FOREIGN].sum()
        gap[FOREIGN] = (births + 25) / (usual + 25)  # a few dozen births say little
    return gap * ratio(nation(expected), nation(gap * expected), 1)

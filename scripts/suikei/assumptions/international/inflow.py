"""Foreigners' net inflow: how many come each year, and to which prefectures."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.international.cohort_change import Implied
from suikei.assumptions.international.observed_years import (
    growth_between_censuses,
    natural_change,
    yearly_inflow_table,
)
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import yearly_series
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import FOREIGN
from suikei.notes import fallback, note
from suikei.settings.assumptions import International
from suikei.tables.tidy import SEXES, TOTAL, Inputs, labels, source_of, to_array


def choose_inflow(
    inputs: Inputs,
    international: International,
    base: Population,
    years: list[int],
    implied: Implied | None,
) -> Array:
    """(year, sex): a table, a stated path, the observed trend or mean, or the cohorts' change."""
    by_sex = np.array([international.male_share, 1 - international.male_share])
    if "foreign_inflow" in inputs:
        return _from_table(inputs["foreign_inflow"], international, years, by_sex)
    if path := sorted(international.foreign_inflow.items()):
        return np.outer(np.interp(years, *np.transpose(path)), by_sex)
    if past := _observed_inflow(inputs, international, base):
        sums = np.array([counts.sum() for counts in past.values()])
        if until := international.trend_until:
            return np.outer(yearly_series.exponential_trend(sums, list(past), years, until), by_sex)
        span = listed(past)
        fallback(
            "Foreigners' net inflow is the mean of {years}: {mean:,.0f}.",
            years=span,
            mean=sums.mean(),
        )
        return np.tile(sums.mean() * by_sex, (len(years), 1))
    is_unknown = implied is None or international.trend_until
    for role in ("foreign_inflow_series", "register_flows"):
        if is_unknown and role in inputs:
            raise InputError(
                "{source}: has no inflow of foreigners in international.observed_years, so "
                "their net inflow is unknown. Add those rows, or set "
                "international.foreign_inflow (0 for none).",
                source=source_of(inputs[role]),
            )
    if implied is None or is_unknown:
        raise InputError(
            "Foreigners' net inflow is unknown. Give international.foreign_inflow (0 for "
            "none), or inputs.register_flows or inputs.foreign_inflow_series for "
            "international.observed_years."
        )
    fallback("The net inflow is the cohort change of {period}.", period=implied.period)
    return np.tile(implied.inflow.sum(axis=-1), (len(years), 1))


def _from_table(
    table: pd.DataFrame, international: International, years: list[int], by_sex: Array
) -> Array:
    if international.trend_until:
        raise InputError(
            "international.trend_until and inputs.foreign_inflow both state the inflow. Drop one."
        )
    last = international.rates_after or years[-1]
    observed.require_years(table, [year for year in years if year <= last])
    stated = labels(table, "year")
    if "sex" in table and TOTAL not in labels(table, "sex"):
        path = to_array(table, "net_migrants", {"year": stated, "sex": SEXES})
    else:
        path = np.outer(to_array(table, "net_migrants", {"year": stated}), by_sex)
    # An exported table of format 1 goes on to the last year, at the level of `rates_after`.
    later = path[np.array(stated) >= last]
    if international.rates_after and not np.allclose(later, later[:1]):
        raise InputError(
            "{source}: changes the inflow after {last}, when international.rates_after takes "
            "over. Set that to null, or drop the later rows.",
            source=source_of(table),
            last=last,
        )
    return np.array([np.interp(years, stated, of_sex) for of_sex in path.T]).T


def _observed_inflow(
    inputs: Inputs, international: International, base: Population
) -> dict[int, Array]:
    if "foreign_inflow_series" not in inputs:
        return _in_register(inputs, international, base)
    return international.in_use(yearly_inflow_table(inputs))


def _in_register(
    inputs: Inputs, international: International, base: Population
) -> dict[int, Array]:
    register = inputs.get("register_flows")
    return international.in_use(observed.net_from_abroad(register, "foreign", base.regions))


def choose_placement(inputs: Inputs, international: International, base: Population) -> list[float]:
    """Each region's share of the inflow."""
    if (
        international.placement == "censuses"
        and (weights := _between_censuses(inputs, base)) is not None
    ):
        note("The inflow settles as it did between the last two censuses.")
    elif international.placement in ("censuses", "register") and (
        flows := _in_register(inputs, international, base)
    ):
        weights = np.sum(list(flows.values()), axis=0)
        if weights.sum() <= 0:
            raise InputError(
                "The register's net inflow in {years} is not positive, so it cannot say where "
                "foreigners settle. Change international.observed_years or .placement.",
                years=list(flows),
            )
        if (weights < 0).any():
            fallback("Regions that lost foreigners to other countries get no share of the inflow.")
    elif (
        international.placement != "population"
        and (residents := _foreign_residents(inputs, base)) is not None
    ):
        weights = residents
        fallback("The inflow settles where foreigners live.")
    else:
        weights = base.counts.sum(axis=(0, 1, 2))
        fallback("The inflow settles in proportion to the population.")
    weights = np.maximum(weights, 0)
    return ratio(weights, weights.sum()).tolist()


def _between_censuses(inputs: Inputs, base: Population) -> Array | None:
    """Each region's growth in foreigners, less their natural change and their moves at home."""
    years = range(base.year - CENSUS_INTERVAL + 1, base.year + 1)
    moves = observed.net_moves(inputs.get("history"), "foreign", {"region": base.regions})
    if not set(years) <= set(moves) or (growth := growth_between_censuses(inputs, base)) is None:
        return None
    inflow = growth - sum(moves[y] + natural_change(inputs, base.regions, y) for y in years)
    return inflow if inflow.sum() > 0 else None


def _foreign_residents(inputs: Inputs, base: Population) -> Array | None:
    if base.by_nationality:
        return base.counts[FOREIGN].sum(axis=(0, 1))
    japanese = observed.by_year(
        inputs.get("history"), "population", "japanese", {"region": base.regions}
    )
    return base.counts.sum(axis=(0, 1, 2)) - japanese[base.year] if base.year in japanese else None

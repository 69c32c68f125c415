"""Foreigners' net inflow: how many come each year, and to which prefectures."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.international.cohort_change import Implied
from suikei.assumptions.international.observed_years import (
    growth_between_censuses,
    natural_change,
    register_inflow,
    usable_years,
    yearly_inflow_table,
)
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods import yearly_series
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import FOREIGN, nation
from suikei.notes import fallback, note
from suikei.settings.assumptions import International
from suikei.tables.tidy import SEXES, TOTAL, Inputs, labels, source_of, to_array

_FEW_ARRIVALS = 200  # this many say as much of a region's sexes as the nation's inflow does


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
    """Each region's share of the inflow, over some past years."""
    if (
        international.placement in ("blended", "censuses")
        and (weights := _between_censuses(inputs, base)) is not None
    ):
        note("The inflow settles as it did between the last two censuses.")
    elif international.placement in ("blended", "censuses", "register") and (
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


def with_latest_register(
    past: list[float], inputs: Inputs, international: International, base: Population, until: int
) -> list[float]:
    """The mean of the `past` shares and those of the register's latest year, up to `until`.

    A year from before the census before the base is no news, and one in which the regions' losses
    cancel much of their gains says little of where people settle.
    """
    if international.placement != "blended":
        return past
    by_year = usable_years(register_inflow(inputs, "foreign", base.regions), international, until)
    years = [
        year
        for year, net in by_year.items()
        if year > base.year - CENSUS_INTERVAL and net.sum() > 0.5 * abs(net).sum()
    ]
    if not years:
        if by_year:
            fallback(
                "The register has no recent year of net inflow to say where foreigners settle."
            )
        return past
    note("Half of the inflow settles as in the register of {year}.", year=max(years))
    return ((past + shares(np.maximum(by_year[max(years)], 0))) / 2).tolist()


def factors_by_sex(
    inputs: Inputs, international: International, base: Population
) -> dict[str, list[float]]:
    """For each region, each sex's part of its inflow between the censuses, over that sex's part of
    the nation's. Without them, a region that draws women from abroad would seem to lose men at
    home, and that loss would grow with its foreigners."""
    if international.placement != "blended":
        return {}
    if (inflow := _between_censuses(inputs, base, by_sex=True)) is None:
        return {}
    inflow = np.maximum(inflow, 0)
    usual = shares(nation(inflow), axis=0)
    factors = ratio(shares(inflow + _FEW_ARRIVALS * usual, axis=0), usual, 1)
    return dict(zip(base.regions, factors.T.tolist(), strict=True))


def _between_censuses(inputs: Inputs, base: Population, by_sex: bool = False) -> Array | None:
    """Each region's growth in foreigners, less their natural change and their moves at home."""
    years = range(base.year - CENSUS_INTERVAL + 1, base.year + 1)
    axes = ({"sex": SEXES} if by_sex else {}) | {"region": base.regions}
    moves = observed.net_moves(inputs.get("history"), "foreign", axes)
    if not set(years) <= set(moves):
        return None
    if (growth := growth_between_censuses(inputs, base, by_sex)) is None:
        return None
    part = 1 / len(SEXES) if by_sex else 1  # the register's events have no sex
    inflow = growth - sum(moves[y] + part * natural_change(inputs, base.regions, y) for y in years)
    return inflow if inflow.sum() > 0 else None


def _foreign_residents(inputs: Inputs, base: Population) -> Array | None:
    if base.by_nationality:
        return base.counts[FOREIGN].sum(axis=(0, 1))
    japanese = observed.by_year(
        inputs.get("history"), "population", "japanese", {"region": base.regions}
    )
    return base.counts.sum(axis=(0, 1, 2)) - japanese[base.year] if base.year in japanese else None

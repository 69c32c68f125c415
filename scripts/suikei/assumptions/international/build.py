"""International migration and naturalisation, by year to 30 September, sex and age at its end."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.international import cohort_change
from suikei.assumptions.population import TOP_AGE, Population
from suikei.errors import InputError
from suikei.methods import yearly_series
from suikei.methods.axes import FOREIGN
from suikei.notes import note
from suikei.settings.assumptions import International
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.tidy import SEXES, TOTAL, Axes, Inputs, labels, to_array

AGES = list(range(TOP_AGE + 1))
_UNDATED = ("foreign_inflow_ages", "japanese_migration", "naturalisation")


def build_international(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube
) -> Cube:
    years, chosen = base.calendar_years(settings.end_year)[1:], settings.international
    if chosen.as_of and settings.data_cutoff and chosen.as_of > settings.data_cutoff:
        note(f"The international assumptions of {chosen.as_of} are hidden by data_cutoff.")
        chosen = chosen.model_copy(update={"foreign_inflow": {}, "rates_after": None})
        inputs = {
            role: table
            for role, table in inputs.items()
            if role != "foreign_inflow" and (role not in _UNDATED or "year" in table)
        }
    if base.by_nationality:
        implied = cohort_change.in_register(inputs, base, mortality, chosen.observed_years[1] + 1)
    else:
        implied = cohort_change.in_censuses(inputs, base, mortality)

    totals = _inflow(inputs, chosen, base, years, implied)
    totals = np.where(totals.sum(axis=1, keepdims=True) > 0, totals * chosen.scale, totals)
    naturalisation = _naturalisation(inputs, chosen, base)
    by_age = {
        "net_migrants": totals[:, :, None] * _inflow_ages(inputs, chosen, implied),
        "net_migration_rate": _japanese_rates(inputs, chosen, base, implied, naturalisation),
        "naturalisation_rate": naturalisation,
    }
    shape = (len(years), len(SEXES), len(AGES))
    return Cube(
        {"year": years, "sex": SEXES, "age": AGES},
        {name: np.broadcast_to(values, shape) for name, values in by_age.items()},
        {
            "rates_after": chosen.rates_after,
            "inflow_share": dict(zip(base.regions, _placement(inputs, chosen, base), strict=True)),
        },
    )


def _in_use(found: dict[int, Array], chosen: International) -> dict[int, Array]:
    first, last = chosen.observed_years
    return {y: v for y, v in found.items() if first <= y <= last and y not in chosen.without_years}


def _register_inflow(inputs: Inputs, chosen: International, base: Population) -> dict[int, Array]:
    return _in_use(
        observed.net_from_abroad(inputs.get("register_flows"), "foreign", base.regions), chosen
    )


def _inflow(
    inputs: Inputs,
    chosen: International,
    base: Population,
    years: list[int],
    implied: cohort_change.Implied | None,
) -> Array:
    """Foreigners' net inflow, (year, sex)."""
    by_sex = np.array([chosen.male_share, 1 - chosen.male_share])
    if "foreign_inflow" in inputs:
        if chosen.trend_until:
            raise InputError(
                "international.trend_until and inputs.foreign_inflow both state the inflow. Drop"
                " one."
            )
        table = inputs["foreign_inflow"]
        observed.require_years(table, [y for y in years if y <= (chosen.rates_after or years[-1])])
        known = labels(table, "year")
        if "sex" in table and TOTAL not in labels(table, "sex"):
            path = to_array(table, "net_migrants", {"year": known, "sex": SEXES})
        else:
            path = to_array(table, "net_migrants", {"year": known})[:, None] * by_sex
        return np.array([np.interp(years, known, each) for each in path.T]).T
    if chosen.foreign_inflow:
        known, counts = zip(*sorted(chosen.foreign_inflow.items()), strict=True)  # type: ignore[assignment]
        return np.interp(years, known, counts)[:, None] * by_sex

    if "foreign_inflow_series" in inputs:
        table = inputs["foreign_inflow_series"].assign(nationality="foreign")
        past = _in_use(observed.by_year(table, "net_migrants", "foreign", {}), chosen)
    else:
        past = _register_inflow(inputs, chosen, base)
    if past:
        sums = np.array([each.sum() for each in past.values()])
        if chosen.trend_until:
            return (
                yearly_series.exponential_trend(sums, list(past), years, chosen.trend_until)[
                    :, None
                ]
                * by_sex
            )
        note(
            f"Foreigners' net inflow is the mean of {', '.join(map(str, past))}:"
            f" {sums.mean():,.0f}."
        )
        return np.tile(sums.mean() * by_sex, (len(years), 1))
    if implied is None or chosen.trend_until:
        raise InputError(
            "Foreigners' net inflow is unknown. Give international.foreign_inflow (0 for none), or"
            " inputs.register_flows or inputs.foreign_inflow_series for"
            " international.observed_years."
        )
    note(f"The net inflow is the cohort change of {implied.period}.")
    return np.tile(implied.inflow.sum(axis=-1), (len(years), 1))


def _by_age(table: pd.DataFrame, column: str, chosen: International) -> Array:
    """(sex, age): the table itself, or the paper's smoothed mean of a series. Zero beyond its
    ages."""
    ages = list(range(max(table["age"].min(), 0), min(table["age"].max(), TOP_AGE) + 1))

    def at_all_ages(axes: Axes) -> Array:
        given = to_array(table, column, {**axes, "sex": SEXES, "age": ages})
        values = np.zeros((*given.shape[:-1], len(AGES)))
        values[..., ages] = given
        return values

    if "year" not in table or len(labels(table, "year")) == 1:
        return at_all_ages({})
    first, last = chosen.observed_years
    years = [year for year in labels(table, "year") if first <= year <= last]
    values = at_all_ages({"year": years})
    return yearly_series.smooth(yearly_series.trimmed_mean(values, years, chosen.without_years))


def _inflow_ages(
    inputs: Inputs, chosen: International, implied: cohort_change.Implied | None
) -> Array:
    """(sex, age), adding up to 1 for each sex."""
    if "foreign_inflow_ages" in inputs:
        return shares(_by_age(inputs["foreign_inflow_ages"], "share", chosen))
    if (
        implied is not None
        and (implied.inflow.sum(axis=-1) > 0.5 * abs(implied.inflow).sum(-1)).all()
    ):
        note(f"The inflow's ages are those of the cohort change of {implied.period}.")
        return shares(implied.inflow)
    note("The inflow's ages follow Rogers and Castro's standard schedule, from 15 to 44.")
    return np.tile(shares(cohort_change.usual_ages()), (len(SEXES), 1))


def _japanese_rates(
    inputs: Inputs,
    chosen: International,
    base: Population,
    implied: cohort_change.Implied | None,
    naturalisation: Array,
) -> Array:
    if "japanese_migration" in inputs:
        return _by_age(inputs["japanese_migration"], "net_migration_rate", chosen)
    if not base.by_nationality:
        return np.zeros((len(SEXES), len(AGES)))
    if implied is None:
        note("With no rates or stocks to tell, the Japanese have no net international migration.")
        return np.zeros((len(SEXES), len(AGES)))
    note(
        f"The Japanese migrate as their cohorts changed in {implied.period}, naturalisations aside."
    )
    return implied.japanese_rate - naturalisation * implied.foreign_per_japanese


def _naturalisation(inputs: Inputs, chosen: International, base: Population) -> Array:
    if not base.by_nationality:
        return np.zeros((len(SEXES), len(AGES)))
    if "naturalisation" in inputs:
        return _by_age(inputs["naturalisation"], "naturalisation_rate", chosen)
    register = inputs.get("register_flows")
    counts = _in_use(
        observed.net_of(
            register, "foreign", base.regions, ["naturalisations"], ["nationality_losses"]
        ),
        chosen,
    )
    if not counts:
        note("With no rates or register to tell, nobody is naturalised.")
        return np.zeros((len(SEXES), len(AGES)))
    stocks = observed.by_year(
        inputs.get("register_ages"), "population", "foreign", {"region": base.regions}
    )
    in_base = base.counts[FOREIGN]
    exposure = (
        sum(stocks.get(y, in_base).sum() + stocks.get(y + 1, in_base).sum() for y in counts) / 2
    )
    rate = sum(each.sum() for each in counts.values()) / exposure
    note(f"Naturalisation is one rate at all ages, from the register: {rate:.3%} a year.")
    return np.full((len(SEXES), len(AGES)), rate)


def _placement(inputs: Inputs, chosen: International, base: Population) -> list[float]:
    """Each region's share of the inflow."""
    if chosen.placement == "register" and (flows := _register_inflow(inputs, chosen, base)):
        weights = np.sum(list(flows.values()), axis=0)
        if weights.sum() <= 0:
            raise InputError(
                f"The register's net inflow in {list(flows)} is not positive, so it cannot say"
                " where foreigners settle. Change international.observed_years or .placement."
            )
        if (weights < 0).any():
            note("Regions that lost foreigners to other countries get no share of the inflow.")
    elif (
        chosen.placement != "population" and (found := _foreign_residents(inputs, base)) is not None
    ):
        weights = found
        note("The inflow settles where foreigners live.")
    else:
        weights = base.counts.sum(axis=(0, 1, 2))
        note("The inflow settles in proportion to the population.")
    weights = np.maximum(weights, 0)
    return ratio(weights, weights.sum()).tolist()


def _foreign_residents(inputs: Inputs, base: Population) -> Array | None:
    if base.by_nationality:
        return base.counts[FOREIGN].sum(axis=(0, 1))
    japanese = observed.by_year(
        inputs.get("history"), "population", "japanese", {"region": base.regions}
    )
    return base.counts.sum(axis=(0, 1, 2)) - japanese[base.year] if base.year in japanese else None

"""The tables of the stable population, of reproduction and of zero growth."""

import numpy as np

from suikei.analysis import zero_growth
from suikei.analysis.findings.collection import (
    Findings,
    by_measure,
    by_origin_and_destination,
    by_region,
    labelled,
)
from suikei.analysis.intrinsic_rates import intrinsic_events
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable, MultiregionalRates
from suikei.analysis.stable import NoLimitError, Stable
from suikei.arrays import Array, ratio
from suikei.language import _
from suikei.tables.geography import NATION

_WOMEN = {"total": _("all women"), "japanese": _("Japanese women"), "foreign": _("foreign women")}
_SLOW_DAMPING = 0.98  # a half-life of 34 generations


def add(
    findings: Findings,
    nationality: str,
    tables: dict[str, LifeTable],
    leslies: dict[str, Leslie],
    horizon: int,
    suffix: str,
) -> None:
    """The stable population that one nationality's rates lead to, and the way there."""
    rates, leslie, stable = tables["female"].rates, leslies["female"], Stable(leslies["female"])
    regions, group = [NATION, *rates.regions], (nationality, "female")
    people = {"female": stable.equivalent(rates.population)}
    events = intrinsic_events(tables["female"], stable, people["female"])
    if "male" in tables:  # born at the sex ratio of today's youngest
        boys_per_girl = tables["male"].rates.population[0].sum() / rates.population[0].sum()
        people["male"] = leslies["male"].born_of(
            events.births * boys_per_girl, stable.growth_factor
        )
    women = _with_whole(people["female"].sum(axis=0))
    if empty := ", ".join(np.array(regions)[women == 0]):
        text = _(
            "The stable population has nobody in regions {regions}, which get no migrants from the"
            " fastest-growing regions. They have no intrinsic rates.",
            regions=empty,
        )
        remark(findings, nationality, text)
    intrinsic = {
        name: ratio(_with_whole(count), women, np.nan) for name, count in events.by_region().items()
    }
    measures = {
        "growth_factor": np.full(len(regions), stable.growth_factor),
        "growth_rate": np.full(len(regions), stable.growth_rate),
        "stable_equivalent": _with_whole(np.sum(list(people.values()), axis=(0, 1))),
        "stable_equivalent_women": women,
        "stable_equivalent_births": _with_whole(events.births),
        **{f"intrinsic_{name}_rate": rate for name, rate in intrinsic.items()},
        **_zero_growth(findings, nationality, rates, leslie),
        **_today_and_at_horizon(rates, leslie, horizon),
    }
    _remark_if_slow(findings, nationality, stable)
    for name, values in measures.items():
        known = np.isfinite(values)
        findings.summarise(name + suffix, np.array(regions)[known], values[known])
    findings.add("stable", group, labelled("region", regions), by_measure(measures))
    if not suffix:
        _add_by_age(findings, nationality, rates, stable, people, horizon)
        moves = by_region(rates.regions, events.moves.T)
        findings.add("stable_moves", group, labelled("region", rates.regions), moves)


def _today_and_at_horizon(
    rates: MultiregionalRates, leslie: Leslie, horizon: int
) -> dict[str, Array]:
    """The crude birth rate of (I.5.2); and as in table 4(b), r in the projection's last step."""
    born, women = (rates.fertility * rates.population).sum(axis=0), rates.population.sum(axis=0)
    path = leslie.project(rates.population, horizon // rates.step)
    before, last = _with_whole(path[-2:].sum(axis=1))
    with np.errstate(divide="ignore"):
        growth = np.log(ratio(last, before, np.nan)) / rates.step
    return {
        "crude_birth_rate": ratio(_with_whole(born), _with_whole(women), np.nan),
        "growth_rate_at_horizon": growth,
    }


def remark(findings: Findings, nationality: str, text: str) -> None:
    findings.remark("stable", _("For {women}: {text}", women=_WOMEN[nationality], text=text))


def _remark_if_slow(findings: Findings, nationality: str, stable: Stable) -> None:
    if stable.damping > _SLOW_DAMPING:
        text = _(
            "So few move between some regions that the stable or stationary population would take"
            " thousands of years to reach."
        )
        remark(findings, nationality, text)


def _zero_growth(
    findings: Findings, nationality: str, rates: MultiregionalRates, leslie: Leslie
) -> dict[str, Array]:
    """A figure that has no solution is NaN, with a remark."""
    nothing = np.full(1 + len(rates.regions), np.nan)

    def momentum(factors: Array | float) -> Array:
        stationary = zero_growth.stationary(leslie, factors)
        _remark_if_slow(findings, nationality, stationary)
        try:
            return zero_growth.momentum(stationary, rates.population)
        except NoLimitError as error:
            remark(findings, nationality, error.args[0])
            return nothing

    factor = zero_growth.proportional_factor(leslie)
    measures = {
        "net_reproduction_rate": np.r_[1 / factor, leslie.net_reproduction.sum(axis=0)],
        "proportional_factor": np.full_like(nothing, factor),
        "momentum_proportional": momentum(factor),
        "replacement_factor": nothing,
        "momentum_replacement": nothing,
    }
    if (factors := zero_growth.replacement_factors(leslie)) is None:
        text = _(
            "Cohort replacement has no solution, as happens where a region has no births. Its"
            " factors and its momentum are left empty."
        )
        remark(findings, nationality, text)
        return measures
    measures["replacement_factor"] = np.r_[np.nan, factors]
    if negative := ", ".join(np.array(rates.regions)[factors < 0]):
        text = _(
            "Cohort replacement needs a negative factor in regions {regions}, so its momentum is"
            " left empty.",
            regions=negative,
        )
        remark(findings, nationality, text)
    else:
        measures["momentum_replacement"] = momentum(factors)
    return measures


def _add_by_age(
    findings: Findings,
    nationality: str,
    rates: MultiregionalRates,
    stable: Stable,
    people: dict[str, Array],
    horizon: int,
) -> None:
    """In 5-year groups. `people` is the stable equivalent, by sex."""
    leslie, regions, group = stable.leslie, rates.regions, (nationality, "female")
    starts = [i for i, age in enumerate(rates.ages) if age % 5 == 0]
    ages = labelled("age", (rates.ages[i] for i in starts))
    for name, sex, counts in (
        ("present", "female", rates.population),
        ("constant_rates", "female", leslie.project(rates.population, horizon // rates.step)[-1]),
        *(("stable_population", sex, counts) for sex, counts in people.items()),
    ):
        grouped = _with_whole(np.add.reduceat(counts, starts))
        columns = by_region([NATION, *regions], np.vstack([grouped, grouped.sum(axis=0)]))
        findings.add(name, (nationality, sex), [*ages, ("label", "all_ages")], columns)
    values, births = stable.reproductive_values(rates.population)[starts], leslie.births[starts]
    findings.add("reproductive_values", group, ages, by_region(regions, values))
    findings.add("birth_matrices", group, ages, by_origin_and_destination(regions, births))
    daughters = by_region(regions, leslie.net_reproduction.T)
    findings.add("net_reproduction", group, labelled("region", regions), daughters)


def _with_whole(values: Array) -> Array:
    return np.concatenate([values.sum(axis=-1, keepdims=True), values], axis=-1)

"""A finished projection against what Japan has observed."""

import pandas as pd

from suikei.arrays import ratio
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _
from suikei.methods.axes import AGE, FEMALE, FOREIGN, MALE, NATIONALITY, SEX
from suikei.runs.observed_series import beside_observed
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import Provenance

_CURE = _("Check the assumptions in assumptions.xlsx.")
_NATION = Range(
    "growth", _("the nation's growth in a year"), (-0.02, 0.01), (-0.1, 0.05), _CURE, "+.1%"
)
_REGION = Range("growth", _("the growth in a year"), (-0.035, 0.02), (-0.25, 0.15), _CURE, "+.1%")
_FOREIGN = Range(
    "foreign_share", _("foreigners' share of the nation"), (0, 0.25), ANY, _CURE, ".0%"
)
_MEN = Range("sex_ratio", _("the number of men per 100 women"), (80, 115), ANY, _CURE, ".0f")
_UPDATE = Range(
    "large_update",
    _("a year's correction to the observed population"),
    (-0.01, 0.01),
    (-0.1, 0.1),
    _("Check the estimates and the register."),
    "+.1%",
)
_OBSERVED = _("Set observed.rates to true, unless this is meant as a replay.")
_FAR = {
    "population": (_("the population's gap to what was observed"), 0.01),
    "births": (_("the gap of births to those observed"), 0.05),
    "deaths": (_("the gap of deaths to those observed"), 0.05),
}


def check_results(population: Cube, judge: Judge) -> None:
    """Growth, foreigners' share, and the last year's sex ratio."""
    people, (years, regions) = (
        population["population"],
        (population.axes[k] for k in ("year", "region")),
    )
    totals, source = people.sum(axis=(NATIONALITY, SEX, AGE)), _("the projection")
    for limits, counts, codes in (
        (_NATION, totals.sum(axis=1, keepdims=True), [NATION]),
        (_REGION, totals, regions),
    ):
        growth = ratio(counts[1:], counts[:-1], 1) ** (1 / (years[1] - years[0])) - 1
        judge(limits, source, growth, year=years[1:], region=codes)
    if len(population.axes["nationality"]) > 1:
        judge(
            _FOREIGN,
            source,
            people[:, FOREIGN].sum(axis=(1, 2, 3)) / totals.sum(axis=1),
            year=years,
        )
    by_sex = people[-1].sum(axis=(0, AGE))
    judge(
        _MEN, source, 100 * ratio(by_sex[MALE], by_sex[FEMALE], 1), year=years[-1:], region=regions
    )


def check_update(components: Cube, judge: Judge) -> None:
    """How far the updated years were corrected, to end where the statistics say."""
    updated_to = Provenance.of(components).updated_to or 0
    years = [year for year in components.axes["year"] if year <= updated_to]
    change, end = (
        components[name][: len(years)].sum(axis=(1, 2, 3)) for name in ("adjustment", "end")
    )
    judge(
        _UPDATE, _("the update"), ratio(change, end), year=years, region=components.axes["region"]
    )


def check_adjustment(size: pd.DataFrame, most: float, judge: Judge) -> None:
    """Warn where the adjustment changes a population by over `most` per cent."""
    gaps = size.pivot(index="year", columns="region", values="gap_percent")
    cure = _("That is large: the regions' assumptions and the control disagree.")
    limits = Range(
        "large_adjustment", _("the change, in per cent,"), (-most, most), ANY, cure, "+.2f"
    )
    judge(limits, _("the adjustment"), gaps.to_numpy(), year=list(gaps.index), region=list(gaps))


def check_against_observed(indicators: pd.DataFrame, observed: pd.DataFrame, judge: Judge) -> None:
    for (measure, *__), both in beside_observed(indicators, observed).items():
        if measure in _FAR:
            what, most = _FAR[measure]
            limits = Range("far_from_observed", what, (-most, most), ANY, _OBSERVED, "+.1%")
            judge(
                limits,
                _("the projection"),
                both["assumed"] / both["observed"] - 1,
                year=list(both.index),
            )

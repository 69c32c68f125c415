"""The base census against the other tables that count the same people."""

from collections.abc import Iterator

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.base.margins import choose_margins
from suikei.checks.ranges import Judge, Range
from suikei.language import _
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, nation
from suikei.tables.geography import NATION
from suikei.tables.tidy import SEXES, Inputs, source_of

_FEWEST = 20_000  # people, below whom rounding to thousands is too coarse
_CURE = _("Both count the same people: check each one's codes, sexes, ages and unit.")
_TOTAL = Range(
    "census_tables",
    _("the allotted total's gap to the census"),
    (-0.0015, 0.0015),
    (-0.01, 0.01),
    _CURE,
    "+.2%",
)
_BY_AGE = Range(
    "census_tables",
    _("the allotted count over the census's count of known age"),
    (0.97, np.inf),
    (0.8, np.inf),
    _CURE,
)
_FOREIGNERS = Range(
    "census_tables",
    _("the number of known foreigners over that of all who are not known to be Japanese"),
    (0.1, 1.001),
    (0, 1.1),
    _CURE,
    ".3f",
)


def check_same_census(inputs: Inputs, census: Census, source: str, judge: Judge) -> None:
    allotted = f"{source}; {', '.join(allotted_tables(inputs, census))}"
    everyone = census.known + census.unknown * shares(census.known, AGE)
    for margin in choose_margins(inputs, census):
        groups, counts = margin.everyone.groups, margin.everyone.counts
        regions = census.regions if margin.has_regions else [NATION]
        sexes = SEXES if len(counts) > 1 else ["both sexes"]
        totals = counts.sum(axis=AGE, keepdims=True)
        gap = totals - _like(everyone.sum(axis=AGE, keepdims=True), totals)
        gap[np.abs(gap) < 4 * margin.rounding_error * len(groups) ** 0.5] = 0
        judge(_TOTAL, allotted, ratio(gap, totals - gap), sex=sexes, region=regions)
        if margin.has_ages:
            known = _like(regroup(census.known, census.ages, groups), counts)
            over = np.where(known > _FEWEST, ratio(counts, known), 1)
            judge(_BY_AGE, allotted, over, sex=sexes, age=groups, region=regions)
    if census.foreigners is not None and census.japanese is not None:
        others = everyone.sum(axis=(0, 1)) - census.japanese.sum(axis=(0, 1))
        both = f"{source}; {source_of(inputs['census_nationality'])}"
        judge(_FOREIGNERS, both, ratio(census.foreigners, others, 1), region=census.regions)


def _like(counts: Array, margin: Array) -> Array:
    """(sex, age, region), summed over the sexes or the regions where the margin is."""
    counts = counts if len(margin) > 1 else counts.sum(axis=0, keepdims=True)
    return counts if margin.shape[-1] > 1 else nation(counts)


def allotted_tables(inputs: Inputs, census: Census) -> Iterator[str]:
    """The files that give the census with its unknowns allotted."""
    imputed = observed.rows(inputs.get("census_imputed"), "population", year=census.year)
    if imputed.empty:
        yield from (source_of(inputs[role]) for role in inputs if role.startswith("margin_"))
    else:
        yield source_of(imputed)

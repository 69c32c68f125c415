"""The base, with its unknowns allotted, against its margins and other counts of foreigners."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions import observed, stocks
from suikei.assumptions.base.allotment import allot
from suikei.assumptions.base.census import Census, with_nationality
from suikei.assumptions.base.margins import Margin, choose_margins
from suikei.checks.ranges import ANY, Judge, Range
from suikei.checks.same_census import allotted_tables
from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import FOREIGN
from suikei.tables.geography import NATION
from suikei.tables.tidy import SEXES, Inputs, source_of

_CURE = _(
    "Check that inputs.census_nationality holds those counted as foreign, not the total less the "
    "Japanese, and that the tables are of the same census."
)
_KNOWN = Range(
    "census_tables",
    _("the number of known foreigners over the imputed number"),
    (0, 1.001),
    (0, 1.001),
    _CURE,
    ".3f",
)
_EVERYONE = Range(
    "census_tables",
    _("the base's people over those of the margin"),
    (0.99, 1.01),
    (0.9, 1.1),
    _("Both count the same people: check each one's codes, sexes, ages and unit."),
    ".3f",
)
_FOREIGNERS = _EVERYONE._replace(what=_("the base's foreigners over those of the margin"))
# In 2020 prefectures had 0.86 to 1.06 of the register's foreigners. Up to 2025 their numbers grew
# by 4% to 15% a year.
_SAME_YEAR, _YEARLY_GROWTH = np.array([0.7, 1.25]), np.array([0.93, 1.15])
_FEWEST = 100  # people, below whom a gap is chance


def check_base(inputs: Inputs, census: Census, source: str, judge: Judge) -> None:
    margins, allotted = choose_margins(inputs, census), ", ".join(allotted_tables(inputs, census))
    for margin in margins:
        if margin.japanese and census.foreigners is not None:
            both = f"{source_of(inputs['census_nationality'])}; {allotted}"
            known = census.foreigners if margin.has_regions else census.foreigners.sum()
            imputed = (margin.everyone.counts - margin.japanese.counts).sum(axis=(0, 1))
            slack = _slack(margin) * margin.everyone.counts[..., 0].size ** 0.5
            over = np.where(known > imputed + slack, ratio(known, imputed, np.inf), 1)
            judge(_KNOWN, both, over, region=_regions(margin, census))
    if judge.faults:
        return
    counts = allot(inputs, census).counts
    for margin in margins:
        _meets(margin, counts, census, f"{source}; {allotted}", judge)
    if census.japanese is not None:
        for year, date, other, then in _other_counts_of_foreigners(inputs, census):
            growth = np.sort(_YEARLY_GROWTH ** (census.year - date))
            low, high = _SAME_YEAR * growth
            what = _("the base's foreigners over those of {year}", year=year)
            limits = Range("census_foreigners", what, (low, high), ANY, _CURE)
            over = np.where(then > _FEWEST, ratio(counts[FOREIGN].sum(axis=(0, 1)), then), np.nan)
            both = "; ".join(dict.fromkeys(filter(None, [source, allotted, other])))
            judge(limits, both, over, region=census.regions)


def _meets(margin: Margin, counts: Array, census: Census, source: str, judge: Judge) -> None:
    sums = margin.everyone
    pairs = [(_EVERYONE, counts.sum(axis=0), sums.counts)]
    if margin.japanese and census.japanese is not None:
        pairs.append((_FOREIGNERS, counts[FOREIGN], sums.counts - margin.japanese.counts))
    axes: dict[str, Sequence[Any]] = {
        "sex": SEXES if len(sums.counts) > 1 else [],
        "age": sums.groups if margin.has_ages else [],
        "region": _regions(margin, census),
    }
    for limits, people, wanted in pairs:
        in_base = sums.of(people, census.ages)
        is_missed = np.abs(in_base - wanted) > max(_slack(margin), _FEWEST)
        over = np.where(is_missed, ratio(in_base, wanted, np.inf), 1)
        judge(limits, source, over, **{key: axis for key, axis in axes.items() if axis})


def _slack(margin: Margin) -> float:
    """How far rounding can move the difference of two of its figures."""
    return 4 * margin.rounding_error


def _regions(margin: Margin, census: Census) -> list[str]:
    return census.regions if margin.has_regions else [NATION]


def _other_counts_of_foreigners(
    inputs: Inputs, census: Census
) -> Iterator[tuple[int, float, str, Array]]:
    """The nearest register and the census before: year, date in years, file, count by region."""
    register = inputs.get("register_ages")
    series = observed.by_year(register, "population", "foreign", {"region": census.regions})
    if nearest := observed.latest(series, census.year):
        table = observed.rows(register, "population", year=nearest[0])
        date = stocks.years_from_october(table, "register_ages").mean()
        yield nearest[0], date, source_of(table), nearest[1]
    before = with_nationality(inputs, census.year - CENSUS_INTERVAL, census.regions)
    if before and before.japanese is not None:
        others = (before.known - before.japanese).sum(axis=(0, 1))
        yield before.year, before.year, source_of(inputs["census"]), others

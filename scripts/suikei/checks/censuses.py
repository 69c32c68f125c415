"""Censuses against each other, and against the register and the estimates."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed, stocks
from suikei.assumptions.base.census import Census
from suikei.assumptions.censuses import census_years, prefectures_in, pro_rata
from suikei.checks.base import check_base
from suikei.checks.ranges import Judge, Range, spikes
from suikei.checks.same_census import check_same_census
from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE, FEMALE, MALE, nation
from suikei.notes import warn
from suikei.tables.geography import PREFECTURES
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES, TOTAL, Inputs, source_of

_CURE = _("Check the codes, the unit and the year, or download the table again.")
_FEWEST = 300  # people, below whom a cell's ratios are chance
# Since 1980, prefectures have changed by -8% to +9% in five years.
_CHANGE = Range(
    "census_change",
    _("the change since the census before"),
    (-0.11, 0.11),
    (-0.16, 0.16),
    _CURE,
    "+.1%",
)
_COHORT = Range(
    "census_cohort", _("a cohort over itself at the census before"), (0.55, 1.7), (0.3, 2.5), _CURE
)
_CELL = Range(
    "census_cell",
    _("a region's share of one age over that of the ages beside it"),
    (0.7, 1.4),
    (0.4, 2.5),
    _("Correct the cell, or download the table again."),
)
_MEN = Range(
    "census_sexes",
    _("the ratio of men to women aged 75 and over"),
    (0.4, 0.9),
    (0.2, 1.1),
    _("Check that the sexes are not swapped."),
)
_FOREIGN = Range(
    "census_foreigners",
    _("the share who are not Japanese"),
    (0.0005, 0.12),
    (0, 0.4),
    _("Check the column of nationality."),
    ".2%",
)
_OPEN_GROUP = Range(
    "census_cell",
    _("the highest age group over the one below"),
    (0.3, np.inf),
    (0.3, np.inf),
    _("If it was cut short, download it with all ages."),
)
_AGAINST = {
    "history": ((-0.001, 0.001), (-0.01, 0.01)),
    "estimates": ((-0.015, 0.015), (-0.06, 0.06)),
    "register_ages": ((-0.05, 0.04), (-0.12, 0.12)),
}


def check_censuses(inputs: Inputs, census: Census, is_closed: bool, judge: Judge) -> None:
    tables = {
        year: inputs[role]
        for role in ("history", "census")
        if role in inputs
        for year in census_years(inputs[role])
    }
    source = source_of(inputs["census"] if census.year not in tables else tables[census.year])
    _completeness(census, source, is_closed, judge)
    _structure(census, source, judge)
    counted = {
        year: (table, *by_age)
        for year, table in tables.items()
        if set(census.regions) <= set(prefectures_in(observed.rows(table, "population", year=year)))
        and (by_age := pro_rata(table, year, TOTAL, census.regions))
    }
    for year in (year for year in counted if year - CENSUS_INTERVAL in counted and year > 1980):
        _since_the_one_before(
            year, counted[year - CENSUS_INTERVAL], counted[year], census.regions, judge
        )
    totals = (census.known.sum(axis=AGE) + census.unknown[:, 0]).sum(axis=0)
    for role, (usual, possible) in _AGAINST.items():
        if stock := stocks.in_october(inputs, role, census.year, TOTAL, census.regions):
            limits = Range(
                "census_against_series",
                _("the gap between them"),
                usual,
                possible,
                _("Check that each is the table that its input is for."),
                "+.1%",
            )
            both = f"{source}; {source_of(inputs[role])}"
            judge(
                limits,
                both,
                totals / stock.counts.sum(axis=(0, 1)) - 1,
                year=[census.year],
                region=census.regions,
            )
    if not judge.faults:  # or else the other tables would be blamed for the census's own fault
        check_same_census(inputs, census, source, judge)
    if not judge.faults:
        check_base(inputs, census, source, judge)


def _completeness(census: Census, source: str, is_closed: bool, judge: Judge) -> None:
    if len(census.regions) == 1 and not is_closed:
        judge.faults.append(
            _(
                "{source}: has one prefecture alone, which has nobody to trade migrants with. "
                "Give all 47, and publish the one that you need.",
                source=source,
            )
        )
    elif lacking := sorted(set(PREFECTURES) - set(census.regions)):
        warn(
            "not_all_prefectures",
            "{source}: lacks {count} of the 47 prefectures, the first being {region}. The "
            "rest are projected as if they were a country: on Japan's rates but not its "
            "counts, and with all of the foreign inflow that is assumed.",
            source=source,
            count=len(lacking),
            region=region_code(lacking[0]),
        )
    if census.year % CENSUS_INTERVAL:
        warn(
            "census_year",
            "{source}: is of {year}, which had no census. Check that it is the right table.",
            source=source,
            year=census.year,
        )


def _structure(census: Census, source: str, judge: Judge) -> None:
    known, ages, regions = census.known, census.ages, census.regions
    cells = np.where(
        nation(known) * shares(known.sum(axis=AGE, keepdims=True)) > _FEWEST,
        spikes(shares(known), AGE),
        1,
    )
    judge(_CELL, source, cells[:, :-1], sex=SEXES, age=ages[:-1], region=regions)
    old = known[:, np.array(ages) >= 75].sum(axis=AGE)
    judge(_MEN, source, ratio(old[MALE], old[FEMALE], np.nan), region=regions)
    if ages[-1] < 95:  # an open group below that holds more people than a year, or five, would
        top, below = known[:, -1].sum(), known[:, -2].sum()
        least = 1.2 if ages[1] == 1 else 0.85 if census.year >= 2015 and ages[-1] <= 85 else 0.3
        limits = _OPEN_GROUP._replace(usual=(least, np.inf), possible=(least, np.inf))
        judge(limits, source, top / below, age=ages[-1:])
    if census.japanese is not None:
        foreign = 1 - census.japanese.sum(axis=(0, 1)) / known.sum(axis=(0, 1))
        judge(_FOREIGN, source, foreign, region=regions)


Counted = tuple[pd.DataFrame, list[int], Array]


def _since_the_one_before(
    year: int, before: Counted, after: Counted, regions: list[str], judge: Judge
) -> None:
    source = "; ".join(dict.fromkeys(source_of(counted[0]) for counted in (before, after)))
    groups = [
        age for age in range(0, 80, CENSUS_INTERVAL) if age <= min(before[1][-1], after[1][-1])
    ]
    start, end = (regroup(counts, ages, groups) for __, ages, counts in (before, after))
    change = end.sum(axis=(0, 1)) / start.sum(axis=(0, 1)) - 1
    judge(_CHANGE, source, change, year=[year], region=regions)
    if np.abs(change).max() < _CHANGE.possible[1]:
        cohorts = np.where(start[:, :-2] > _FEWEST, ratio(end[:, 1:-1], start[:, :-2]), 1)
        judge(_COHORT, source, cohorts, year=[year], sex=SEXES, age=groups[1:-1], region=regions)

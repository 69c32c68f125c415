"""International migration as the nation's cohort change implies it, where nobody counted it by
age."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.censuses import census_years, of_nationalities, pro_rata
from suikei.assumptions.population import TOP_AGE, Population
from suikei.language import _
from suikei.methods import life_table, rogers_castro
from suikei.methods.age_groups import CENSUS_INTERVAL, cohort_steps, regroup
from suikei.methods.axes import FOREIGN, JAPANESE, aged, nation
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs

# Where nationality is not known, cohort change at these ages is taken for foreigners' arrival.
# At other ages it is mostly error in the censuses or the life table.
ARRIVAL_AGES = range(15, 45)

_AGES = np.arange(TOP_AGE + 1)
_GROUPS = list(range(0, 70, 5))  # beyond these, mortality drowns migration


class Implied(NamedTuple):
    """By (sex, single age), a year."""

    period: str
    inflow: Array
    japanese_rate: Array
    foreign_per_japanese: Array


def usual_ages() -> Array:
    """Rogers and Castro's standard schedule by single age, within the ages of arrival."""
    return rogers_castro.standard(_AGES + 0.0) * np.isin(_AGES, ARRIVAL_AGES)


def choose(inputs: Inputs, base: Population, mortality: Cube, year: int) -> Implied | None:
    """From the register of `year` if the base has nationality; or else from the censuses."""
    if base.by_nationality:
        return _in_register(inputs, base, mortality, year)
    return _in_censuses(inputs, base, mortality)


def _in_register(inputs: Inputs, base: Population, mortality: Cube, year: int) -> Implied | None:
    """From the stocks of `year` and five years before it."""
    if "register_ages" not in inputs:
        return None
    then, now = (
        of_nationalities(inputs["register_ages"], each, NATIONALITIES, base.regions)
        for each in (year - CENSUS_INTERVAL, year)
    )
    if then is None or now is None:
        return None
    start, end = nation(then.grouped(_GROUPS)), nation(now.grouped(_GROUPS))
    change = _yearly_change(start, end, mortality)
    people = regroup((start + end) / 2, _GROUPS, list(_AGES))[..., 0]
    counted = _GROUPS[-1] - CENSUS_INTERVAL > _AGES
    return Implied(
        _("the register, {first}-{last}", first=year - CENSUS_INTERVAL, last=year),
        change[FOREIGN],
        ratio(change[JAPANESE], people[JAPANESE]),
        ratio(people[FOREIGN], people[JAPANESE]) * counted,
    )


def _in_censuses(inputs: Inputs, base: Population, mortality: Cube) -> Implied | None:
    """From the base and the census before it, for everyone together."""
    before = base.year - CENSUS_INTERVAL
    if before not in census_years(inputs.get("history")):
        return None
    found = pro_rata(inputs["history"], before, TOTAL, base.regions)
    if found is None or min(found.groups[-1], base.ages[-1]) < _GROUPS[-1]:
        return None
    start, end = found.grouped(_GROUPS), regroup(base.counts[0], base.ages, _GROUPS)
    change = _yearly_change(nation(start), nation(end), mortality) * np.isin(_AGES, ARRIVAL_AGES)
    nothing = np.zeros_like(change)
    return Implied(
        _("the censuses, {first}-{last}", first=before, last=base.year), change, nothing, nothing
    )


def _yearly_change(start: Array, end: Array, mortality: Cube) -> Array:
    """(..., sex, single age): each cohort's change beyond deaths, put at the ages when people
    move."""
    qx = mortality.select(year=mortality.axes["year"][:1], region=[NATION])["qx"][0]
    survival = life_table.survival_ratios(qx, CENSUS_INTERVAL, len(_GROUPS))
    change = (end - aged(start) * survival)[..., 0]
    change[..., [0, -1]] = 0  # the newborn and the open group cannot tell
    weights = cohort_steps(list(_AGES), _GROUPS) * rogers_castro.standard(_AGES + 0.0)
    return change @ (weights / weights.sum(axis=1, keepdims=True)) / CENSUS_INTERVAL

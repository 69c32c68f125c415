"""The official margins of a census, in which its unknowns are already allotted."""

from typing import NamedTuple

import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.censuses import known_and_unknown
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.tables.regions import NATION
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, Inputs, labels, source_of

CENSUS_MONTH = 10
_ROUNDING_ERROR = 1000 / 12**0.5  # the standard deviation of a figure rounded to thousands


class Margin(NamedTuple):
    table: pd.DataFrame
    year: int
    census_total: float

    @property
    def rounding_error(self) -> float:
        return _ROUNDING_ERROR * bool((self.table["population"] % 1000 == 0).all())

    @property
    def has_nation(self) -> bool:
        return NATION in labels(self.table, "region")

    def by_age(self, nationality: str, ages: list[int]) -> tuple[list[int], Array]:
        """The nation's (sex, age group, 1), in the groups that it shares with the census."""
        table = observed.national(self.table, "population").assign(region=NATION)
        everyone, part = (
            known_and_unknown(table, self.year, label, [NATION]) for label in (TOTAL, nationality)
        )
        if everyone is None or part is None:
            raise InputError(f"{source_of(table)}: has no {nationality} population by age. Add it.")
        self._require_agreement(everyone[1].sum())
        groups = sorted(set(part[0]) & set(ages))
        return groups, regroup(part[1], part[0], groups)

    def by_region(self, regions: list[str]) -> Array:
        """(nationality, sex, 1, region)"""
        axes = {"sex": SEXES, "region": regions}
        counts = observed.by_nationality(self.table, "population", axes, NATIONALITIES)
        if counts is None:
            raise InputError(
                f"{source_of(self.table)}: does not tell Japanese from foreigners. Add them."
            )
        self._require_agreement(counts.sum())
        return counts[:, :, None]

    def _require_agreement(self, total: float) -> None:
        if abs(total - self.census_total) > 0.0005 * self.census_total + 10 * self.rounding_error:
            raise InputError(
                f"{source_of(self.table)}: adds up to {total:,.0f}, but the census to "
                f"{self.census_total:,.0f}. Give the margins of the same census, or leave this "
                "input out."
            )


def margin(inputs: Inputs, role: str, year: int, census_total: float) -> Margin | None:
    if role not in inputs:
        return None
    table = observed.rows(inputs[role], "population", year=year, month=CENSUS_MONTH)
    if table.empty:
        raise InputError(
            f"{source_of(inputs[role])}: has nothing for October {year}, the base. Give that "
            f"year's table, or set inputs.{role} to null."
        )
    return Margin(table, year, census_total)

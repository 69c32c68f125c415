"""Needs that the user gives as rates by sex and age, such as certification for long-term care."""

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.publish.districts.need_slips import check_need
from suikei.publish.districts.people import MEDIUM, People
from suikei.sources.metadata import IngestMetadata
from suikei.tables.tidy import TOTAL


def needs(table: pd.DataFrame, people: People) -> dict[str, Array]:
    """Each by date and district, with medium births."""
    source, found = IngestMetadata.of(table).source, {}
    for need, rows in table.groupby("need", sort=False):
        if people.sexes == [TOTAL] and set(rows["sex"]) != {TOTAL}:
            raise InputError(
                "{source}: {need} has rates by sex, but the register's ages are not by sex. Give "
                "one rate for both sexes.",
                source=source,
                need=need,
            )
        for_both = _by_age(rows[rows["sex"] == TOTAL], people.ages, source)
        rates = np.array(
            [_by_age(rows[rows["sex"] == s], people.ages, source) for s in people.sexes]
        )
        rates = np.where(rates > 0, rates, for_both)
        check_need(str(need), rates, people.ages, source)
        found[str(need)] = np.einsum("tsad,sa->td", people.counts[MEDIUM], rates)
    return found


def _by_age(rows: pd.DataFrame, ages: list[int], source: str) -> Array:
    """A rate holds from its age up to the next one's. Below the first there is no need."""
    rows = rows.sort_values("age")
    starts, rates = rows["age"].to_numpy(), np.array([0, *rows["rate"]])
    for age in starts[np.diff(rates) != 0]:
        if age not in ages:
            raise InputError(
                "{source}: the rate of {need} changes at age {age}, inside the register's age "
                "group that starts at {start}. Give one rate for that whole group.",
                source=source,
                need=rows["need"].iloc[0],
                age=age,
                start=max(start for start in ages if start < age),
            )
    return rates[np.searchsorted(starts, ages, side="right")]

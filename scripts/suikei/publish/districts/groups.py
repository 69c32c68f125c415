"""Groupings of districts, such as school districts. In each, every person is in one group."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, listed
from suikei.notes import note, warn
from suikei.publish import rounding
from suikei.publish.districts.group_slips import check_grouping
from suikei.publish.districts.people import People
from suikei.publish.labels import Words
from suikei.settings.schema import nearest
from suikei.sources.metadata import IngestMetadata
from suikei.tables.district_names import respelled
from suikei.tables.geography import REMAINDER
from suikei.tables.metadata import RegisterMetadata

_ROUNDED_SHARES = 0.0101  # three thirds may be typed as 0.33 each


class Grouping(NamedTuple):
    name: str
    groups: list[str]
    shares: Array  # (district, group); a district's add up to 1
    has_rest: bool = False  # the last group is only what the others leave

    def in_persons(self, values: Array) -> Array:
        """From (..., part, district) to (..., part, group), rounded. The town is the same in every
        grouping, and its groups add up to it."""
        town = rounding.across(values.sum(axis=-1))
        return rounding.split(town, values @ self.shares).astype(float)


def whole_town(people: People, name: str) -> Grouping:
    return Grouping(name, [name], np.ones((len(people.districts), 1)))


def of_districts(people: People, smallest: int, words: Words) -> Grouping:
    """Each district by itself, but the small ones together. Were those together still small, their
    row would give them away, so the next smallest join them."""
    sizes = dict(zip(people.districts, people.totals[people.base], strict=True))
    pooled: dict[str, float] = {}
    for name in sorted((name for name in sizes if name != REMAINDER), key=sizes.__getitem__):
        if sizes[name] < smallest or 0 < sum(pooled.values()) < smallest:
            pooled[name] = sizes[name]
    rows = [name for name in sizes if name not in pooled]
    pool = words("town_small_districts", count=len(pooled))
    shares = [[name == row for row in rows] + [name in pooled] * bool(pooled) for name in sizes]
    return Grouping(words("town_district"), rows + [pool] * bool(pooled), np.array(shares, float))


def groupings(
    table: pd.DataFrame | None,
    register: RegisterMetadata,
    people: People,
    words: Words,
    former: list[str],
) -> list[Grouping]:
    """The user's, and the larger areas that the register itself gives. The latest register lacks
    the `former` districts."""
    found = []
    if table is not None and not table.empty:
        table = respelled(table, [*former, *people.districts, REMAINDER])
        _check_names(table, people.districts, former, IngestMetadata.of(table).source)
        found = [*_of_table(table, register, people, words)]
    areas = {name: register.areas[name] for name in people.districts if name in register.areas}
    if len(set(areas.values())) > 1:
        rows = pd.DataFrame({"district": [*areas], "group": [*areas.values()], "share": 1.0})
        is_taken = words("town_larger_area") in [each.name for each in found]
        found.append(
            _of_rows(
                words("town_own_area" if is_taken else "town_larger_area"), rows, people, words
            )
        )
    return found


def _of_table(
    table: pd.DataFrame, register: RegisterMetadata, people: People, words: Words
) -> Iterator[Grouping]:
    source = IngestMetadata.of(table).source
    _check_shares(table, source)
    table = table[table["district"].isin(people.districts)]  # there may be no remainder
    neighbours = register.counted_in.get(people.dates[people.base].isoformat(), {})
    for name in (name for name in table["district"].unique() if name in neighbours):
        note(
            "{district} is counted in {neighbour}, and so goes with that district's groups.",
            district=name,
            neighbour=neighbours[name],
        )
    for name, rows in table.groupby("grouping", sort=False):
        grouped = {*rows["district"], *neighbours, REMAINDER}
        sizes = zip(people.districts, people.totals.max(axis=0), strict=True)
        if left := [district for district, size in sizes if size and district not in grouped]:
            warn(
                "district_without_group",
                "{source}: {grouping} has no group for {districts}. Their people are shown as in "
                "no group. Give each its group.",
                source=source,
                grouping=name,
                districts=listed(left),
            )
        check_grouping(rows, people.districts, source)
        yield _of_rows(str(name), rows, people, words)


def _check_names(table: pd.DataFrame, known: list[str], former: list[str], source: str) -> None:
    faults = [
        _(
            "The latest register lacks {district}, which an earlier one has and {source} lists. "
            "If its rows were lost, restore them in the register. Only if it was renamed or "
            "merged, correct its row in {source}.",
            source=source,
            district=name,
        )
        if name in former
        else _(
            "{source}: `{district}` is not a district of the latest register. Write it as there, "
            "or delete its row. {nearest}",
            source=source,
            district=name,
            nearest=nearest(name, known),
        )
        for name in table["district"].unique()
        if name not in (*known, REMAINDER)
    ]
    if faults:
        raise InputError("\n".join(faults))


def _check_shares(table: pd.DataFrame, source: str) -> None:
    sums = table.groupby(["grouping", "district"], sort=False, as_index=False)[["share"]].sum()
    faults = [
        _(
            "{source}: in {grouping}, the shares of {district} add up to {total:g}. Give it a row "
            "for each of its groups, with shares that add up to 1.",
            source=source,
            grouping=grouping,
            district=district,
            total=total,
        )
        for grouping, district, total in sums.itertuples(index=False)
        if abs(total - 1) > _ROUNDED_SHARES
    ]
    if faults:
        raise InputError("\n".join(faults))


def _of_rows(name: str, rows: pd.DataFrame, people: People, words: Words) -> Grouping:
    groups = [*rows["group"].unique()]
    shares = np.zeros((len(people.districts), len(groups) + 1))
    for district, group, share in rows[["district", "group", "share"]].itertuples(index=False):
        shares[people.districts.index(district), groups.index(group)] += share
    shares[:, -1] = ~shares.any(axis=1)
    shares /= shares.sum(axis=1, keepdims=True)
    if (people.totals @ shares[:, -1]).any():
        return Grouping(name, [*groups, words("town_no_group")], shares, has_rest=True)
    return Grouping(name, groups, shares[:, :-1])

"""Slips of Excel in a column of groups. The 丁目 of one 町 mostly share a group."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from suikei.language import listed
from suikei.notes import warn
from suikei.tables.district_names import counting_runs, key_of

_FEWEST = 4  # changes of group within a 町, and rows that count up across several
_AS_OFTEN = 0.6  # within a 町 as between two. By chance it is 1, and in registers' own areas 0.


def check_grouping(rows: pd.DataFrame, districts: list[str], source: str) -> None:
    """`rows` are one grouping's, in the table's order, and `districts` are in the register's."""
    grouping = rows["grouping"].iloc[0]
    main = rows.groupby("district", sort=False)["share"].idxmax()
    names, groups = [*main.index], [*rows["group"][main]]
    dragged = [
        run
        for run in counting_runs(groups)
        if key_of(names[run[0]]) not in key_of(groups[run[0]])  # as 本町1丁目自治会
        and (len(run) >= _FEWEST or len({_stem(names[i]) for i in run}) == 1)
    ]
    if dragged:
        warn(
            "dragged_names",
            "{source}: in {grouping}, the groups count up from row to row, as when a cell is "
            "dragged in Excel: {rows}. If they are one, copy the cell instead.",
            source=source,
            grouping=grouping,
            rows=listed(f"{names[i]} → {groups[i]}" for i in dragged[0][:_FEWEST]),
        )
        return
    parted, often = _parted(names, groups)
    # A template lists the register's order, so putting the names back undoes a sort of them alone.
    __, unsorted = _parted([name for name in districts if name in main.index], groups)
    is_fine = 2 * len(set(groups)) > len(groups)  # such groups part any 町
    if len(parted) >= _FEWEST and not is_fine and often > min(_AS_OFTEN, 3 * unsorted + 0.15):
        warn(
            "groups_misaligned",
            "{source}: {grouping} parts the districts of one name unusually often, as {rows}. "
            "Unless that is so, a column was sorted or shifted alone: check each district's group.",
            source=source,
            grouping=grouping,
            rows=listed(f"{names[i]} → {groups[i]}" for at in parted[:2] for i in (at, at + 1)),
        )


def _stem(name: str) -> str:
    return re.sub(r"(?<=\D)\d+丁目", "", key_of(name))


def _parted(names: list[str], groups: list[str]) -> tuple[list[int], float]:
    """The rows after which the group changes within a 町, and how often that is beside its changes
    between two."""
    is_within = np.array([one == other for one, other in pairwise(map(_stem, names))], bool)
    changes = np.array([one != other for one, other in pairwise(groups)], bool)
    if is_within.all() or not is_within.any():
        return [], 0
    between = max(changes[~is_within].mean(), 1e-9)
    return np.flatnonzero(changes & is_within).tolist(), changes[is_within].mean() / between

"""Which of a table's age groups make one unbroken run, and whether it reaches the oldest."""

import numpy as np
import pandas as pd

from suikei.language import _
from suikei.sources import words
from suikei.sources.cells import BARE
from suikei.sources.diagnostics import first_few
from suikei.sources.groups import describe, first_of_years, groups_of, keys_in
from suikei.sources.layout import Layout
from suikei.tables.tidy import KEYS


def finest(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Each year's finest unbroken run of age groups, by their first age. Others repeat them."""
    outer = keys_in(cells, *KEYS[2:])
    keep, block = np.ones(len(cells), dtype=bool), groups_of(cells, outer)
    age, has_value = cells["age"].to_numpy(), cells["value"].notna().to_numpy()
    is_compiled = layout.publication.is_compiled
    for rows in pd.Series(block).groupby(block).indices.values():
        groups = np.unique(age[rows][has_value[rows]] if is_compiled else age[rows])
        run, gap = _run_of(groups[groups >= 0].tolist())
        if gap is not None and is_compiled:
            run = []  # that year's ages were published only in part
        elif gap is not None:
            cell = cells.iloc[rows[0]]
            cause = _(
                "{cell}: the age group from {age} is missing.", cell=describe(cell, outer), age=gap
            )
            layout.diagnostics.oddity(layout.sheet.place(), cell.get("year"), cause, _("Add it."))
        keep[rows] = (age[rows] < 0) | np.isin(age[rows], run)
    if not is_compiled:
        _tell_of_lower_open_groups(cells, ~keep & (age % 1000 == words.OPEN), layout)
    if (dropped := np.unique(age[~keep & has_value])).size:
        layout.diagnostics.leave_out(
            layout.sheet.place(),
            _(
                "These age groups overlap finer ones, and are left out: {groups}.",
                groups=first_few(map(_name, dropped)),
            ),
            is_expected=not layout.is_tidy,
        )
    return cells[keep].assign(age=np.where(age < 0, age, age // 1000)[keep])


def _tell_of_lower_open_groups(cells: pd.DataFrame, is_lower: np.ndarray, layout: Layout) -> None:
    """Where such a group is an area's highest, it repeats nothing, and others' ages go on."""
    if not is_lower.any():
        return
    keys = keys_in(cells, "age")
    highest = cells["age"].groupby(groups_of(cells, keys)).transform("max")
    for __, cell in first_of_years(cells[is_lower & (cells["age"] == highest)], 1).iterrows():
        cause = _(
            "{cell}: the highest age group is {age} and over, while other rows' ages go on.",
            cell=describe(cell, keys),
            age=cell["age"] // 1000,
        )
        cure = _("Add up the others' ages from there, so that all have the same groups.")
        layout.diagnostics.oddity(layout.sheet.place(cell["row"]), cell.get("year"), cause, cure)


def last_age(cells: pd.DataFrame, layout: Layout) -> int | None:
    """Where a population's ages stop, if its highest group is said to be closed.

    In a tidy table a single highest age stands for all above it. A publisher would say so.
    """
    groups = np.unique(cells["age"][cells["measure"] == "population"])
    if not groups.size or groups[-1] < 0 or (groups[groups >= 0] % 1000 == words.OPEN).any():
        return None
    first, last = divmod(int(groups[-1]), 1000)
    if last != BARE:
        return last
    is_single = groups.size > 1 and groups[-2] // 1000 == first - 1
    return first if is_single and first < 85 and not layout.is_tidy else None


def wide_from(cells: pd.DataFrame) -> int | None:
    """The first age of the highest group, if that is said to be open or wider than five years."""
    groups = np.unique(cells["age"])
    highest = groups[(groups >= 0) & (groups // 1000 == groups[-1] // 1000)]
    first, lasts = int(groups[-1]) // 1000, highest % 1000
    return first if highest.size and ((lasts != BARE) & (lasts >= first + 5)).all() else None


def _name(group: int) -> str:
    first, last = divmod(int(group), 1000)
    return {BARE: f"{first}", words.OPEN: f"{first}+"}.get(last, f"{first}-{last}")


def _run_of(groups: list[int]) -> tuple[list[int], int | None]:
    """The narrowest group at each age in turn; and the age at which the run breaks, if it does."""
    firsts = sorted({group // 1000 for group in groups})
    is_single = len(firsts) < 2 or firsts[1] - firsts[0] == 1
    run, age = [], firsts[0] if firsts else 0
    while starting := [group for group in groups if group // 1000 == age]:
        run.append(min(starting, key=lambda group: 0 if group % 1000 == BARE else group))
        following = next((first for first in firsts if first > age), None)
        if run[-1] % 1000 != BARE:
            age = run[-1] % 1000 + 1
        elif following is None:
            age = words.OPEN
        else:  # single ages may go on in five-year groups, as 0, 1, 5, 10 do
            age = age + 1 if is_single and age > 1 and following - age != 5 else following
    return run, age if firsts and firsts[-1] >= age else None

"""Figures that a table lacks: lost rows, and cells without a number."""

from itertools import product
from math import prod

import numpy as np
import pandas as pd

from suikei.language import _
from suikei.sources import numbers
from suikei.sources.diagnostics import MOST_SHOWN, first_few
from suikei.sources.groups import describe, first_of_years, groups_of, is_first, keys_in
from suikei.sources.layout import Layout
from suikei.tables.tidy import NO_AGE


def without_doubles(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """A figure that is given twice is a fault. Its first is kept, to go on checking."""
    keys = keys_in(cells)
    is_single = is_first(groups_of(cells, keys))
    if is_single.all():
        return cells
    for __, cell in cells[~is_single].drop_duplicates("row")[: 2 * MOST_SHOWN].iterrows():
        layout.diagnostics.fault(
            layout.sheet.place(cell["row"]),
            "{cell}: is given more than once. Keep one row.",
            cell=describe(cell, keys),
        )
    return cells[is_single]


def require_every_row(cells: pd.DataFrame, layout: Layout) -> None:
    """Within a year, every combination of nationality, region, sex and age must have a row."""
    inner = [key for key in ("nationality", "region", "origin", "sex", "age") if key in cells]
    if not inner or layout.publication.is_compiled or ("origin" in cells and layout.is_tidy):
        return
    if layout.is_tidy and cells["measure"].nunique() > 1:
        cells = cells[cells["kind"] != numbers.BLANK]
    if layout.is_tidy and "age" in cells:
        cells = cells[(cells["age"] >= 0) | (cells["age"] == NO_AGE)]
    outer = keys_in(cells, *inner)
    cells = cells.assign(has_age=cells["age"] != NO_AGE if "age" in cells else False)
    block = groups_of(cells, [*outer, "has_age"])
    labels = [
        np.bincount(block[is_first(pd.factorize(groups_of(cells, [key]) * len(cells) + block)[0])])
        for key in inner
    ]
    is_short = np.bincount(block) < np.prod(labels, axis=0, dtype=float)
    for number in first_of_years(cells.assign(block=block)[is_first(block)][is_short], 3)["block"]:
        part = cells[block == number]
        present = set(zip(*(part[key] for key in inner), strict=True))
        axes = [part[key].unique().tolist() for key in inner]
        first = next(row for row in product(*axes) if row not in present)
        cell = {**part.iloc[0], **dict(zip(inner, first, strict=True))}
        cause = _(
            "the row for {cell} is missing, or the file is cut short (rows missing: {count:,}).",
            cell=describe(cell, outer + inner),
            count=prod(map(len, axes)) - len(part),
        )
        cure = _("Add it, or download the table again.")
        layout.diagnostics.oddity(layout.sheet.place(), cell.get("year"), cause, cure)


def without_empty(cells: pd.DataFrame, layout: Layout, must_be_whole: bool) -> pd.DataFrame:
    """Cells without a number are left out, and told of. Suppressed ones stay, empty."""
    is_empty = cells["value"].isna()
    if not is_empty.any():
        return cells
    sheet, diagnostics = layout.sheet, layout.diagnostics
    lost = cells[is_empty & (cells["kind"] != numbers.ACCOUNTED)]
    if must_be_whole and not layout.publication.is_compiled:
        _refuse_lost_people(cells, layout)
    is_expected = layout.publication.is_compiled or layout.publication.withholds
    # In a table of several measures, most rows have only some of them.
    is_bare = ~lost["row"].isin(cells["row"][~is_empty]) | (lost["kind"] == numbers.SUPPRESSED)
    is_bare |= cells["measure"].nunique() == 1
    if layout.is_tidy and is_bare.any():
        diagnostics.leave_out_and_warn(
            "cells_without_figures",
            sheet.place(),
            _(
                "These rows have a cell without a figure, which is left out and not taken as "
                "zero: {rows}.",
                rows=first_few(lost["row"][is_bare].unique() + 1),
            ),
        )
    elif len(lost):
        diagnostics.leave_out(
            sheet.place(lost["row"].iloc[0]),
            _(
                "This and other cells have no figure, and are left out ({count:,} in all).",
                count=len(lost),
            ),
            is_expected,
        )
    return cells[~is_empty | cells["kind"].isin([numbers.SUPPRESSED, numbers.ACCOUNTED])]


def _refuse_lost_people(cells: pd.DataFrame, layout: Layout) -> None:
    """An area's other ages would be taken for all its people, and a suppressed area for none."""
    if "age" not in cells or layout.publication.withholds:
        return
    area = keys_in(cells, "sex", "age")
    by_age = cells[(cells["measure"] == "population") & (cells["age"] != NO_AGE)]
    group = groups_of(by_age, area)
    is_in_part = np.bincount(group, by_age["value"].notna())[group] > 0
    is_lost = by_age["value"].isna() & (by_age["kind"] != numbers.ACCOUNTED)
    wrong = by_age[is_lost & (is_in_part | (by_age["kind"] == numbers.SUPPRESSED))]
    for __, cell in wrong[: 2 * MOST_SHOWN].iterrows():
        layout.diagnostics.fault(
            layout.sheet.place(cell["row"]),
            "{cell}: has no figure, and no total says how many people that hides. Give the "
            "number, or 0 if there are none.",
            cell=describe(cell, keys_in(cells)),
        )

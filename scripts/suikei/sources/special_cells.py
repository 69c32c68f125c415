"""The cells of a table that are not plain numbers: errors, dashes, and what a workbook hides."""

import re

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.language import _
from suikei.sources import numbers, words
from suikei.sources.diagnostics import MOST_SHOWN, first_few
from suikei.sources.layout import Layout
from suikei.tables.tidy import TOTAL


def parsed(layout: Layout, wanted: np.ndarray) -> tuple[Array, np.ndarray]:
    """The values and kinds of the wanted rows' figures, row by row."""
    columns, row_numbers = np.array(list(layout.figures)), layout.row_numbers[wanted]
    cells = layout.body[np.ix_(wanted, columns)]
    values, kinds = numbers.parse_all(cells, layout.sheet.decimal_comma)
    is_wrong = (kinds == numbers.NONSENSE) | (kinds == numbers.ERROR)
    for row, column in np.argwhere(is_wrong)[: 2 * MOST_SHOWN]:
        text = words.text_of(cells[row, column])[:40]
        if text == numbers.UNCALCULATED:
            sentence = _("its formula was never calculated. Open the workbook, and save it again.")
        elif kinds[row, column] == numbers.ERROR:
            sentence = _(
                "`{text}` is a formula's error, not a number. Correct the cell.", text=text
            )
        else:
            sentence = _("`{text}` is not a number. Correct the cell.", text=text)
        layout.diagnostics.fault(layout.sheet.place(row_numbers[row], columns[column]), sentence)
    _tell_of_hidden(layout)
    return values.ravel(), kinds.ravel()


def _tell_of_hidden(layout: Layout) -> None:
    sheet, diagnostics = layout.sheet, layout.diagnostics
    for row, column in sheet.merged_numbers:
        if column in layout.figures and row >= layout.row_numbers[0]:
            diagnostics.fault(
                sheet.place(row, column),
                "one figure is merged over several rows. Give each row its own.",
            )
    if rows := sheet.hidden_rows and sheet.hidden_rows.intersection(layout.row_numbers.tolist()):
        diagnostics.warn(
            "hidden_cells",
            sheet.place(),
            _(
                "These rows are hidden, and are read: {rows}. Delete them if they are not meant.",
                rows=first_few(row + 1 for row in sorted(rows)),
            ),
        )
    if columns := sheet.hidden_columns & layout.figures.keys():
        diagnostics.warn(
            "hidden_cells",
            sheet.place(),
            _(
                "These columns are hidden, and are read: {columns}. Delete them if they are not "
                "meant.",
                columns=first_few(map(layout.head_of, sorted(columns))),
            ),
        )


def with_dashes_read(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """A dash is zero only if the legend or the publication says so, or totals will confirm it."""
    dashes = cells["kind"] == numbers.DASH
    if not dashes.any():
        return cells
    legend, usual = layout.legend.get("-"), layout.publication.dash
    if legend and re.search("秘匿|非公表|suppress|confidential", legend):
        return cells.assign(kind=cells["kind"].mask(dashes, numbers.SUPPRESSED))
    is_none = legend and re.search(
        "数値がない|数字がない|計数のない|ゼロ|皆無|zero|nil|none|notapplicable|^0", legend
    )
    if (legend and not is_none) or usual == "unknown":
        return cells.assign(kind=cells["kind"].mask(dashes, numbers.NOT_AVAILABLE))
    has_totals = ("age" in cells and (cells["age"] == words.ALL_AGES[0]).any()) or (
        "sex" in cells and (cells["sex"] == TOTAL).any() and cells["sex"].nunique() > 1
    )
    if not legend and not has_totals and usual != "zero":
        layout.diagnostics.fault(
            layout.sheet.place(cells["row"][dashes].iloc[0]),
            "`-` may mean zero or not known, and no legend or total says which. Write 0, or "
            "leave the row out.",
        )
    # Where a whole year has nothing but dashes, nothing was counted.
    block = [cells[key] for key in ("measure", "year", "nationality") if key in cells]
    is_zero = dashes & ~dashes.groupby(block, observed=True).transform("all")
    return cells.assign(value=cells["value"].mask(is_zero, 0.0))

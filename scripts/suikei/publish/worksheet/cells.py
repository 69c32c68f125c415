"""Sheets and tables whose cells hold a formula together with its value.

Nothing is typed in a new worksheet, so each value is the baseline's. Rows and columns count from 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from suikei.language import localised

NOTHING = " "  # a formula's empty result would be stored as no result
NAVY, RED, GREY = "#1F3864", "#C00000", "#595959"
_BOX = {"border": 1, "border_color": "#BFBFBF"}
_INPUT = {"bg_color": "#FFF2CC", "font_color": "#0000FF", "locked": False, "border": 1}
_PERSONS = {"num_format": "#,##0", "align": "right", "shrink": True}
STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "heading": {"bold": True, "font_color": NAVY},
    "hint": {"font_color": GREY, "font_size": 9, "indent": 1},
    "notice": {"font_color": RED, "font_size": 9},
    "result": {"bold": True, "font_size": 11, "shrink": True},
    "header": _BOX | {"bg_color": "#D9E1F2", "align": "center", "shrink": True},
    "label": _BOX | {"shrink": True},
    "input": _INPUT,
    "input_persons": _INPUT | _PERSONS,
    "persons": _BOX | _PERSONS,
    "total": _BOX | _PERSONS | {"bold": True},
    "baseline": _BOX | _PERSONS | {"font_color": GREY, "bg_color": "#F2F2F2"},
    "baseline_label": _BOX | {"font_color": GREY, "bg_color": "#F2F2F2", "shrink": True},
    "gap": _BOX | _PERSONS | {"num_format": "+#,##0;-#,##0;0"},
    "count": {"num_format": "#,##0.0"},
    "rate": {"num_format": "0.0000"},
    "code": {"font_name": "Consolas"},
}


class Book(Workbook):
    """A workbook in one language, each of whose sheets carries the notice."""

    def __init__(self, file: BytesIO, language: str, notice: str) -> None:
        super().__init__(file, {"in_memory": True})
        self.language, self.notice = language, notice
        self.font = "Meiryo UI" if language == "ja" else "Calibri"
        usual = {"font_name": self.font, "font_size": 10, "valign": "vcenter"}
        self.styles = {name: self.add_format(usual | style) for name, style in STYLES.items()}

    def say(self, text: str) -> str:
        return localised(text, self.language)


class Sheet:
    def __init__(self, book: Book, name: str, title: str, about: str) -> None:
        self.book, self.name = book, book.say(name)
        self.cells = book.add_worksheet(self.name)
        self.cells.set_paper(9)  # A4
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.put(0, 0, title, "title")
        self.put(1, 0, about, "hint")
        self.put(2, 0, book.notice, "notice")
        self.free_row = 4

    def put(self, row: int, column: int, value: Any, style: str = "text", formula: str = "") -> str:
        """Returns the cell's full address. Text is never taken for a formula or a number."""
        cell_format = self.book.styles[style]
        if isinstance(value, str):
            value = self.book.say(value)
        if formula:
            formula = self.book.say(formula.replace(f"'{self.name}'!", ""))
            self.cells.write_formula(row, column, formula, cell_format, value)
        elif value is None or value == "":
            self.cells.write_blank(row, column, None, cell_format)
        elif isinstance(value, str):
            self.cells.write_string(row, column, value, cell_format)
        else:
            self.cells.write_number(row, column, value, cell_format)
        return self.at(row, column, "$")

    def at(self, row: int, column: int, fixed: str = "") -> str:
        return f"'{self.name}'!{fixed}{xl_col_to_name(column)}{fixed}{row + 1}"

    def span(self, top: int, left: int, bottom: int, right: int, fixed: str = "") -> str:
        return f"{self.at(top, left, fixed)}:{self.at(bottom, right, fixed).rpartition('!')[2]}"

    def table(self, title: str, labels: Sequence[Any], columns: Sequence[Any]) -> "Table":
        """Make room for one under the last, so that formulas can name it before it is filled."""
        top = self.free_row + 2
        self.put(top - 2, 0, title, "heading")
        for column, heading in enumerate([None, *columns]):
            self.put(top - 1, column, heading, "header")
        for row, label in enumerate(labels):
            self.put(top + row, 0, label, "label")
        self.free_row = top + len(labels) + 1
        self.cells.set_column(0, 0, 44)
        self.cells.set_column(1, len(columns), 12)
        return Table(self, top)


@dataclass(frozen=True)
class Table:
    """Its rows and columns are counted without their headings."""

    sheet: Sheet
    top: int

    def __call__(self, row: int, column: int) -> str:
        return self.sheet.at(self.top + row, 1 + column)

    def down(self, rows: range, column: int, fixed: str = "") -> str:
        top, bottom = self.top + rows[0], self.top + rows[-1]
        return self.sheet.span(top, 1 + column, bottom, 1 + column, fixed)

    def across(self, row: int, columns: range, fixed: str = "") -> str:
        row += self.top
        return self.sheet.span(row, 1 + columns[0], row, 1 + columns[-1], fixed)

    def fill(
        self,
        values: Any,
        style: str,
        formula: Callable[[int, int], str] | None = None,
        row: int = 0,
        column: int = 1,
    ) -> "Table":
        """From an array by (column, ...), starting at that row and column."""
        for t, cells in enumerate(values.reshape(len(values), -1).tolist(), column):
            for i, value in enumerate(cells, row):
                self.sheet.put(self.top + i, 1 + t, value, style, formula(i, t) if formula else "")
        return self


def spliced(formula: str) -> str:
    """A field of a sentence that stands between a formula's quotes."""
    return f'"&{formula}&"'

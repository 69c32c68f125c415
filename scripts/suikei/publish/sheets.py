"""Workbooks of titled tables that print on A4. The same tables always give the same bytes."""

import datetime
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any, Protocol
from xml.etree import ElementTree

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import Reference
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from suikei.errors import InputError
from suikei.publish.paper import LINE, Paper, column_widths, fitted, text_height
from suikei.publish.row_writer import Rows
from suikei.tables.files import written_whole

WHOLE, SIGNED, UNSIGNED = "#,##0", "#,##0;-#,##0;0", "#,##0;#,##0"
ONE_DECIMAL, TWO_DECIMALS = "#,##0.0", "#,##0.00"
INK, TINT = "1F3864", "E3EAF4"

_LONGEST_NAME = 31  # of a sheet
_CHART_ROWS = 24
_DATE = (2000, 1, 1, 0, 0, 0)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class Link:
    text: str
    sheet: str


@dataclass
class PageTable:
    """A table with one column of labels. Equal neighbours in a row of heads are merged."""

    heads: list[list[Any]]
    rows: list[list[Any]]
    formats: str | list[str] = WHOLE
    side_format: str = "General"
    place: tuple[str, int] = ("", 0)  # its sheet and first row, once it is on a page

    def cells(self, column: int, rows: range | None = None) -> Reference:
        """For a chart on any sheet. Columns and rows count from 0."""
        (sheet, top), letter = self.place, get_column_letter(column + 1)
        rows = rows or range(len(self.rows))
        return Reference(
            range_string=f"'{sheet}'!${letter}${top + rows[0]}:${letter}${top + rows[-1]}"
        )


@dataclass
class Table:
    """One sheet. Equal neighbours in a row of heads are merged. None is an empty cell."""

    name: str
    title: str
    heads: list[list[Any]]
    rows: list[list[Any]]
    sides: int  # columns of labels, before the figures
    formats: str | list[str] = WHOLE
    unit: str = ""
    notes: Sequence[str] = ()
    strong: set[int] = field(default_factory=set)  # rows in bold, under a line
    breaks: Sequence[int] = ()  # rows that start a page
    charts: Sequence[Callable[[PageTable], Any]] = ()  # drawn of its cells, below the notes


@dataclass
class Cover:
    name: str
    title: str
    sections: dict[str, list[tuple[str, str | Link]]]


class FreePage(Protocol):
    """A sheet that lays itself out."""

    name: str
    title: str

    def write(self, sheet: Any, styles: "Styles", notice: str) -> None: ...


def legal_names(wanted: Iterable[str]) -> list[str]:
    """Distinct names that Excel takes for sheets, and every system for files."""
    names: list[str] = []
    for name in wanted:
        stem = re.sub(r"""[\\/?*\[\]:<>|"'\x00-\x1f]""", "_", name).strip(" .") or "_"
        stem = stem.encode("utf-16-le", "replace")[: 2 * _LONGEST_NAME].decode(
            "utf-16-le", "ignore"
        )
        candidate, number = stem, 1
        while candidate.casefold() in ("history", *map(str.casefold, names)):
            number += 1
            candidate = f"{stem[: len(stem) - 4 if len(stem) > 10 else None]}~{number}"
        names.append(candidate)
    return names


class Styles:
    """One cell for each look, used again and again: rows are written as they are made."""

    def __init__(self, sheet: Any, font: str) -> None:
        self.sheet, self.font = sheet, font
        self.cells: dict[tuple[Any, ...], Any] = {}

    def cell(self, look: str, number_format: str = "General") -> Any:
        if (look, number_format) not in self.cells:
            cell = self.cells[look, number_format] = WriteOnlyCell(self.sheet)
            line = Side("thin", color="8497B0")
            size = {"cover": 18, "title": 12, "section": 11, "lead": 11, "note": 9}.get(look, 10)
            colour = {"notice": "C00000", "link": "0563C1"}.get(
                look, INK if size > 10 else "000000"
            )
            is_bold = look in ("cover", "title", "section", "strong", "notice")
            cell.font = Font(
                name=self.font,
                size=size,
                bold=is_bold,
                color=colour,
                underline="single" if look == "link" else None,
            )
            cell.number_format = number_format
            if look == "head":
                cell.fill, cell.border = (
                    PatternFill("solid", fgColor=TINT),
                    Border(line, line, line, line),
                )
                cell.alignment = Alignment("center", "center", wrap_text=True)
            elif look in ("strong", "end"):
                cell.border = Border(top=line)
            elif look == "side":
                cell.alignment = Alignment("left", wrap_text=True)
            elif look != "plain":
                cell.alignment = Alignment(
                    "right" if look == "unit" else "left", "top", wrap_text=True
                )
        return self.cells[look, number_format]

    def filled(self, cell: Any, value: Any) -> Any:
        if isinstance(value, str):  # always text, even if it starts with =
            cell._value, cell.data_type = _CONTROL.sub(" ", value)[:32_000], "s"
        elif value is None or math.isfinite(value):
            cell._value, cell.data_type = value, "n"
        else:
            raise InputError(
                "A figure is {value}, which cannot be published. Run again from the inputs.",
                value=value,
            )
        return cell

    def row(self, cells: Sequence[Any], values: Sequence[Any]) -> Iterator[Any]:
        yield from map(self.filled, cells, values)


def set_up(sheet: Any, paper: Paper) -> None:
    """Give a sheet its column widths and its settings for print."""
    for column, width in enumerate(paper.widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_view.showGridLines = False
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = paper.row_height, True
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.paperSize, setup.orientation = 9, paper.orientation  # A4
    setup.fitToWidth, setup.fitToHeight = paper.pages_wide, paper.pages_tall
    margins.left = margins.right = margins.top = 0.55
    margins.bottom, margins.footer = 0.7, 0.35
    sheet.print_options.horizontalCentered = True
    sheet.oddFooter.center.text = "&A   &P"


def _write_table(sheet: Any, table: Table, styles: Styles, notice: str) -> None:
    count = len(table.heads[0])
    formats = ["General"] * table.sides + (
        [table.formats] * (count - table.sides) if isinstance(table.formats, str) else table.formats
    )
    widths = column_widths(table.heads, table.rows, table.sides, formats)
    paper = fitted(widths, len(table.rows), table.breaks)
    set_up(sheet, paper._replace(pages_tall=1, row_height=LINE) if table.charts else paper)
    widths, across = paper.widths, paper.columns_on_first_page
    lines = [
        (look, text)
        for look, text in (("title", table.title), ("notice", notice), ("unit", table.unit))
        if text
    ]
    first = len(lines) + len(table.heads) + 1
    sheet.freeze_panes = f"{get_column_letter(table.sides + 1)}{first}"
    sheet.print_title_rows = f"1:{first - 1}"
    if paper.pages_wide > 1:
        sheet.print_title_cols = f"A:{get_column_letter(table.sides)}"

    def paragraph(row: int, look: str, text: str) -> None:
        sheet.merged_cells.add(f"A{row}:{get_column_letter(across)}{row}")
        sheet.row_dimensions[row].height = text_height(
            text, sum(widths[:across]), 1.3 if look == "title" else 1
        )
        sheet.append([styles.filled(styles.cell(look), text)])

    for row, (look, text) in enumerate(lines, 1):
        paragraph(row, look, text)
    _write_heads(sheet, table, styles, len(lines) + 1, widths)
    plain, strong = ([styles.cell(look, each) for each in formats] for look in ("plain", "strong"))
    for i, values in enumerate(table.rows):
        sheet.append(styles.row(strong if i in table.strong else plain, values))
    sheet.append(styles.row([styles.cell("end")] * count, [None] * count))
    for row, note in enumerate(table.notes, first + len(table.rows) + 1):
        paragraph(row, "note", note)
    for i in [] if table.charts else paper.breaks:
        sheet.row_breaks.append(Break(id=first + i - 1))
    for i, draw in enumerate(table.charts):
        chart = draw(PageTable(table.heads, table.rows, place=(sheet.title, first)))
        top = first + len(table.rows) + len(table.notes) + 1 + i * (_CHART_ROWS + 1)
        start, end = AnchorMarker(col=0, row=top), AnchorMarker(col=count, row=top + _CHART_ROWS)
        chart.anchor = TwoCellAnchor(_from=start, to=end)
        sheet.add_chart(chart)


def _write_heads(sheet: Any, table: Table, styles: Styles, top: int, widths: list[float]) -> None:
    last = top + len(table.heads) - 1
    is_single = [len({row[i] for row in table.heads}) == 1 for i in range(len(widths))]
    for number, heads in enumerate(table.heads, top):
        values, height, column = [], LINE + 2, 0
        above = zip(*table.heads[: number - top + 1], strict=True)
        for (__, single), run in groupby(zip(above, is_single, strict=True)):
            span, text = len(list(run)), heads[column]
            left, right = get_column_letter(column + 1), get_column_letter(column + span)
            end = last if single else number
            if (span > 1 or end > number) and not (single and number > top):
                sheet.merged_cells.add(f"{left}{number}:{right}{end}")
            values += [None if single and number > top else text] + [None] * (span - 1)
            height = max(
                height,
                text_height(str(text), sum(widths[column : column + span]))
                / (len(table.heads) if single else 1),
            )
            column += span
        sheet.row_dimensions[number].height = height
        sheet.append(styles.row([styles.cell("head")] * len(values), values))


def _write_cover(
    sheet: Any, cover: Cover, styles: Styles, notice: str, names: dict[str, str]
) -> None:
    widths = [22.0, 84.0]
    set_up(sheet, Paper(widths))
    lines: list[tuple[str, Any, Any]] = [
        ("cover", cover.title, None),
        *([("notice", notice, None)] if notice else []),
    ]
    for heading, entries in cover.sections.items():
        lines += [
            ("text", "", None),
            ("section", heading, None),
            *(("text", *entry) for entry in entries),
        ]
    for row, (look, left, right) in enumerate(lines, 1):
        if right is None:
            sheet.merged_cells.add(f"A{row}:B{row}")
            sheet.row_dimensions[row].height = text_height(
                left, sum(widths), 1.9 if look == "cover" else 1.1
            )
            sheet.append([styles.filled(styles.cell(look), left)])
            continue
        text = right.text if isinstance(right, Link) else right
        sheet.row_dimensions[row].height = max(
            text_height(text, widths[1]), text_height(left, widths[0])
        )
        cell = WriteOnlyCell(sheet)
        cell._style = styles.cell("link" if isinstance(right, Link) else look)._style
        if isinstance(right, Link):
            cell.hyperlink = Hyperlink(ref="", location=f"'{names[right.sheet]}'!A1", display=text)
        sheet.append([styles.filled(styles.cell(look), left), styles.filled(cell, text)])


class _Archive(zipfile.ZipFile):
    """Without dates. openpyxl copies in its sheets, in their order, and those get their rows."""

    rows: list[Rows]

    def writestr(self, zinfo_or_arcname: Any, data: Any, *_: Any, **__: Any) -> None:
        super().writestr(zipfile.ZipInfo(zinfo_or_arcname, _DATE), data, zipfile.ZIP_DEFLATED, 3)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        self.writestr(arcname, self.rows.pop(0).put_into(Path(filename).read_bytes()))


def write_book(
    pages: Sequence[Cover | Table | FreePage], path: Path, language: str, notice: str = ""
) -> None:
    """`notice` stands on every sheet."""
    names = legal_names(page.name for page in pages)
    by_name = {page.name: name for page, name in zip(pages, names, strict=True)}
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.title = (
        "suikei",
        _CONTROL.sub(" ", pages[0].title)[:250],
    )
    book.properties.created = book.properties.modified = datetime.datetime(*_DATE)
    with written_whole(path) as scratch:
        sheets = [book.create_sheet(name) for name in names]
        styles = Styles(sheets[0], "Yu Gothic" if language == "ja" else "Calibri")
        rows = [Rows(sheet) for sheet in sheets]
        for sheet, page in zip(sheets, pages, strict=True):
            if isinstance(page, Cover):
                _write_cover(sheet, page, styles, notice, by_name)
            elif isinstance(page, Table):
                _write_table(sheet, page, styles, notice)
            else:
                page.write(sheet, styles, notice)
            sheet.close()
        with _Archive(scratch, "w") as archive:
            archive.rows = rows
            ExcelWriter(book, archive).write_data()


def title_of(path: Path) -> str:
    """A workbook's own title, without reading its sheets; or else its file's name."""
    with suppress(OSError, KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return (
            ElementTree.fromstring(archive.read("docProps/core.xml")).findtext("{*}title")
            or path.name
        )
    return path.name

"""A workbook as sheets, with what its cells' values do not tell: errors, formats, hidden parts.

Calamine reads the values. It makes a whole sheet at once, and gives an error as an empty cell, so
the size is checked first and the rest is looked up in the sheet's XML.
"""

import io
import posixpath
import re
import struct
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from suikei.errors import InputError
from suikei.sources.numbers import UNCALCULATED
from suikei.sources.sheet import Row, Sheet, require_few_cells, require_small_unpacked

ZIPPED, BINARY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*?(?<!/)>(?!</)')
_CELL = re.compile(rb"<(?:\w+:)?c ([^<>]*)(?<!/)>(.{0,10000}?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^<>]*\bhidden="(?:1|true)"[^<>]*)>')
_DIMENSIONS = re.compile(
    rb"\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00", re.S
)
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}


def read(path: Path, data: bytes) -> list[Sheet]:
    try:
        if data.startswith(BINARY):
            _require_small_binary(path, data)
            return _values(path, data)
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            _require_small_package(path, package)
            sheets, parts, units = _values(path, data), _parts(package), _shown_units(package)
            return [
                _as_shown(sheet, package.read(parts[sheet.name]), units)
                if sheet.name in parts
                else sheet
                for sheet in sheets
            ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # Calamine's panics are not Exceptions
        raise InputError(
            "{path}: not a workbook that can be read; it may be damaged, cut short or locked "
            "by a password ({error}). Download it again, or save it as .xlsx or CSV.",
            path=path,
            error=error,
        ) from None


def _require_small_binary(path: Path, data: bytes) -> None:
    """Each sheet of an .xls file states its range. Formats alone widen it, so half is counted."""
    ranges = (struct.unpack("<IIHH", record) for record in _DIMENSIONS.findall(data))
    require_few_cells(path, sum(rows * columns for __, rows, __, columns in ranges) // 2)


def _require_small_package(path: Path, package: zipfile.ZipFile) -> None:
    require_small_unpacked(path, sum(part.file_size for part in package.infolist()))
    earlier = 0
    for part in package.infolist():
        rows = columns = count = 0
        with package.open(part) as file:
            tail = b""
            while chunk := file.read(2_000_000):
                if cells := _FILLED_CELL.findall(tail + chunk):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    columns = max(columns, *map(_column_number, letters))
                    rows = max(rows, *(int(number[:12]) for number in numbers))
                count += chunk.count(b"</c>")  # a cell need not say where it is
                require_few_cells(path, earlier + max(rows * columns, count))
                tail = chunk[-200:]
        earlier += max(rows * columns, count)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1][:6]))


def _values(path: Path, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        require_few_cells(path, cells)
        rows: list[Row] = sheet.to_python(skip_empty_area=False)
        merged = _fill_merged(path, rows, sheet.merged_cell_ranges or [])
        is_hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(
            Sheet(str(path), about.name, rows, is_hidden=is_hidden, merged_numbers=merged)
        )
    return sheets


def _fill_merged(path: Path, rows: list[Row], ranges: list[Any]) -> list[tuple[int, int]]:
    """A cell that is merged down a column stands in each of its rows. Returns where numbers do."""
    numbers, filled = [], 0
    for (top, left), (bottom, right) in ranges:
        if left == right and top < min(bottom, len(rows)) and left < len(rows[top]):
            below = rows[top + 1 : bottom + 1]
            require_few_cells(path, filled := filled + len(below))
            for row in below:
                row[left] = rows[top][left]
            if isinstance(rows[top][left], int | float):
                numbers.append((top, left))
    return numbers


def _elements(package: zipfile.ZipFile, part: str, query: str) -> list[ElementTree.Element]:
    if part not in package.namelist():
        return []
    return ElementTree.fromstring(package.read(part)).findall(query)


def _parts(package: zipfile.ZipFile) -> dict[str, str]:
    """Where each sheet is in the package, by its name."""
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in _elements(package, "xl/_rels/workbook.xml.rels", "*")
    }
    return {
        sheet.get("name", ""): targets[link]
        for sheet in _elements(package, "xl/workbook.xml", "{*}sheets/*")
        for attribute, link in sheet.items()
        if attribute.endswith("}id")
    }


def _shown_units(package: zipfile.ZipFile) -> dict[bytes, str]:
    """The styles that show a number as a percentage, or in thousands, and the unit it is held in.

    A head above such cells gives the unit that is shown, which must not be applied again.
    """
    formats = _PERCENT_FORMATS | {
        style.get("numFmtId", ""): re.sub(r'"[^"]*"|[\\_].', "", style.get("formatCode", ""))
        for style in _elements(package, "xl/styles.xml", "{*}numFmts/*")
    }
    units = {}
    for number, style in enumerate(_elements(package, "xl/styles.xml", "{*}cellXfs/*")):
        code = formats.get(style.get("numFmtId", ""), "")
        if "%" in code or re.search(r"[0#],+(?![0#,])", code):
            units[b"%d" % number] = "%" if "%" in code else "人"
    return units


def _attributes(tag: bytes) -> dict[bytes, bytes]:
    return dict(re.findall(rb'(\w+)="([^"]*)"', tag))


def _as_shown(sheet: Sheet, xml: bytes, units: dict[bytes, str]) -> Sheet:
    signs = [b't="e"', b"<f>", b"<f ", b":f>", *(b' s="%s"' % style for style in units)]
    if len(signs) > 50 or any(sign in xml for sign in signs):
        for tag, content in _CELL.findall(xml):
            if units or b't="e"' in tag or b"f" in content:
                _show_cell(sheet.rows, _attributes(tag), content, units)
    rows: set[int] = set()
    columns: set[int] = set()
    for kind, tag in _HIDDEN.findall(xml) if b'hidden="' in xml else []:
        stated = _attributes(tag)
        if kind == b"row" and b"r" in stated:
            rows.add(int(stated[b"r"]) - 1)
        elif kind == b"col":
            last = min(int(stated[b"max"]), len(sheet.rows[0]))
            columns.update(range(int(stated[b"min"]) - 1, last))
    return sheet._replace(hidden_rows=frozenset(rows), hidden_columns=frozenset(columns))


def _show_cell(
    rows: list[Row], stated: dict[bytes, bytes], content: bytes, units: dict[bytes, str]
) -> None:
    at = re.fullmatch(rb"([A-Z]+)(\d+)", stated.get(b"r", b""))
    if not at:
        return
    row, column = int(at[2]) - 1, _column_number(at[1]) - 1
    value, unit = _VALUE.search(content), units.get(stated.get(b"s", b""))
    if value and stated.get(b"t") == b"e":
        shown = value[1].decode()
    elif not value and stated.get(b"t") != b"str" and _FORMULA.search(content):
        shown = UNCALCULATED
    elif value and unit and stated.get(b"t", b"n") == b"n":
        shown = f"{float(value[1]) * (100 if unit == '%' else 1):.15g}{unit}"
    else:
        return
    rows += [[] for __ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = shown

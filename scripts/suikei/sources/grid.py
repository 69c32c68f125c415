"""A file as sheets of cells, whatever its encoding, delimiter or workbook format."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from suikei.errors import InputError

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 4_000_000

_CURE = "Download it again, or save it as .xlsx or CSV."
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*?(?<!/)>')


class Sheet(NamedTuple):
    file: str
    name: str  # empty for a text file
    rows: list[list[Any]]
    decimal_comma: bool = False
    is_rearranged: bool = False  # its rows are no longer the file's

    def place(self, row: int | None = None) -> str:
        sheet = f", sheet {self.name}" if self.name else ""
        return (
            f"{self.file}{sheet}{'' if row is None or self.is_rearranged else f', row {row + 1}'}"
        )


def read_sheets(path: Path) -> list[Sheet]:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise _too_large(path, f"is larger than {MAX_FILE_BYTES // 10**6} MB")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if data.startswith(b"PK\x03\x04"):
        _check_package(path, data)
        return _workbook(path, data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _workbook(path, data)
    if data.startswith(b"PAR1"):
        return [_parquet(path)]
    return [_text(path, _decode(path, data))]


def _too_large(path: Path, fault: str) -> InputError:
    return InputError(f"{path}: {fault}, which is the limit. Keep only the table that is needed.")


def _check_package(path: Path, data: bytes) -> None:
    """Refuse what would unpack, or spread over a sheet, beyond the limits, before reading it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(path, f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
            cells = 0
            for part in package.infolist():
                rows = columns = 0
                with package.open(part) as file:
                    tail = b""
                    while chunk := file.read(4_000_000):
                        if found := _CELL.findall(tail + chunk):
                            letters, numbers = map(set, zip(*found, strict=True))
                            columns = max(columns, *map(_column_number, letters))
                            rows = max(rows, *(int(number[:12]) for number in numbers))
                        tail = chunk[-200:]
                cells += rows * columns
            if cells > MAX_CELLS:
                raise _too_large(path, f"spreads over more than {MAX_CELLS:,} cells")
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"{path}: the workbook is damaged or cut short ({error}). {_CURE}"
        ) from None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1][:6]))


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    sheets, cells = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            if sheet.end is None:
                continue
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells > MAX_CELLS:
                raise _too_large(path, f"spreads over more than {MAX_CELLS:,} cells")
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
                if left == right and top < len(rows) and left < len(rows[top]):
                    for row in rows[top + 1 : bottom + 1]:
                        row[left] = rows[top][left]
            sheets.append(Sheet(str(path), name, rows))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's panics are not Exceptions
        raise InputError(
            f"{path}: not a workbook that can be read; it may be damaged, cut short or locked by a "
            f"password ({error}). {_CURE}"
        ) from None
    return sheets


def _parquet(path: Path) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with path.open("rb") as file:
            table = pq.ParquetFile(file)
            if table.metadata.num_rows * table.metadata.num_columns > MAX_CELLS:
                raise _too_large(path, f"has more than {MAX_CELLS:,} cells")
            columns = table.read().to_pydict()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"{path}: the Parquet file is damaged ({error}). Write it again."
        ) from None
    rows = [
        ["" if cell is None else cell for cell in row]
        for row in zip(*columns.values(), strict=True)
    ]
    return Sheet(str(path), "", [list(columns), *rows])


def _decode(path: Path, data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\n\0" in data or b"\r\0" in data:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig"] + ([] if data.startswith(codecs.BOM_UTF8) else ["cp932"])
    for encoding in encodings:
        try:
            text = data.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(
        f"{path}: is not a workbook, nor whole text in UTF-8, UTF-16 or cp932; it may be damaged or"
        f" cut short. {_CURE}"
    )


def _text(path: Path, text: str) -> Sheet:
    if not text.strip():
        raise InputError(f"{path}: the file is empty. {_CURE}")
    if text.lstrip()[:15].lower().startswith(("<!doctype", "<html", "<?xml")):
        raise InputError(f"{path}: is a web page, not a table. {_CURE}")
    if sum(map(text.count, ",\t;\n\r")) > 1.5 * MAX_CELLS:
        raise _too_large(path, f"has more than {MAX_CELLS:,} cells")
    lines = re.split(r"\r*\n|\r", re.sub(r'"[^"]*"', "", text[:200_000]))
    # The delimiter is on nearly every line; a comma inside numbers may be too, so it comes last.
    counts = {each: sum(each in line for line in lines) for each in "\t;|,"}
    delimiter = next(each for each in counts if counts[each] >= 0.6 * max(counts.values()))
    is_spaced = any(re.match(r" *Year +Age ", line) for line in lines[:20])  # as the databases are
    if is_spaced or counts[delimiter] <= 0.2 * sum(bool(line.strip()) for line in lines):
        words = (
            [line.split() for line in text.splitlines()]
            if text.count(" ") < 5 * MAX_CELLS
            else None
        )
        if words is None or sum(map(len, words)) > MAX_CELLS:
            raise _too_large(path, f"has more than {MAX_CELLS:,} cells")
        return Sheet(str(path), "", words)
    reader = csv.reader(
        io.StringIO(text.replace("\r\r\n", "\n"), newline=None),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(
            f"{path}, line {reader.line_num}: {error}. Look for a quote left open."
        ) from None
    if (
        text.count('"') % 2
        and rows
        and rows[-1]
        and not text.rstrip().endswith('"')
        and '"' in text[-len(rows[-1][-1]) - 2 :]
    ):
        raise InputError(f"{path}: ends inside a quoted cell, so it is cut short. {_CURE}")
    return Sheet(
        str(path), "", rows, delimiter != "," and _has_decimal_commas(path, text, delimiter)
    )


def _has_decimal_commas(path: Path, text: str, delimiter: str) -> bool:
    """By numbers that can be read only one way, such as 0,5 or 1.234.567."""
    if re.search(
        r"(?<![\d,.])(0,\d+|\d+,\d{1,2}|\d+,\d{4,}|\d{4,},\d+|\d+(\.\d{3}){2,}|\d+\.\d{3},\d+)(?![\d,.])",
        text,
    ):
        return True
    dotted = re.findall(r"(?<![\d,.])(\d+)\.(\d+)", text[:1_000_000])
    if (
        delimiter == ";"
        and dotted
        and all(len(b) == 3 and len(a) < 4 and a[0] != "0" for a, b in dotted)
    ):
        raise InputError(
            f"{path}: {'.'.join(dotted[0])} may be a decimal or thousands. Save the numbers without"
            " thousands separators, or with commas between the cells."
        )
    return False

"""A text file as a sheet, whatever its encoding, delimiter and line ends."""

import codecs
import csv
import io
import re
from pathlib import Path

import numpy as np

from suikei.errors import InputError
from suikei.sources.sheet import MAX_CELLS, Row, Sheet, require_few_cells
from suikei.tables.files import as_written

_DELIMITERS = "\t;|,"  # a comma may be on every line inside numbers too, so it comes last
_ONLY_WITH_DECIMAL_COMMA = re.compile(
    r"(?<![\d,.])(0,\d+|\d+,\d{1,2}|\d+,\d{4,}|\d{4,},\d+|\d+(\.\d{3}){2,}|\d+\.\d{3},\d+)(?![\d,.])"
)


def read(path: Path, data: bytes) -> Sheet:
    text = _decoded(path, data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    start = text[:200_000].lstrip()
    if not start:
        raise InputError("{path}: the file is empty. Download it again.", path=path)
    if start[:15].lower().startswith(("<!doctype", "<html", "<?xml", '{"', "%pdf")):
        raise InputError(
            "{path}: is a web page or a document, not a table. Download the table as .xlsx or CSV.",
            path=path,
        )
    delimiter = _delimiter(start)
    if len(text) > MAX_CELLS:
        require_few_cells(path, _count_cells(text, delimiter))
    if delimiter:
        rows = _delimited(path, text, delimiter)
    else:
        rows = [line.split() for line in text.split("\n")]
    require_few_cells(path, sum(map(len, rows)), max(map(len, rows)))
    decimal_comma = delimiter not in ("", ",") and _has_decimal_commas(path, text, delimiter)
    return Sheet(str(path), "", rows, decimal_comma)


def _decoded(path: Path, data: bytes) -> str:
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
        "{path}: is not a workbook, nor whole text in UTF-8, UTF-16 or cp932; it may be "
        "damaged or cut short. Download it again, or save it as .xlsx or CSV.",
        path=path,
    )


def _delimiter(start: str) -> str:
    """The one that is on nearly every line. Empty if spaces part the cells."""
    lines = re.sub(r'"[^"]*"', "", start).split("\n")
    counts = {each: sum(each in line for line in lines) for each in _DELIMITERS}
    delimiter = next(each for each in counts if counts[each] >= 0.6 * max(counts.values()))
    is_spaced = any(re.match(r" *Year +Age ", line) for line in lines[:20])  # as the databases are
    is_rare = counts[delimiter] <= 0.2 * sum(bool(line.strip()) for line in lines)
    return "" if is_spaced or is_rare else delimiter


def _count_cells(text: str, delimiter: str) -> int:
    """Without making them, which would take twenty times the text's memory."""
    codes = np.frombuffer(text.encode(), np.uint8)
    is_line_end = codes == ord("\n")
    if not delimiter:
        is_space = codes <= ord(" ")
        words = np.count_nonzero(is_space[:-1] > is_space[1:])
        return int(max(words, np.count_nonzero(is_line_end)))
    is_quoted = np.logical_xor.accumulate(codes == ord('"'))
    if is_quoted[-1]:  # a quote is left open, so quotes tell nothing
        is_quoted[:] = False
    return int(np.count_nonzero((is_line_end | (codes == ord(delimiter))) > is_quoted))


def _delimited(path: Path, text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(
            "{path}, line {line}: {error}. Look for a quote left open.",
            path=path,
            line=reader.line_num,
            error=error,
        ) from None
    if (
        text.count('"') % 2
        and rows[-1]
        and not text.rstrip().endswith('"')
        and '"' in text[-len(rows[-1][-1]) - 2 :]
    ):
        raise InputError(
            "{path}, row {row}: a quote is never closed, or the file is cut short. Close it, "
            "or download the file again.",
            path=path,
            row=len(rows),
        )
    return [list(map(as_written, row)) for row in rows] if "'" in text else rows


def _has_decimal_commas(path: Path, text: str, delimiter: str) -> bool:
    """By numbers that can be read only one way, such as 0,5 or 1.234.567."""
    if _ONLY_WITH_DECIMAL_COMMA.search(text):
        return True
    dotted = re.findall(r"(?<![\d,.])(\d+)\.(\d+)", text[:1_000_000])
    if (
        delimiter == ";"
        and dotted
        and all(len(b) == 3 and len(a) < 4 and a[0] != "0" for a, b in dotted)
    ):
        raise InputError(
            "{path}: {number} may be a decimal or thousands. Save the numbers without "
            "thousands separators, or with commas between the cells.",
            path=path,
            number=".".join(dotted[0]),
        )
    return False

"""Rows written as a text file or a workbook, as a user would save them."""

import csv
import io

from openpyxl import Workbook


def as_text(rows, delimiter=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def save(rows, path, encoding="utf-8", **form):
    if path.suffix != ".xlsx":
        path.write_bytes(
            (rows if isinstance(rows, str) else as_text(rows, **form)).encode(encoding)
        )
        return path
    book = Workbook()
    book.active.append(["Only a note on this sheet"])
    sheet = book.create_sheet("table")
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path

"""Replies of e-Stat's API. A table comes in pages, which are checked and read as one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from suikei.errors import InputError
from suikei.sources import words
from suikei.sources.sheet import Row, Sheet

MAX_VALUES = 1_000_000

_TITLES = {"STAT_NAME": "統計名：", "STATISTICS_NAME": "統計名：", "TITLE": "表題："}


class Page(NamedTuple):
    table: tuple[str, ...]  # the same for all pages of one request
    first: int
    last: int
    total: int
    file: str
    top: list[Row]  # the titles and the legend, as a download has them, and the heads
    values: list[tuple[int, Row]]  # with their rows' numbers


def is_reply(sheet: Sheet) -> bool:
    return any(_first(row) in ("RESULT", "RESULT_INF") for row in sheet.rows[:10])


def _first(row: Row) -> str:
    return words.text_of(row[0]).lstrip('\ufeff"').rstrip('"') if row else ""


def pages_of(sheet: Sheet) -> list[Page]:
    """Replies may have been saved one after another in one file."""
    later = (n for n, row in enumerate(sheet.rows) if n >= 10 and _first(row) == "RESULT")
    return [_page(sheet, *span) for span in pairwise([0, *later, len(sheet.rows)])]


def _page(sheet: Sheet, start: int, end: int) -> Page:
    rows = sheet.rows
    at = next((n for n in range(start, end - 1) if _first(rows[n]) == "VALUE"), end)
    block = [[words.text_of(cell) for cell in row if cell != ""] for row in rows[start:at]]
    if at == end:
        raise InputError(
            "{place}: this reply of e-Stat's API has no values ({reason}). Ask for it again.",
            place=sheet.place(start),
            reason=_entry(block, "ERROR_MSG"),
        )
    shared: dict[Any, Any] = {}  # labels repeat, and several pages are held at once
    values = [
        (n, list(map(shared.setdefault, rows[n], rows[n])))
        for n in range(at + 2, end)
        if any(rows[n])
    ]
    first, last, total = (
        int(entry) if (entry := _entry(block, name).replace(",", "")).isdecimal() else usual
        for name, usual in (("FROM_NUMBER", 1), ("TO_NUMBER", len(values)), ("TOTAL_NUMBER", 0))
    )
    if total > MAX_VALUES:
        raise InputError(
            "{place}: the request has more than {most:,} values, which is the limit. Ask only "
            "for what is needed.",
            place=sheet.place(),
            most=MAX_VALUES,
        )
    if len(values) != last - first + 1:
        raise InputError(
            "{place}: should have values {first:,} to {last:,}, but has {count:,} of them; it "
            "may be cut short. Ask for it again.",
            place=sheet.place(),
            first=first,
            last=last,
            count=len(values),
        )
    top = [[_TITLES[row[0]], row[-1]] for row in block if len(row) > 1 and row[0] in _TITLES]
    top += [["表番号：", row[1]] for row in block if len(row) == 3 and row[0] == "TITLE"]
    top += [row[1:] for row in block if len(row) == 3 and row[0] == "NOTE"]
    table = (_entry(block, "TABLE_INF"), str(total), *map(words.text_of, rows[at + 1]))
    return Page(table, first, last, total or last, sheet.file, [*top, rows[at + 1]], values)


def _entry(block: list[list[str]], name: str) -> str:
    """What stands beside a name; or below it, where several names share a row."""
    for row, below in pairwise([*block, []]):
        if name in row:
            at = row.index(name)
            is_beside = at + 1 < len(row) and not (row[at + 1].isascii() and row[at + 1].isupper())
            return row[at + 1] if is_beside else "".join(below[at : at + 1])
    return ""


def tables_of(pages: Sequence[Page]) -> Iterator[Sheet]:
    """One sheet for each request. A reply that holds all its values stands alone."""
    requests: dict[Any, list[Page]] = {}
    for i, page in enumerate(pages):
        is_whole = (page.first, page.last) == (1, page.total)
        requests.setdefault(i if is_whole else page.table, []).append(page)
    for same in requests.values():
        yield _joined(sorted(same, key=lambda page: page.first))


def _joined(pages: list[Page]) -> Sheet:
    expected = [1, *(page.last + 1 for page in pages)]
    actual = [*(page.first for page in pages), pages[0].total + 1]
    for page, wanted, given in zip([*pages, pages[-1]], expected, actual, strict=True):
        if given < wanted:
            raise InputError(
                "{file}: the values from {first:,} are in another page too. Keep one.",
                file=page.file,
                first=given,
            )
        if given > wanted:
            raise InputError(
                "{file}: is one page of {total:,} values, and values {first:,} to {last:,} "
                "are in no file given. Ask e-Stat's API again with startPosition={position}, "
                "and give all pages together.",
                file=page.file,
                total=page.total,
                first=wanted,
                last=given - 1,
                position=wanted,
            )
    top, file = pages[0].top, pages[0].file
    rows = [*top, *(row for page in pages for __, row in page.values)]
    origins = [(file, 0)] * len(top) + [(page.file, n) for page in pages for n, __ in page.values]
    return Sheet(file, "", rows, origins=origins)

"""A register's sheet as entries: the figures of each district or subtotal, as they are printed.

A sheet is a run of blocks, each with titles, heads and rows. A figure's date, district, sex and age
each come from its column's head, else from its row, else from the titles or the sheet's name.
"""

import math
import re
from dataclasses import dataclass, field
from datetime import date
from functools import cache, lru_cache
from typing import Any, NamedTuple

from suikei.errors import InputError
from suikei.sources import numbers, words
from suikei.sources.districts import dates
from suikei.sources.districts.heads import Ages, Head, head, heads_at
from suikei.sources.sheet import Row, Sheet
from suikei.tables.geography import is_town
from suikei.tables.tidy import TOTAL

Cell = tuple[str, str, Ages]  # nationality, sex and ages

_TOTAL = re.compile(
    r"(.*[合小総市区町村所内])?計|.*総数|全[市区町村域体]|.*全[体域]|(grand|sub)?total|all"
)
_REPEATED = re.compile(r"#|\(?(再掲|うち)|.*\(再掲\)$")
_MARK = re.compile(r"[*＊@＠]\s*\d+$")
_JAPANESE_ALONE = re.compile("^(?!.*外国).*日本人|外国人.{0,4}(除[くき]|含ま[なず]|含みません)")
_OF_THE_PAST = re.compile("(以前|まで|より前)[はの、][^|。※]*")  # 平成24年6月以前は日本人のみ
_TITLE = re.compile("人口|年齢|現在|時点|単位|世帯|台帳|資料|[。※:]|^注")


@dataclass(eq=False)
class Entry:
    place: str
    date: date | None
    sheet: str  # its name, if that may be an area's
    areas: tuple[str, ...]
    name: str
    mark: str = ""  # as *1 for a district that is counted in its neighbour @1
    number: str = ""  # its code
    town: str = ""
    town_code: str = ""
    lacks_foreigners: bool = False  # as its titles say
    cells: dict[Cell, float] = field(default_factory=dict)  # NaN if suppressed; none if empty

    @property
    def is_total(self) -> bool:
        return any(_TOTAL.fullmatch(words.plain(label)) for label in (*self.areas, self.name))


class Block(NamedTuple):
    titles: list[Any]
    heads: list[Head]
    rows: range


class Reading(NamedTuple):
    entries: list[Entry]
    unread: list[str]  # the places of figures that are in no entry


def blocks_of(sheet: Sheet) -> list[Block]:
    """Empty if the sheet is no register."""
    found, at = list[tuple[int, list[Head], int]](), 0
    while at < len(sheet.rows) and (found or at < 100):
        heads = heads_at(sheet.rows, at)
        found += [(at, *heads)] if heads else []
        at = heads[1] if heads else at + 1
    blocks = []
    for number, (at, heads_, first) in enumerate(found):
        top, width = at, _width(heads_, sheet.rows[first : first + 3])
        while top > max(at - 6, 0) and sum(map(numbers.is_number, sheet.rows[top - 1][:width])) < 2:
            top -= 1
        shown = width + 2 if width < len(heads_) else None
        titles = [cell for row in sheet.rows[top:at] for cell in row[:shown] if cell != ""]
        end = found[number + 1][0] if number + 1 < len(found) else len(sheet.rows)
        blocks.append(Block(titles, heads_, range(first, end)))
    return blocks


def _width(heads: list[Head], rows: list[Row]) -> int:
    """Where the last panel of ages ends. One that starts the ages again is another table."""
    starts = [i for i, each in enumerate(heads) if each.key == "age"]
    if not starts:
        return len(heads)
    firsts = [[words.age(row[i]) for row in rows if i < len(row)] for i in starts]
    again = next((i for i in range(1, len(starts)) if firsts[i] == firsts[0]), len(starts))
    ends = [*starts, len(heads)]
    after = range(starts[again - 1] + 2, ends[again])
    is_panelled = len(starts) > 1
    return next((i for i in after if is_panelled and heads[i].key == "empty"), ends[again])


def read(sheet: Sheet) -> Reading:
    """The entries of every block. A second table beside the first is left unread."""
    reading, latest = Reading([], []), dict[Any, Entry]()
    for block in blocks_of(sheet):
        width = _width(block.heads, sheet.rows[block.rows.start :][:3])
        if any(each.key == "age" for each in block.heads[width:]):
            reading.unread.append(sheet.place(block.rows.start, width))
        _read_block(sheet, block._replace(heads=block.heads[:width]), reading, latest)
    return reading


def _read_block(sheet: Sheet, block: Block, reading: Reading, latest: dict[Any, Entry]) -> None:
    """`latest` has the entries that later rows may add to."""
    keys = {each.key: i for i, each in enumerate(block.heads)}
    places, panels = _place_columns(sheet, block), _panels(block.heads)
    of_sheet = head(sheet.name) if not head(sheet.name).key else Head()
    sheet_date = dates.in_cell(sheet.name)
    group = "" if sheet_date or not head(sheet.name).key else _name(sheet.name)
    title_date = dates.in_titles(block.titles) or sheet_date
    title_name = "" if places else _name_in(block.titles)
    titles = _OF_THE_PAST.sub("", "|".join(map(words.plain, block.titles)))
    lacks_foreigners = bool(_JAPANESE_ALONE.search(titles))
    is_long = bool({"sex", "age", "nationality"} & set(keys))
    above: dict[int, Any] = {}
    for at in block.rows:
        row = sheet.rows[at] + [""] * (len(block.heads) - len(sheet.rows[at]))
        if not _holds_figures(row, panels, places, is_long):
            continue
        # A label stands for the rows below it, until one further left changes.
        for i in [keys[key] for key in ("date", "town", "code", "nationality") if key in keys]:
            above[i] = row[i] = row[i] if row[i] != "" else above.get(i, "")
        is_new = False
        for i in [*places, *([keys["sex"]] if {"sex", "age"} <= set(keys) else [])]:
            is_kept = row[i] == "" and not is_new and (is_long or i != places[-1])
            is_new |= row[i] not in ("", above.get(i))
            above[i] = row[i] = above.get(i, "") if is_kept else row[i]
        *areas, name = [words.text_of(row[i]) for i in places] or [title_name]
        if _REPEATED.match(words.plain(name)):
            continue
        if "suffix" in keys and (suffix := words.text_of(row[keys["suffix"]])):
            name += suffix + "丁目" * suffix.isdigit()
        said = {key: _label(sheet, at, keys[key], row, key) for key in _PARSERS if key in keys}
        for age_column, columns in panels.items():
            ages = words.ALL_AGES if age_column is None else _age(row[age_column])
            if ages is None:
                is_count = any(numbers.is_number(row[i]) for i in columns)
                if is_count and "平均" not in str(row[age_column or 0]):
                    reading.unread.append(sheet.place(at, age_column))
                continue
            entry = whose = None
            for i in columns:
                column = block.heads[i]
                cell = (
                    column.nationality or said.get("nationality") or of_sheet.nationality or TOTAL,
                    column.sex or said.get("sex") or of_sheet.sex or TOTAL,
                    column.ages or ages,
                )
                if whose != (column.date, column.name):
                    whose = column.date, column.name
                    day = column.date or said.get("date") or title_date
                    key = (day, group, tuple(map(_name, areas)), _name(column.name or name))
                    entry = latest.get(key)
                    if entry is None or cell in entry.cells:
                        entry = latest[key] = Entry(sheet.place(at), *key, _mark(name))
                        entry.number = words.plain(row[keys["number"]]) if "number" in keys else ""
                        entry.town = _name(row[keys["town"]]) if "town" in keys else ""
                        entry.town_code = _code(row[keys["code"]]) if "code" in keys else ""
                        entry.lacks_foreigners = lacks_foreigners
                        reading.entries.append(entry)
                assert entry
                if (value := _count(row[i], sheet.decimal_comma)) is None:
                    continue
                if value < 0:
                    raise InputError(
                        "{place}: `{cell}` is not a number of people. Correct the cell.",
                        place=sheet.place(at, i),
                        cell=words.text_of(row[i])[:30],
                    )
                if cell in entry.cells and entry.cells[cell] != value and value == value:
                    raise InputError(
                        "{place}: another column has the same sex and ages. Correct the heads, "
                        "so that each column says whom it counts.",
                        place=sheet.place(at, i),
                    )
                entry.cells[cell] = value


def _label(sheet: Sheet, at: int, column: int, row: Row, key: str) -> Any:
    found = _PARSERS[key](row[column])
    if found is None and (row[column] != "" or key == "nationality"):
        raise InputError(
            "{place}: `{cell}` cannot be read. Write a date as 2025-04-01, a sex as 男 or 女, "
            "and a nationality as 日本人 or 外国人.",
            place=sheet.place(at, column),
            cell=words.text_of(row[column])[:30],
        )
    return found


def _panels(heads: list[Head]) -> dict[int | None, list[int]]:
    """The columns of figures, by the column that gives their ages, if one does."""
    panels: dict[int | None, list[int]] = {}
    age_column = next((i for i, each in enumerate(heads) if each.key == "age"), None)
    for i, each in enumerate(heads):
        age_column = i if each.key == "age" else age_column
        if not each.key:
            panels.setdefault(age_column, []).append(i)
    return panels


def _place_columns(sheet: Sheet, block: Block) -> list[int]:
    """The columns of names. The one with the most is the districts', and comes last."""

    def names(i: int) -> set[Any]:
        cells = {sheet.rows[at][i] for at in block.rows if i < len(sheet.rows[at])}
        return {cell for cell in cells if words.is_filled(cell)}

    def has_words(i: int) -> bool:
        return 2 * sum(map(numbers.is_number, names(i))) < len(names(i))

    columns = [i for i, each in enumerate(block.heads) if each.key == "place"]
    first = next((i for i, each in enumerate(block.heads) if not each.key), 0)
    unnamed = [i for i in range(first) if block.heads[i].key in ("empty", "unknown")]
    is_panelled = sum(each.key == "age" for each in block.heads) > 1
    if not columns and not is_panelled:
        columns = [i for i in unnamed if has_words(i) and len(names(i)) > 1]
    return sorted(list(filter(has_words, columns)) or columns, key=lambda i: len(names(i)))


def _holds_figures(
    row: Row, panels: dict[int | None, list[int]], places: list[int], is_long: bool
) -> bool:
    """A name with its codes and no figure is a suppressed district, and a lone text is a note."""
    cells = [row[i] for columns in panels.values() for i in columns if row[i] != ""]
    if any(_count(cell, False) != -1 for cell in cells) or len(cells) > 2:
        return True
    is_named = bool(places) and row[places[-1]] != ""
    return (is_named or is_long) and sum(cell != "" for cell in row) > 1 + len(cells)


@lru_cache(maxsize=20_000)
def _count(cell: Any, decimal_comma: bool) -> float | None:
    """None if it is empty, NaN if it is suppressed, and -1 if it is no count."""
    value, kind = numbers.parse(cell, decimal_comma)
    if kind in (numbers.NUMBER, numbers.PERSONS):
        return value if 0 <= value < 1e8 and value.is_integer() else -1
    if kind in (numbers.SUPPRESSED, numbers.NOT_AVAILABLE) or words.plain(cell) in _HIDDEN:
        return math.nan
    return {numbers.BLANK: None, numbers.DASH: 0}.get(kind, -1)


_HIDDEN = ("*", "**", "×", "χ", "秘匿")


@lru_cache(maxsize=20_000)
def _name(cell: Any) -> str:
    """Without the spaces, brackets and marks that set it out."""
    text = re.sub(
        r"(?<=[\u3001-\uffe5])\s+|\s+(?=[\u3001-\uffe5])|[\u200b\ufeff]", "", words.text_of(cell)
    )
    text = _MARK.sub("", text).strip("*＊※")
    return re.sub(r"^[(（【〔\[<＜](.*)[)）】〕\]>＞]$", r"\1", text)


_PARSERS: dict[str, Any] = {
    "date": dates.in_cell,
    "sex": cache(lambda cell: words.sex(_name(cell))),
    "nationality": cache(lambda cell: words.nationality(_name(cell))),
}
_age = cache(words.age)


def _mark(name: str) -> str:
    found = _MARK.search(name)
    return words.plain(found[0]) if found else ""


def _code(cell: Any) -> str:
    digits = words.digits_of(cell) or ""
    code = words.region(digits, len(digits) == 6) or words.region(digits, True) or ""
    return code if is_town(code) else ""


def _name_in(titles: list[Any]) -> str:
    """The district that a block's titles name: the last text that is nothing else."""
    texts = [
        re.sub(r"^\S*[名区][:：]", "", words.text_of(cell))
        for cell in titles
        if isinstance(cell, str) and not numbers.is_number(cell) and not dates.in_cell(cell)
    ]
    names = [
        text for text in texts if words.is_filled(text) and not _TITLE.search(words.plain(text))
    ]
    bracketed = [found for text in texts for found in re.findall(r"[(（]([^()（）]+)[)）]", text)]
    return next(reversed(names or [each for each in bracketed if not _TITLE.search(each)]), "")

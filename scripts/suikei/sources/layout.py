"""Finding the table in a sheet: its title, its rows of heads, and its columns of keys.

Every publisher's table is a cross-table. Some keys run down columns at the side, others across rows
of heads, and the rest stand in the title.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from suikei.sources import heads, numbers, words
from suikei.sources.grid import Sheet

_FIRST_ROWS = 100  # the heads are looked for among these
_STUBS = {"表章項目", "事項名", "項目名", "階層レベル", "表章単位"}  # each names a row of heads
_TIDY = "user", "a tidy table"

# Words in a title or its heads, the publisher to credit, and what such a table is called.
_FAMILIES = [
    (r"jmd|hmd|\((?:period)?1x1\)", "jmd", "the Japanese Mortality Database"),
    (r"lexissquares", "hfd", "the Human Fertility Database"),
    (r"人口移動報告", "migration_report", "the report on internal migration"),
    (r"住民基本台帳|人住民|住民票記載数", "register", "the Basic Resident Register"),
    (r"統計名:人口推計", "estimates", "the population estimates"),
    (r"出生[中高低]位|市などの別", "ipss", "an IPSS projection"),
    (r"国勢調査|国籍総数か日本人", "census", "a census table"),
]


@dataclass
class Layout:
    sheet: Sheet
    heads: list[Any]  # the row that names the keys
    stack: list[list[Any]]  # all rows of heads, that one too
    first_row: int
    title: str  # plain, with cells parted by |
    publisher: str  # `user` for a tidy table
    description: str
    keys: dict[int, tuple[str, bool]]  # by column: the key, and whether these are its codes
    legend: dict[str, str]
    figures: dict[int, dict[str, Any]] = field(
        default_factory=dict
    )  # by column: what its heads say
    others: list[int] = field(
        default_factory=list
    )  # columns of text under heads that we do not know

    @property
    def is_tidy(self) -> bool:
        return self.publisher == _TIDY[0]

    @cached_property
    def key_names(self) -> set[str]:
        return {key for key, _ in self.keys.values()}

    @cached_property
    def first_rows(self) -> list[list[Any]]:
        rows = self.sheet.rows[self.first_row : self.first_row + _FIRST_ROWS]
        return [row for row in rows if len(row) - row.count("") > 1][:30]


def is_filled(cell: Any) -> bool:
    return cell != "" and words.plain(cell) != ""


def find(sheet: Sheet) -> Layout | None:
    """None if the sheet holds no table."""
    rows = sheet.rows
    scores = [_keys_named(row) for row in rows[:_FIRST_ROWS]]
    if not scores or not max(scores)[0]:
        return None
    at = scores.index(max(scores))
    keys = _key_columns(rows[at])
    sides = [column for column, (key, _) in keys.items() if key != "note"]

    def is_head(row: list[Any]) -> bool:
        """Empty at the side, or merged there with the keys' names. A title is a single cell."""
        own = (
            row[column] for column in sides if column < len(row) and row[column] != rows[at][column]
        )
        filled = [cell for cell in own if is_filled(cell) and words.text_of(cell) not in _STUBS]
        return not filled and sum(map(is_filled, row)) != 1

    top, end = at, at + 1
    while top and is_head(rows[top - 1]):
        top -= 1
    while (
        end < min(len(rows), at + 8)
        and is_head(rows[end])
        and not any(map(numbers.is_number, rows[end]))
    ):
        end += 1
    stack = [row for row in rows[top:end] if any(map(is_filled, row))]
    title = "|".join(words.plain(cell) for row in rows[:top] for cell in row if is_filled(cell))
    pairs = (
        [words.plain(cell) for cell in row if cell != ""]
        for row in rows[:at] + rows[-10:]
        if len(row) - row.count("") == 2
    )
    legend = {mark: meaning for mark, meaning in pairs if mark in numbers.MARKS}
    publisher, description = _family(title + words.plain(sheet.name), stack, rows[at])
    return Layout(sheet, rows[at], stack, end, title, publisher, description, keys, legend)


def _keys_named(row: list[Any]) -> tuple[int, int]:
    """The row of heads names most keys; of several that do, it is the shortest."""
    texts = [
        cell
        for cell in row
        if isinstance(cell, str) and 0 < len(cell) < 80 and not cell[0].isdigit()
    ]
    keys = {heads.key_of(cell)[0] for cell in texts} - {None, "note", "unit", "name"}
    filled = len(row) - row.count("")
    return (len(keys), -filled) if filled > 1 else (0, 0)


def _key_columns(row: list[Any]) -> dict[int, tuple[str, bool]]:
    """Columns of codes are passed over as notes, unless they are of regions or years."""
    keys = {}
    for column, cell in enumerate(row):
        key, is_code = heads.key_of(cell) if isinstance(cell, str) else (None, False)
        if key and (not is_code or key in (*heads.REGION_KEYS, "year")):
            keys[column] = key, is_code
        elif is_code or words.plain(cell).startswith("/"):
            keys[column] = "note", is_code
    # Of the codes on several years' boundaries, the latest are the table's own.
    dated = [i for i, cell in enumerate(row) if re.fullmatch(r"\d{4}年_?地域コード", str(cell))]
    if dated:
        keys[max(dated, key=lambda column: row[column])] = "region", True
    return keys


def _family(title: str, stack: list[list[Any]], named: list[Any]) -> tuple[str, str]:
    if any(map(heads.is_ssds, named)):
        return "ssds", "社会・人口統計体系"
    is_estat = any(
        re.search("(コード|_code)$", words.plain(cell))
        and heads.key_of(cell)[0] not in heads.REGION_KEYS
        for cell in named
    )
    text = title.replace("|", "") + "|".join(words.plain(cell) for row in stack for cell in row)
    has_our_heads = any(heads.measure_of(cell) and words.plain(cell).isascii() for cell in named)
    if has_our_heads and not is_estat and "lexissquares" not in text:
        return _TIDY  # even under a title that mentions its source
    found = next(
        ((name, what) for pattern, name, what in _FAMILIES if re.search(pattern, text)), None
    )
    return found or (("estat", "an e-Stat table") if is_estat else _TIDY)

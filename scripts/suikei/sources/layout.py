"""Finding the table in a sheet, and what its title and each of its columns say.

Every publisher's table is a cross-table: some keys run down columns on the side, others across
rows of heads, and the rest stand in the title.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from suikei.sources import heads, numbers, words
from suikei.sources.faults import Faults
from suikei.sources.grid import Sheet

_FIRST_ROWS = 100  # the heads are looked for among these

# Words in a title, the publisher to credit, and what such a table is called.
_FAMILIES = [
    (r"jmd|hmd|\((?:period)?1x1\)", "jmd", "the Japanese Mortality Database"),
    (r"lexissquares|ageincompletedyears", "hfd", "the Human Fertility Database"),
    (r"人口移動報告", "migration_report", "the report on internal migration"),
    (r"住民基本台帳|人住民|住民票記載数", "register", "the Basic Resident Register"),
    (r"統計名:\|人口推計", "estimates", "the population estimates"),
    (r"出生[中高低]位|市などの別", "ipss", "an IPSS projection"),
    (r"国勢調査|国籍総数か日本人", "census", "a census table"),
]
_TITLED_MEASURES = {
    "deathrates": "death_rate",
    "deaths": "deaths",
    "exposure": "exposure",
    "livebirths": "births",
}
_ACROSS = {
    "age": words.age,
    "sex": words.sex,
    "nationality": words.nationality,
    "year": words.year,
    "region": words.prefecture,
}


@dataclass
class Layout:
    sheet: Sheet
    heads: list[Any]
    first_row: int
    title: str  # plain, with cells parted by |
    publisher: str  # `user` for a tidy table
    description: str
    keys: dict[int, tuple[str, bool]]  # by column: the key, and whether these are its codes
    figures: dict[int, dict[str, Any]]  # by column: what its heads say of its figures
    others: list[int]  # columns of text under a head that we do not know
    legend: dict[str, str]

    @property
    def is_tidy(self) -> bool:
        return self.publisher == "user"


def _filled(cell: Any) -> bool:
    return cell != "" and words.plain(cell) != ""


def _head_row(rows: list[list[Any]]) -> int | None:
    """The row that names most keys; of several, the first of the shortest."""

    def named(row: list[Any]) -> tuple[int, int]:
        texts = [
            cell
            for cell in row
            if isinstance(cell, str) and 0 < len(cell) < 80 and not cell[0].isdigit()
        ]
        keys = {heads.key_of(cell)[0] for cell in texts} - {None, "note", "unit", "name"}
        filled = len(row) - row.count("")
        return (len(keys), -filled) if filled > 1 else (0, 0)

    scores = [named(row) for row in rows[:_FIRST_ROWS]]
    return scores.index(max(scores)) if scores and max(scores)[0] else None


def find(sheet: Sheet, faults: Faults, usual_measure: str) -> Layout | None:
    """None if the sheet holds no table."""
    rows = sheet.rows
    if (at := _head_row(rows)) is None:
        return None
    keys = {}
    for column, cell in enumerate(rows[at]):
        key, is_code = heads.key_of(cell) if isinstance(cell, str) else (None, False)
        if key or is_code or words.plain(cell).startswith("/"):
            is_useful = key and (not is_code or key in (*heads.REGION_KEYS, "year"))
            keys[column] = (key if key and is_useful else "note", is_code)
    named = [column for column, (key, _) in keys.items() if key != "note"]

    def is_head(row: list[Any]) -> bool:
        sides = (c for c in named if c < len(row) and row[c] != rows[at][c])
        return not any(_filled(row[c]) for c in sides) and sum(map(_filled, row[:400])) != 1

    top, end = at, at + 1
    while top and is_head(rows[top - 1]):
        top -= 1
    while (
        end < min(len(rows), at + 8)
        and is_head(rows[end])
        and not any(_is_number(c) for c in rows[end])
    ):
        end += 1
    title = "|".join(
        words.plain(cell)
        for row in rows[:at]
        for cell in dict.fromkeys(row[:400])
        if _filled(cell) and row not in rows[top:at]
    )
    legend = {
        words.plain(cells[0]): words.plain(cells[1])
        for cells in (
            [cell for cell in row[:400] if _filled(cell)] for row in rows[:at] + rows[-10:]
        )
        if len(cells) == 2 and words.plain(cells[0]) in numbers.MARKS
    }
    stack = [row for row in rows[top:end] if any(map(_filled, row))]
    publisher, description = _family(f"{title}|{words.plain(sheet.name)}", stack, rows[at])
    layout = Layout(sheet, rows[at], end, title, publisher, description, keys, {}, [], legend)
    _read_columns(layout, stack, faults, usual_measure, at)
    return layout


def _is_number(cell: Any) -> bool:
    return numbers.parse(cell, False)[1] == numbers.NUMBER


def _family(title: str, stack: list[list[Any]], head_row: list[Any]) -> tuple[str, str]:
    if sum(map(heads.is_ssds, head_row)) > 0:
        return "ssds", "社会・人口統計体系"
    is_estat = any(
        re.search("(コード|_code)$", words.plain(c)) and heads.key_of(c)[0] not in heads.REGION_KEYS
        for c in head_row
    )
    # A tidy table stays tidy under a title that mentions its source.
    if (
        not is_estat
        and len(stack) == 1
        and any(heads.measure_of(c) and words.plain(c).isascii() for c in head_row)
    ):
        if "lexissquares" not in title.replace("|", ""):
            return "user", "a tidy table"
    text = "|".join(
        [title, title.replace("|", ""), *(words.plain(cell) for row in stack for cell in row[:40])]
    )
    found = next(
        ((name, what) for pattern, name, what in _FAMILIES if re.search(pattern, text)), None
    )
    return found or (("estimates", "an e-Stat table") if is_estat else ("user", "a tidy table"))


def _read_columns(
    layout: Layout, stack: list[list[Any]], faults: Faults, usual_measure: str, at: int
) -> None:
    width = max(map(len, stack))
    body = [
        row
        for row in layout.sheet.rows[layout.first_row : layout.first_row + 200]
        if sum(map(_filled, row[:12])) > 2
    ]
    columns = []
    for column in (column for column in range(width) if column not in layout.keys):
        head = layout.heads[column] if column < len(layout.heads) else ""
        if layout.publisher == "ssds":
            if item := heads.ssds_item(head):
                layout.figures[column] = item
            continue
        cells = {row[column] for row in body[:30] if column < len(row)}
        is_text = bool(cells) and all(
            numbers.parse(c, layout.sheet.decimal_comma)[1] == numbers.NONSENSE for c in cells
        )
        if is_text and not (layout.is_tidy and heads.measure_of(head)):
            layout.others.append(column)
        else:
            columns.append(column)

    stacks: dict[int, list[Any]] = {column: [] for column in columns}
    said: dict[int, dict[str, Any]] = {column: {} for column in columns}
    known = {key for key, _ in layout.keys.values()}
    for row in stack:
        if any(
            words.plain(cell).startswith("/") and words.plain(cell).endswith("コード")
            for cell in row[:40]
        ):
            continue  # e-Stat's row of codes
        cells = [row[column] if column < len(row) else "" for column in columns]
        if row is not stack[-1]:  # a head that spans columns stands over the first of them
            for i in range(1, len(cells)):
                cells[i] = cells[i] if _filled(cells[i]) else cells[i - 1]
        key = _key_across(cells, known, allow_numbers=row is layout.heads)
        for column, cell in zip(columns, cells, strict=True):
            stacks[column].append(cell)
            if key:
                said[column][key] = said[column].get(key) or _ACROSS[key](cell)

    is_register_flows = any("住民票記載数" in map(words.plain, row) for row in stack)
    has_measure_key = "measure" in known or any(
        words.plain(c) in ("value", "値") for c in layout.heads
    )
    titled = (
        next(
            (m for word, m in _TITLED_MEASURES.items() if word in layout.title.replace("|", "")),
            None,
        )
        if layout.publisher in ("jmd", "hfd")
        else None
    )
    stated = any(heads.measure_of(cell) for cells in stacks.values() for cell in cells)
    for column in columns:
        facets, cells = said[column], stacks[column]
        measure = next(filter(None, map(heads.measure_of, reversed(cells))), None)
        if is_register_flows:
            measure, facets = heads.register_entry(cells), {"year": facets.get("year")}
        elif layout.publisher == "hfd":
            found = re.fullmatch(r"(asfr|total|b)(\d?)p?", words.plain(cells[-1]))
            by_order = any(re.search(r"\d", words.plain(cell)) for cell in layout.heads)
            is_wanted = found and bool(found[2]) == by_order
            measure = (titled or "fertility_rate") if is_wanted else None
            facets = {"order": int(found[2])} if found and found[2] else {}
        elif (
            not measure
            and not stated
            and (facets or words.plain(cells[-1]) in ("value", "値") or has_measure_key)
        ):
            measure = titled or usual_measure
        if measure and None not in facets.values():
            scale = next(filter(None, (heads.scale_of(words.plain(cell)) for cell in cells)), None)
            layout.figures[column] = (
                facets | {"measure": measure} | ({"scale": scale} if scale else {})
            )
        elif (
            layout.is_tidy
            and _filled(cells[-1])
            and not re.match(r"unnamed|no\.?$|id$|index$|番号$", words.plain(cells[-1]))
        ):
            close = get_close_matches(words.plain(cells[-1]), heads.KNOWN_HEADS, n=1)
            cure = f"Did you mean `{close[0]}`?" if close else "docs/formats.md lists the heads."
            faults.append(
                f"{layout.sheet.place(at)}: the head `{words.text_of(cells[-1])}` is not known. {cure}"
            )
    if "origin" in known or "destination" in known:
        for facets in layout.figures.values():
            if "region" in facets:
                facets["destination" if "origin" in known else "origin"] = facets.pop("region")


def _key_across(cells: list[Any], known: set[str], allow_numbers: bool) -> str | None:
    """The key whose labels fill most of a row of heads."""
    cells = [cell for cell in cells if _filled(cell)]
    for key, parse in _ACROSS.items():
        if key in known:
            continue
        found = [
            c
            for c in cells
            if parse(c) is not None and (allow_numbers or not words.plain(c).isdigit())
        ]
        if 2 * len(found) >= len(cells) and not all(map(words.is_total, found)):
            return key
    return None

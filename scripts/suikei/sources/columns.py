"""What the rows of heads say of each column of figures."""

import re
from difflib import get_close_matches
from typing import Any

from suikei.sources import heads, numbers, words
from suikei.sources.faults import Faults
from suikei.sources.layout import Layout, is_filled

Facets = dict[str, Any]  # a column's measure, and the keys that are the same all down it

_ACROSS = {
    "age": words.age,
    "sex": words.sex,
    "nationality": words.nationality,
    "year": words.year,
    "region": words.prefecture,
}
_TITLED_MEASURES = {
    "deathrates": "death_rate",
    "deaths": "deaths",
    "exposure": "exposure",
    "livebirths": "births",
}
_ROW_NUMBERS = re.compile(r"unnamed|no\.?$|id$|index$|番号$")


def describe(layout: Layout, faults: Faults, usual_measure: str) -> None:
    """Fill in the layout's `figures` and `others`."""
    columns = [column for column in range(max(map(len, layout.stack))) if column not in layout.keys]
    if layout.publisher == "ssds":
        items = {
            column: heads.ssds_item(layout.heads[column])
            for column in columns
            if column < len(layout.heads)
        }
        layout.figures = {column: item for column, item in items.items() if item}
        return
    layout.others = [column for column in columns if _holds_text(layout, column)]
    stacks, said = _heads_over(
        layout, [column for column in columns if column not in layout.others]
    )
    is_register_flows = any("住民票記載数" in map(words.plain, row) for row in layout.stack)
    names_measures = any(heads.measure_of(cell) for cells in stacks.values() for cell in cells)
    for column, cells in stacks.items():
        facets, head = said[column], words.plain(cells[-1])
        if is_register_flows:
            facets = {"measure": heads.register_entry(cells), "year": facets.get("year")}
        elif layout.publisher == "hfd":
            facets = _fertility_database(layout, head)
        elif not names_measures and (
            facets or head in ("value", "値") or (head and "measure" in layout.key_names)
        ):
            facets["measure"] = _titled_measure(layout) or usual_measure
        elif "性比" in head:
            facets["measure"] = None
        else:
            facets["measure"] = next(filter(None, map(heads.measure_of, reversed(cells))), None)
        if None not in facets.values():
            scale = next(filter(None, (heads.scale_of(words.plain(cell)) for cell in cells)), None)
            layout.figures[column] = facets | ({"scale": scale} if scale else {})
        elif layout.is_tidy and head and not _ROW_NUMBERS.match(head):
            close = get_close_matches(head, heads.KNOWN_HEADS, n=1)
            cure = f"Did you mean `{close[0]}`?" if close else "docs/formats.md lists the heads."
            faults.append(
                f"{layout.sheet.place()}: the head `{words.text_of(cells[-1])}` is not known."
                f" {cure}"
            )


def _holds_text(layout: Layout, column: int) -> bool:
    if layout.is_tidy and column < len(layout.heads) and heads.measure_of(layout.heads[column]):
        return False
    cells = {row[column] for row in layout.first_rows if column < len(row) and row[column] != ""}
    return bool(cells) and all(
        numbers.parse(cell, layout.sheet.decimal_comma)[1] == numbers.NONSENSE for cell in cells
    )


def _heads_over(
    layout: Layout, columns: list[int]
) -> tuple[dict[int, list[Any]], dict[int, Facets]]:
    """Each column's heads from the top down, and the keys among them."""
    stacks: dict[int, list[Any]] = {column: [] for column in columns}
    said: dict[int, Facets] = {column: {} for column in columns}
    # Beside a column of origins, regions across the top are destinations; and the other way round.
    ends = {"origin": "destination", "destination": "origin"}
    region = next((ends[key] for key in ends if key in layout.key_names), "region")
    for row in layout.stack:
        if any(re.fullmatch("/.*コード", words.plain(cell)) for cell in row):
            continue  # e-Stat's row of codes
        cells = [row[column] if column < len(row) else "" for column in columns]
        if row is not layout.stack[-1]:  # a head that spans columns stands over the first of them
            for i in range(1, len(cells)):
                cells[i] = cells[i] if is_filled(cells[i]) else cells[i - 1]
        key = _key_across(cells, layout.key_names, allow_numbers=row is layout.heads)
        for column, cell in zip(columns, cells, strict=True):
            stacks[column].append(cell)
            if key:
                name = region if key == "region" else key
                said[column][name] = said[column].get(name) or _ACROSS[key](cell)
    return stacks, said


def _key_across(cells: list[Any], known: set[str], allow_numbers: bool) -> str | None:
    """The key whose labels fill most of a row of heads."""
    cells = [cell for cell in cells if is_filled(cell)]
    for key in (key for key in _ACROSS if key not in known):
        found = [
            cell
            for cell in cells
            if _ACROSS[key](cell) is not None and (allow_numbers or not words.plain(cell).isdigit())
        ]
        if 2 * len(found) >= len(cells) and not all(map(words.is_total, found)):
            return key
    return None


def _titled_measure(layout: Layout) -> str | None:
    title = layout.title.replace("|", "") if layout.publisher in ("jmd", "hfd") else ""
    return next((measure for word, measure in _TITLED_MEASURES.items() if word in title), None)


def _fertility_database(layout: Layout, head: str) -> Facets:
    """Where there are columns by birth order, the one for all orders is their total."""
    found = re.fullmatch(r"(?:asfr|total|b)(\d?)p?", head)
    is_by_order = any(re.search(r"\d", words.plain(cell)) for cell in layout.heads)
    if not found or bool(found[1]) != is_by_order:
        return {"measure": None}
    return {"measure": _titled_measure(layout) or "fertility_rate"} | (
        {"order": int(found[1])} if is_by_order else {}
    )

"""What the rows of heads say of each column of figures."""

import re
from difflib import get_close_matches
from itertools import product
from typing import Any

import numpy as np

from suikei.language import _
from suikei.sources import heads, numbers, units, words
from suikei.sources.diagnostics import first_few
from suikei.sources.layout import Layout
from suikei.sources.publication import Facets, Publication
from suikei.tables.geography import NATION
from suikei.tables.tidy import NO_AGE, TOTAL

_ROW_NUMBERS = re.compile(r"unnamed|no\.?$|id$|index$|番号$|__index")
_SUMMED = "other_additions"  # the register of 2013 has two such columns


def describe(layout: Layout) -> None:
    """Fill in the layout's `figures` and `others`, and tell of every other column."""
    columns = [i for i in range(layout.body.shape[1]) if i not in layout.keys]
    layout.others = [column for column in columns if _holds_text(layout, column)]
    stacks = _heads_over(layout, [column for column in columns if column not in layout.others])
    unknown: list[int] = []
    repeated: list[int] = []
    for column, cells in stacks.items():
        if layout.body[0, column] == "" and (layout.body[:, column] == "").all():
            _tell_of_empty(layout, column)
        elif (facets := _column_facets(layout, cells)) is not None:
            layout.figures[column] = facets
        else:
            is_for_machines = not (layout.is_tidy or _path(cells)) and column < min(layout.keys)
            is_expected = is_for_machines or layout.publication.repeat(_path(cells))
            (repeated if is_expected else unknown).append(column)
    if layout.stated.measure and not layout.figures and len(unknown) == 1:
        column = unknown.pop()
        stated_units = units.units_in(_path(stacks[column]))
        layout.figures[column] = {"unit": stated_units.pop()} if len(stated_units) == 1 else {}
    (unknown if layout.is_tidy else repeated).extend(_complete_keys(layout.figures))
    repeated += _drop_doubles(layout, stacks)
    _tell_of(layout, {column: stacks[column] for column in unknown})
    if repeated:
        layout.diagnostics.leave_out(
            layout.sheet.place(),
            _(
                "These columns repeat others or serve no input, and are left out: {columns}.",
                columns=first_few(_path(stacks[column]) or column + 1 for column in repeated),
            ),
            is_expected=True,
        )


def meaning(publication: Publication, cells: list[Any]) -> Facets | None:
    """What some heads, or a label in a column, say. None if that is not known, or not wanted."""
    path = _path(cells)
    known = publication.facets_of(path)
    if "measure" not in known and publication.repeat(path):
        return None
    facets: Facets | None = {}
    for cell in _whole_words(cells):
        of_cell = heads.facets_of(cell)
        if "measure" in known:  # the catalogue knows better, but not the year or the unit
            of_cell = {key: label for key, label in (of_cell or {}).items() if key not in known}
        if of_cell is None or facets is None:
            return None
        facets = heads.merged(facets, of_cell)
    return None if facets is None else facets | known


def _whole_words(cells: list[Any]) -> list[Any]:
    """A word may be broken over rows of heads, as 合計特殊 above 出生率 is."""
    cells = list(filter(words.is_filled, cells))
    for start, length in product(range(len(cells) - 1), (2, 3)):
        pieces = cells[start : start + length]
        word = "".join(map(words.plain, pieces))
        if None in map(heads.facets_of, pieces) and heads.facets_of(word):
            return [*cells[:start], word, *cells[start + length :]]
    return cells


def _path(cells: list[Any]) -> str:
    return "/".join(dict.fromkeys(filter(None, map(words.plain, cells))))


def _holds_text(layout: Layout, column: int) -> bool:
    if column < len(layout.heads) and layout.is_tidy and heads.measure_of(layout.heads[column]):
        return False
    cells = layout.body[:30, column]
    if (cells == "").all():
        cells = layout.body[layout.body[:, column] != "", column][:30]
    kinds = {numbers.parse(cell, layout.sheet.decimal_comma)[1] for cell in set(cells)}
    return kinds - {numbers.BLANK} == {numbers.NONSENSE}


def _heads_over(layout: Layout, columns: list[int]) -> dict[int, list[Any]]:
    """Each column's heads from the top down."""
    stacks: dict[int, list[Any]] = {column: [] for column in columns}
    for row in layout.stack:
        cells = [row[column] if column < len(row) else "" for column in columns]
        filled = [cell for cell in cells if words.is_filled(cell)]
        if any(re.fullmatch("/.*(コード|code)", words.plain(cell)) for cell in row) or (
            row is not layout.heads and all(map(_is_code, filled))
        ):
            continue
        if row is not layout.stack[-1]:  # a head that spans columns stands over the first of them
            for i in range(1, len(cells)):
                cells[i] = cells[i] if words.is_filled(cells[i]) else cells[i - 1]
        for column, cell in zip(columns, cells, strict=True):
            stacks[column].append(cell)
    return stacks


def _is_code(cell: Any) -> bool:
    return bool(re.fullmatch(r"-|r?\d+", words.plain(cell))) and not words.year(cell)


def _column_facets(layout: Layout, cells: list[Any]) -> Facets | None:
    """None for a column without a head, or with one that gives a key a second time."""
    facets = meaning(layout.publication, cells) if _path(cells) else None
    if facets is None:
        return None
    # Beside a column of origins, regions across the top are destinations; and the other way round.
    for end, other in (("origin", "destination"), ("destination", "origin")):
        if end in layout.key_names and "region" in facets:
            facets[other] = facets.pop("region")
    for key in (facets.keys() & layout.key_names) - {"measure", "unit"}:
        if facets.pop(key) != TOTAL:
            return None
    return facets


def _complete_keys(figures: dict[int, Facets]) -> list[int]:
    """A column that lacks a key of the others is their total. Returns those that cannot be."""
    ages = {column: facets["age"] for column, facets in figures.items() if "age" in facets}
    dropped = list(ages) if set(ages.values()) == {words.UNKNOWN} else []  # 不詳 of another key
    kept = [facets for column, facets in figures.items() if column not in dropped]
    across = {key for facets in kept for key in facets}
    by_age = {_series(facets) for facets in kept if "age" in facets}
    for column, facets in figures.items():
        if "age" in across and "age" not in facets:
            facets["age"] = words.ALL_AGES if _series(facets) in by_age else (NO_AGE, NO_AGE)
        for key in across & {*heads.AREA_KEYS} if "is_total" in facets else []:
            facets.setdefault(key, NATION)
        if (across - facets.keys()) & {*heads.AREA_KEYS, "year", "variant", "order"}:
            dropped.append(column)
    for column in set(dropped):
        del figures[column]
    return sorted(set(dropped))


def _series(facets: Facets) -> tuple[str | None, str]:
    measure = facets.get("measure", "population")
    return measure, facets.get("nationality", TOTAL)


def _drop_doubles(layout: Layout, stacks: dict[int, list[Any]]) -> list[int]:
    """Two columns of the same figures are a fault, unless one says that it repeats."""
    seen: dict[frozenset[Any], int] = {}
    dropped = []
    for column in sorted(layout.figures, key=lambda column: "再掲" in _path(stacks[column])):
        facets = layout.figures[column]
        labels = frozenset(item for item in facets.items() if item[0] not in ("unit", "is_total"))
        first = seen.setdefault(labels, column)
        if first == column or (facets.get("measure") == _SUMMED and not layout.is_tidy):
            continue
        del layout.figures[column]
        dropped.append(column)
        if "再掲" not in _path(stacks[column]):
            layout.diagnostics.fault(
                layout.sheet.place(),
                "columns {first} and {second} are both headed as `{head}`. Keep one, or put "
                "back the heads that tell them apart.",
                first=first + 1,
                second=column + 1,
                head=_path(stacks[column]),
            )
    return dropped


def _tell_of_empty(layout: Layout, column: int) -> None:
    head = words.plain(layout.heads[column]) if column < len(layout.heads) else ""
    if layout.is_tidy and head:
        layout.notes.append(head)  # it may be a remark beside the heads, such as the unit
        layout.diagnostics.leave_out(
            layout.sheet.place(),
            "The column `{head}` is empty, and is left out.",
            head=layout.head_of(column),
        )


def _tell_of(layout: Layout, unknown: dict[int, list[Any]]) -> None:
    place, diagnostics = layout.sheet.place(), layout.diagnostics
    if not layout.is_tidy:
        if names := first_few(_path(cells) or f"({i + 1})" for i, cells in unknown.items()):
            diagnostics.leave_out(
                place, "These columns are not known, and are left out: {names}.", names=names
            )
        return
    for column, cells in unknown.items():
        head = _path(cells)
        if _ROW_NUMBERS.match(head) or (not head and _counts_rows(layout, column)):
            diagnostics.leave_out(
                place, "Column {column} numbers the rows, and is left out.", column=column + 1
            )
        elif not head:
            diagnostics.leave_out_and_warn(
                "column_left_out",
                place,
                _("Column {column} has no head, and is left out.", column=column + 1),
            )
        elif close := get_close_matches(head, heads.KNOWN_HEADS, n=1):
            diagnostics.fault(
                place,
                "the head `{head}` is not known. Did you mean `{close}`?",
                head=head,
                close=close[0],
            )
        else:
            diagnostics.fault(
                place,
                "the head `{head}` is not known. Take the column out, or give it a head that "
                "docs/formats.md lists, or state `measure:` beside the file's path.",
                head=head,
            )


def _counts_rows(layout: Layout, column: int) -> bool:
    values = numbers.parse_all(layout.body[:, column], layout.sheet.decimal_comma)[0]
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())

"""Finding the table in a sheet: its captions, its rows of heads, its columns of keys, its body.

Every publisher's table is a cross-table. Some keys run down columns at the side, others across rows
of heads, and the rest stand in the title.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from suikei.errors import InputError
from suikei.language import _
from suikei.sources import heads, numbers, pages, units, words
from suikei.sources.catalogue import CATALOGUE, ESTAT, TIDY
from suikei.sources.diagnostics import Diagnostics, first_few
from suikei.sources.file_options import FileOptions
from suikei.sources.publication import Facets, Publication
from suikei.sources.sheet import MAX_CELLS, Row, Sheet, require_few_cells
from suikei.sources.words import is_filled

_FIRST_ROWS = 100  # the heads are looked for among these
_STUB = re.compile(
    r"表章項目|事項名|項目名|階層レベル|表章単位|単位|(?i:units?)|/.*"
)  # names a row of heads
_NOTE = re.compile(r"#|※|\(?注|資料|出[典所]|備考|source|note|[^:]*:$")


class Key(NamedTuple):
    name: str
    is_code: bool = False


@dataclass
class Layout:
    sheet: Sheet
    publication: Publication
    diagnostics: Diagnostics
    stated: FileOptions
    title: list[str]  # plain cells above the heads, and the sheet's name
    heads: Row  # the row that names the keys
    stack: list[Row]  # all rows of heads, that one too
    keys: dict[int, Key]  # by column
    body: np.ndarray  # the rows of figures
    row_numbers: np.ndarray  # theirs in the sheet
    notes: list[str]  # plain cells among and below them
    legend: dict[str, str]
    figures: dict[int, Facets] = field(default_factory=dict)  # by column: what its heads say
    others: list[int] = field(default_factory=list)  # columns of text under unknown heads

    @property
    def is_tidy(self) -> bool:
        return self.publication is TIDY

    @cached_property
    def key_names(self) -> set[str]:
        return {key.name for key in self.keys.values()}

    def head_of(self, column: int) -> str:
        """For messages: the column's head, or else its number."""
        head = self.heads[column] if column < len(self.heads) else ""
        return words.text_of(head) or f"({column + 1})"


class _Heads(NamedTuple):
    top: int
    at: int  # the row that names the keys
    end: int
    keys: dict[int, Key]


def find(sheet: Sheet, diagnostics: Diagnostics, stated: FileOptions) -> Layout | None:
    """None if the sheet holds no table."""
    where = _heads_in(sheet.rows)
    publication = _publication_for_print(sheet, where)
    if publication and publication.straighten:
        straight = publication.straighten(sheet)
    else:
        straight = pages.side_by_side(sheet) if where else pages.with_side_named(sheet)
    if straight is not sheet:
        sheet, where = straight, _heads_in(straight.rows)
    if where is None:
        return None
    rows = sheet.rows
    title = [*texts_in(rows[: where.top]), words.plain(sheet.name)]
    publication = publication or _publication(title, rows, where)
    if publication.is_unusable:
        raise InputError(
            "{place}: holds {description}, which no input can use. docs/inputs.md says which "
            "table to give.",
            place=sheet.place(),
            description=publication.description,
        )
    keys = {
        column: Key("note") if re.fullmatch(publication.asides, words.plain(cell)) else key
        for column, key in where.keys.items()
        for cell in [rows[where.at][column]]
    }
    stack = [row for row in rows[where.top : where.end] if any(map(is_filled, row))]
    body, row_numbers, notes = _body(sheet, where, diagnostics)
    if not {key.name for key in keys.values()} & set(heads.REGION_KEYS):
        keys |= _areas_by_code(rows[where.at], keys, body)
    if publication is TIDY:
        _warn_of_rows_above(sheet, where, diagnostics)
    legend = _legend(rows[: where.at] + rows[-10:])
    return Layout(
        sheet, publication, diagnostics, stated, title, rows[where.at], stack, keys, body,
        row_numbers, notes, legend,
    )  # fmt: skip


def texts_in(rows: list[Row]) -> list[str]:
    """The filled cells, as `words.plain` gives them."""
    return [words.plain(cell) for row in rows for cell in row if is_filled(cell)]


def _heads_in(rows: list[Row]) -> _Heads | None:
    scores = [_keys_named(row) for row in rows[:_FIRST_ROWS]]
    if not scores or not max(scores)[0]:
        return None
    at = scores.index(max(scores))
    keys = _key_columns(rows[at], rows[at - 1] if at else [])
    sides = [column for column, key in keys.items() if key.name != "note"]

    def has_no_keys(row: Row) -> bool:
        """Empty at the side, or merged there with the keys' names."""
        at_side = (row[i] for i in sides if i < len(row) and row[i] != rows[at][i])
        return all(
            _STUB.fullmatch(words.text_of(cell))
            or words.plain(cell).strip("()") in ("", "年", "歳")
            for cell in at_side
        )

    def is_head_above(row: Row) -> bool:
        """A title is a single cell, unless it is a head that spans the figures."""
        filled = [cell for cell in row if is_filled(cell)]
        is_title = len(filled) == 1 and "measure" not in (heads.facets_of(filled[0]) or {})
        is_entry = len(filled) == 2 and any(  # as `統計名：` and the legend are
            text.endswith(":") or text in numbers.SYMBOLS for text in texts_in([row])
        )
        is_ruled_line = set("".join(texts_in([row]))) == {"-"}
        return is_ruled_line or (has_no_keys(row) and not is_title and not is_entry)

    def is_head_below(row: Row) -> bool:
        texts = [text for text in texts_in([row]) if not units.unit_of(text)]
        is_note = len(texts) == 1 and (len(texts[0]) > 10 or _NOTE.match(texts[0]))
        return has_no_keys(row) and not is_note and not any(map(numbers.is_number, texts))

    top, end = at, at + 1
    while top and is_head_above(rows[top - 1]):
        top -= 1
    while end < min(len(rows), at + 8) and is_head_below(rows[end]):
        end += 1
    return _Heads(top, at, end, keys)


def _keys_named(row: Row) -> tuple[int, int]:
    """The row of heads names most keys; of several that do, it is the shortest."""
    texts = [
        cell
        for cell in row
        if isinstance(cell, str) and 0 < len(cell) < 80 and not cell[0].isdigit()
    ]
    keys = {heads.key_of(cell)[0] for cell in texts} - {None, "note", "unit", "name"}
    filled = len(row) - row.count("")
    return (len(keys), -filled) if filled > 1 else (0, 0)


def _key_columns(row: Row, above: Row) -> dict[int, Key]:
    """Columns of codes are passed over as notes, unless they are of regions or years."""
    keys = {}
    for column, cell in enumerate(row):
        name, is_code = heads.key_of(cell) if isinstance(cell, str) else (None, False)
        if any(words.plain(stub).startswith("/") for stub in [cell, *above[column : column + 1]]):
            keys[column] = Key("note")  # e-Stat names here what runs across
        elif name and (not is_code or name in (*heads.REGION_KEYS, "year")):
            keys[column] = Key(name, is_code)
        elif is_code:
            keys[column] = Key("note", is_code)
    # Of the codes on several years' boundaries, the latest are the table's own.
    texts = list(map(words.plain, row))
    if dated := [text for text in texts if re.fullmatch(r"\d{4}年_?地域コード", text)]:
        keys[texts.index(max(dated))] = Key("region", is_code=True)
    return keys


def _areas_by_code(named: Row, keys: dict[int, Key], body: np.ndarray) -> dict[int, Key]:
    """Under heads that we do not know: a column of JIS codes, and the areas' names in or by it."""

    def mostly(column: int, pattern: str) -> bool:
        is_free = keys.get(column, Key("note")).name in ("note", "name")
        if not is_free or column >= len(named) or heads.facets_of(named[column]):
            return False
        cells = {words.plain(cell) for cell in body[:2000, column]}
        return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)

    def are_codes(column: int, names: int) -> bool:
        """Counts may look the same. The head says so, or a prefecture has its own code."""
        return bool(re.search("コード|番号|code|cd$|id$", words.plain(named[column]))) or any(
            words.plain(code).zfill(5)[:5] == f"{words.prefecture(name)}000"
            for code, name in body[:2000, [column, names]]
        )

    code, name = r"([0-4]\d{3,5}|[1-9]\d{3})", r"全国|\D+[都道府県市区町村郡部]"
    for column in range(len(named)):
        if mostly(column, rf"{code}_?({name})"):
            return {column: Key("region")}
        for beside in (column + 1, column + 2, max(column - 1, 0)) if mostly(column, code) else ():
            if mostly(beside, name) and are_codes(column, beside):
                return {column: Key("region", is_code=True), beside: Key("region")}
    return {}


def _is_download(named: Row) -> bool:
    """e-Stat's database gives a code for every key."""
    return any(
        heads.key_of(cell)[1] and heads.key_of(cell)[0] not in heads.REGION_KEYS for cell in named
    )


def _has_our_heads(named: Row) -> bool:
    """A measure in English means a tidy table. `ASFR` is the Human Fertility Database's too."""
    return not _is_download(named) and any(
        heads.measure_of(cell) and words.plain(cell).isascii() and words.plain(cell) != "asfr"
        for cell in named
    )


def _publication_for_print(sheet: Sheet, where: _Heads | None) -> Publication | None:
    """On a page for print, no one row names the keys, and the title may be anywhere."""
    entries = [entry for entry in CATALOGUE if entry.straighten]
    if where:
        named = sheet.rows[where.at]
        if _is_download(named) or _has_our_heads(named):
            return None
        if _keys_named(named)[0] > 1:
            entries = [entry for entry in entries if entry.is_compendium]
    cells = (cell for row in sheet.rows[:25] for cell in row[:100] if isinstance(cell, str))
    text = "|".join(["", words.plain(sheet.name), *filter(None, map(words.plain, cells))])
    return next((entry for entry in entries if entry.matches(text)), None)


def _publication(title: list[str], rows: list[Row], where: _Heads) -> Publication:
    named = rows[where.at]
    is_download = _is_download(named)
    # A download may have no title, and then its first row says most.
    below = texts_in(rows[where.top : where.end + is_download])
    text = "|".join(["", *title, *below, ""])
    usual = ESTAT if is_download else TIDY
    publication = next((e for e in CATALOGUE if e.matches(text) and not e.is_compendium), usual)
    # A tidy table's title may mention its source.
    return TIDY if _has_our_heads(named) else publication


def _legend(rows: list[Row]) -> dict[str, str]:
    pairs = (texts_in([row]) for row in rows if len(row) - row.count("") == 2)
    return {pair[0]: pair[1] for pair in pairs if len(pair) == 2 and pair[0] in numbers.SYMBOLS}


def _body(
    sheet: Sheet, where: _Heads, diagnostics: Diagnostics
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The rows of figures without blank rows and repeated heads, their numbers, and the notes."""
    head_rows = sheet.rows[where.top : where.end]
    width = max(map(len, head_rows))
    kept, row_numbers, notes = [], [], {}
    for number, row in enumerate(sheet.rows[where.end :], where.end):
        if _is_note(row):
            notes[number] = row
        elif row not in head_rows:
            kept.append(row)
            row_numbers.append(number)
    if not kept:
        raise InputError(
            "{place}: has heads but no rows; it is empty or cut short. Download it again.",
            place=sheet.place(),
        )
    _tell_of_notes(sheet, notes, diagnostics)
    if len(kept) * width > max(MAX_CELLS, sum(map(len, kept))):
        require_few_cells(sheet.place(), len(kept) * width)
    body = np.full((len(kept), width), "", dtype=object)
    if set(map(len, kept)) == {width}:
        body[:] = kept
    else:
        _check_lengths(sheet, kept, row_numbers, width, diagnostics)
        for i, row in enumerate(kept):
            body[i, : len(row)] = row[:width]
    return body, np.array(row_numbers), texts_in(list(notes.values()))


def _is_note(row: Row) -> bool:
    """A blank row, a note or a line of the legend, and not a row of figures."""
    first = next(filter(None, map(words.plain, row)), "")
    if _NOTE.match(first):
        return not numbers.ERROR_CELL.match(first)
    if len(row) - row.count("") > 2 and first:
        return False
    count = sum(map(is_filled, row))
    is_label = numbers.is_number(first) or words.year(first)
    return not is_label and (count < 2 or len(first) > 20 or first in numbers.SYMBOLS)


def _tell_of_notes(sheet: Sheet, notes: dict[int, Row], diagnostics: Diagnostics) -> None:
    filled = [number for number, row in notes.items() if any(map(is_filled, row))]
    if filled:
        diagnostics.leave_out(
            sheet.place(),
            _(
                "These rows are read as notes: {rows}.",
                rows=first_few(number + 1 for number in filled),
            ),
            is_expected=True,
        )
    if with_numbers := [number for number in filled if any(map(numbers.is_number, notes[number]))]:
        diagnostics.leave_out_and_warn(
            "row_left_out",
            sheet.place(),
            _(
                "These rows have numbers, but start as notes do, and are left out: {rows}.",
                rows=first_few(number + 1 for number in with_numbers),
            ),
        )


def _warn_of_rows_above(sheet: Sheet, where: _Heads, diagnostics: Diagnostics) -> None:
    rows = enumerate(sheet.rows[: where.top], 1)
    if with_numbers := [number for number, row in rows if sum(map(numbers.is_number, row)) > 1]:
        diagnostics.leave_out_and_warn(
            "row_left_out",
            sheet.place(),
            _(
                "These rows have numbers, but are above the heads, and are left out: {rows}.",
                rows=first_few(with_numbers),
            ),
        )


def _check_lengths(
    sheet: Sheet, rows: list[Row], row_numbers: list[int], width: int, diagnostics: Diagnostics
) -> None:
    for number, row in zip(row_numbers, rows, strict=True):
        if len(row) > width and any(map(words.plain, row[width:])):
            diagnostics.fault(
                sheet.place(number),
                "has {count} cells, but the heads have {width}. Put quotes round a number "
                "that has commas, or take out the stray cell.",
                count=len(row),
                width=width,
            )
    if len(rows[-1]) < min(width, *map(len, rows[:-1]), width):
        diagnostics.fault(
            sheet.place(row_numbers[-1]), "the file is cut short in this row. Download it again."
        )

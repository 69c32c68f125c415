"""Tables that are laid out for print, as plain ones: captions, then heads, then figures.

Rows and columns are found by their words. A sheet that is not so laid out comes back as it is.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from suikei.errors import InputError
from suikei.sources import heads, numbers, words
from suikei.sources.sheet import Row, Sheet, require_few_cells

_LABELS: dict[str, Callable[[Any], Any]] = {
    "age": words.age,
    "sex": words.sex,
    "nationality": words.nationality,
    "year": words.year,
    "variant": words.level,
}
_HOUSEHOLDS = {  # our heads, and the publishers'
    "一般世帯": "一般世帯数?",
    "一般世帯人員": "一般世帯人員数?",
    "単独世帯": "(うち)?単独世帯数?",
    "65歳以上の単独世帯": r"(うち)?65歳以上(世帯員)?の単独世帯数?|高齢単身世帯数\(65歳.*",
}
_SIDES: dict[str, Callable[[Any], Any]] = {
    "year": words.year,
    "region": words.prefecture,
    "age": lambda cell: not numbers.is_number(cell) and words.age(cell),
}
_MOST_HEAD_ROWS = 4
_LETTER = re.compile(r"[^\W\d]")
_YEAR_CAPTION = re.compile(r"\((\d{4})\)(?!年?推計)|^\(\d+\).{0,8}?(\d{4})年$")


def _is_figure(cell: Any) -> bool:
    return numbers.parse(cell, False)[1] not in (numbers.BLANK, numbers.NONSENSE)


def _captions(number: int, row: Row) -> list[tuple[int, Row]]:
    return [(number, [cell]) for cell in row if words.is_filled(cell) and not _is_figure(cell)]


def side_by_side(sheet: Sheet) -> Sheet:
    """Blocks that each begin with the same key, as one table.

    Under like heads they carry on one another. With like labels they are its further columns.
    """
    at, starts = next(
        ((n, found) for n, row in enumerate(sheet.rows[:100]) if (found := _starts(row))), (0, [])
    )
    if not starts:
        return sheet
    spans = list(pairwise([*starts, max(map(len, sheet.rows))]))
    width = max(end - start for start, end in spans)
    require_few_cells(sheet.place(), (starts[0] + width) * len(spans) * len(sheet.rows))
    blocks = [[[*row[a:b], *[""] * width][:width] for row in sheet.rows] for a, b in spans]
    below = range(at + 1, len(sheet.rows))
    body = [n for n in below if any(any(map(numbers.is_number, each[n][1:])) for each in blocks)]
    if not body:
        return sheet
    first, *others = blocks
    head_rows = [
        n
        for n in range(body[0])
        if n >= at or sum(any(map(_is_label, block[n])) for block in blocks) > 1
    ]
    if all(len({tuple(map(words.plain, each[n])) for each in blocks}) == 1 for n in head_rows):
        rows = [(n, row) for n, row in enumerate(sheet.rows[: body[0]]) if n not in head_rows]
        for block in blocks:
            numbered = [*head_rows * (block is first), *range(body[0], len(block))]
            rows += [
                (n, [*sheet.rows[n][: starts[0]], *block[n]])
                for n in numbered
                if any(map(words.is_filled, block[n] if block is not first else sheet.rows[n]))
            ]
        return sheet.rearranged(rows)
    if any(words.plain(each[n][0]) != words.plain(first[n][0]) for each in others for n in body):
        return sheet
    rows = list(enumerate(sheet.rows))
    for n in [*head_rows, *body]:
        parts = [block[n] for block in blocks]
        if n < at:  # a block's caption stands over its labels, and heads its figures
            parts = [part if part[1] != "" else ["", part[0], *part[2:]] for part in parts]
        side = [*sheet.rows[n][: starts[0]], parts[0][0]]
        rows[n] = n, [*side, *(cell for part in parts for cell in part[1:])]
    return sheet.rearranged(rows)


def _starts(row: Row) -> list[int]:
    """The columns in which a row of heads names its key again and again."""
    named = [
        (column, words.plain(cell))
        for column, cell in enumerate(row)
        if isinstance(cell, str) and _LETTER.search(cell)
        if heads.key_of(cell)[0] in _SIDES and not words.prefecture(cell)
    ]
    counts = Counter(text for __, text in named)
    repeated = next((text for text, count in counts.items() if count > 1), None)
    starts = [column for column, text in named if text == repeated]
    is_apart = all(b - a > 1 for a, b in pairwise([*starts, len(row)]))
    return starts if is_apart else []


def _is_label(cell: Any) -> bool:
    return bool(words.is_filled(cell) and heads.facets_of(cell))


def with_side_named(sheet: Sheet) -> Sheet:
    """Years, prefectures or ages down the side under no head, with the head that they lack."""
    rows = sheet.rows[:100]
    body = [
        n
        for n, row in enumerate(rows)
        if any(map(numbers.is_number, row[1:])) and words.is_filled(row[0])
    ]
    above = range(body[0] if body else 0)
    at = max((n for n in above if any(map(_is_label, rows[n][1:]))), default=None)
    if at is None or words.is_filled(rows[at][0]):
        return sheet
    if 2 * sum(map(_is_label, rows[at])) < sum(map(words.is_filled, rows[at])):
        return sheet
    for key, parse in _SIDES.items():
        if 2 * sum(bool(parse(rows[n][0])) for n in body) > len(body):
            named = [*rows[:at], [key, *rows[at][1:]], *sheet.rows[at + 1 :]]
            return sheet._replace(rows=named)
    return sheet


def cross_table(sheet: Sheet, side: str, across: str) -> Sheet:
    """One key down the side and another across the top, over one or more pages."""
    sheet = side_by_side(sheet)
    at, left = _row_across(sheet.rows, across)
    if not left:
        return sheet
    body = {
        number: _side_label(row[:left], side)
        for number, row in enumerate(sheet.rows[at + 1 :], at + 1)
        if any(map(numbers.is_number, row[left:])) and row[left:] != sheet.rows[at][left:]
    }
    near = range(max(at - _MOST_HEAD_ROWS, 0), min(at + _MOST_HEAD_ROWS, *body, len(sheet.rows)))
    head_rows = [n for n in near if n == at or _is_of_heads(sheet.rows[n][left:])]
    columns = _other_keys([sheet.rows[number][:left] for number in body], side, across)

    rows = []
    for number, row in enumerate(sheet.rows):
        if number not in body:
            is_head = number in head_rows or _is_of_heads(row[left:])
            rows += _captions(number, row[:left] if is_head else row)
    for number in head_rows:
        names = [side, *columns] if number == at else [""] * (1 + len(columns))
        rows.append((number, [*names, *sheet.rows[number][left:]]))
    for number, label in body.items():
        row = sheet.rows[number]
        rows.append((number, [label, *(row[column] for column in columns.values()), *row[left:]]))
    return sheet.rearranged(rows)


def _row_across(rows: list[Row], key: str) -> tuple[int, int]:
    """The first row with several of the key's labels, and the column in which they start."""
    for number, row in enumerate(rows[:100]):
        columns = [i for i, cell in enumerate(row) if _LABELS[key](cell) is not None]
        labels = [row[i] for i in columns if not words.is_total(row[i])]
        if len(labels) > 1 and (key == "year" or not all(map(numbers.is_number, labels))):
            return number, columns[0]
    return 0, 0


def _is_of_heads(cells: Row) -> bool:
    filled = [cell for cell in cells if words.is_filled(cell)]
    known = sum(bool((heads.facets_of(cell) or {}).keys() - {"unit"}) for cell in filled)
    return known > 1 and 2 * known >= len(filled) and not any(map(numbers.is_number, filled))


def _side_label(cells: Row, key: str) -> str:
    """The label nearest to the figures. Codes for machines stand further left."""
    texts = [words.text_of(cell) for cell in reversed(cells) if words.is_filled(cell)]
    if key == "region":
        names = (re.sub(r"[A-Za-z].*", "", text).strip() for text in texts)
        labels = (name for name in names if re.search("[一-龥]", name))
    else:
        labels = (text for text in texts if _LABELS[key](text) is not None)
    return next(labels, texts[0] if texts else "")


def _other_keys(sides: list[Row], *placed: str) -> dict[str, int]:
    return {
        key: column
        for key in ("year", "nationality", "sex")
        for column, cells in enumerate(zip(*sides, strict=False))
        if key not in placed
        and all(_LABELS[key](cell) for cell in cells)
        and not all(map(words.is_total, cells))
    }


def blocks_of_ages(sheet: Sheet) -> Sheet:
    """Ages in blocks side by side with the same heads, under captions that may give a year."""
    at = next((n for n, row in enumerate(sheet.rows[:100]) if any(map(_heads_ages, row))), None)
    if at is None:
        return sheet
    starts = [column for column, cell in enumerate(sheet.rows[at]) if _heads_ages(cell)]
    width = starts[1] - starts[0] if len(starts) > 1 else max(map(len, sheet.rows)) - starts[0]
    captions: list[tuple[int, Row]] = []
    head_rows: list[tuple[int, Row]] = []
    body: list[tuple[int, Row]] = []
    year, is_infant = "", False
    for number, row in enumerate(sheet.rows):
        blocks = [[*row[start : start + width], *[""] * width][:width] for start in starts]
        blocks_of_figures = [block for block in blocks if any(map(numbers.is_number, block[1:]))]
        if number > at and sum(map(numbers.is_number, row[: starts[0]])) > 1:
            raise InputError(
                "{place}: has figures with no column of ages to their left. Download the "
                "table again.",
                place=sheet.place(number),
            )
        if number > at and blocks_of_figures:
            for age, *figures in blocks_of_figures:
                # A life table starts with weeks and months, and then again with years.
                if span := re.search("[日週月年]", words.plain(age)):
                    is_infant, age = span[0] != "年", re.sub(r"\(?年\)?", "", words.plain(age))
                if not is_infant:
                    body.append((number, [year, age, *figures]))
        elif number >= at and not body and sum(map(words.is_filled, blocks[0][1:])) > (number > at):
            head_rows.append(
                (number, [*(["year", "age"] if number == at else ["", ""]), *blocks[0][1:]])
            )
        else:
            captions += _captions(number, row)
            for cell in row:
                if caption := _YEAR_CAPTION.search(words.plain(cell)):
                    year = caption[1] or caption[2]
    skipped = 0 if any(row[0] for __, row in body) else 1  # the title gives the year instead
    return sheet.rearranged([*captions, *((n, row[skipped:]) for n, row in head_rows + body)])


def _heads_ages(cell: Any) -> bool:
    return bool(re.fullmatch(r"(年齢(階級)?|age)?(\(?x\)?)?(\(歳\))?", words.plain(cell) or "-"))


def nine_variants(sheet: Sheet) -> Sheet:
    """Totals by year under assumptions of mortality, and within each of fertility."""
    mortality: dict[int, str | None] = {}
    variants: dict[int, str] = {}
    captions, body = [], []
    for number, row in enumerate(sheet.rows):
        for column, text in enumerate(map(words.plain, row)):
            if re.fullmatch("死亡[中高低]位仮定", text):
                mortality[column] = words.level(text)
            elif re.fullmatch("出生[中高低]位", text) and mortality and min(mortality) <= column:
                above = max(start for start in mortality if start <= column)
                variants[column] = f"{words.level(text)}_{mortality[above]}"
        left = min(variants, default=len(row))
        if any(map(numbers.is_number, row[left:])):
            year = _side_label(row[:left], "year")
            body += [
                (number, [year, variant, row[column] if column < len(row) else ""])
                for column, variant in variants.items()
            ]
        else:
            captions += _captions(number, row)
    return sheet.rearranged([*captions, (0, ["year", "variant", "人口"]), *body]) if body else sheet


def household_columns(sheet: Sheet) -> Sheet:
    """Of a compendium's many columns, the areas' codes and the households. A sheet without those
    comes back empty."""
    body = {
        number: code[1]
        for number, row in enumerate(sheet.rows)
        for cell in row[:2]
        if (code := re.match(r"r?(\d{5})(_|$)", words.plain(cell)))
    }
    above = sheet.rows[: min(body, default=0)]
    columns: dict[str, int] = {}
    for row in above:
        for column, text in enumerate(map(words.plain, row)):
            for head in (head for head in _HOUSEHOLDS if re.fullmatch(_HOUSEHOLDS[head], text)):
                columns.setdefault(head, column)
    if not columns:
        return sheet.rearranged([])
    first = min(columns.values())
    over = [row[first] for row in above if first < len(row)]
    years = [f"{year}年" for year in map(words.year, over) if year]
    rows = _captions(0, years or [row[0] for row in above[:1] if row])
    rows.append((len(above) - 1, ["地域コード", *columns]))
    for number, area in body.items():
        row = sheet.rows[number]
        rows.append((number, [area, *(row[c] if c < len(row) else "" for c in columns.values())]))
    return sheet.rearranged(rows)

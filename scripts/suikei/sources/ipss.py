"""IPSS's national tables, which are laid out for print, as plain rows."""

import re
from typing import Any

from suikei.errors import InputError
from suikei.sources import numbers, words
from suikei.sources.grid import Sheet

_LEVELS = {"中": "medium", "高": "high", "低": "low"}


def straightened(sheet: Sheet) -> Sheet:
    """Any other sheet comes back as it is."""
    top = "|".join(words.plain(cell) for row in sheet.rows[:8] for cell in row[:20] if cell != "")
    if re.search(r"男女年齢(各歳|5歳階級)別人口", top) and re.search("出生[中高低]位", top):
        return _by_age(sheet)
    if "死亡中位仮定" in top and "出生中位" in top:
        return _by_variant(sheet)
    return sheet


def _table(sheet: Sheet, heads: list[str], rows: list[list[Any]]) -> Sheet:
    return sheet._replace(is_rearranged=True, rows=[["出生中位"], ["(1,000人)"], heads, *rows])


def _by_age(sheet: Sheet) -> Sheet:
    """Tables 1-9 and 1-9A: a year's caption, then ages in one or two blocks side by side."""
    year, starts, rows = None, [], []
    for number, row in enumerate(sheet.rows):
        texts = [words.plain(cell) for cell in row]
        if found := [i for i, text in enumerate(texts) if text in ("年齢", "年齢階級")]:
            starts = found
        caption = next(filter(None, texts), "")
        if re.fullmatch(r"\(\d+\).{0,12}年", caption) and words.years_in(caption):
            year = words.years_in(caption)[-1]
        for start in starts:
            cells = row[start : start + 4]
            if len(cells) == 4 and any(numbers.is_number(cell) for cell in cells[1:]):
                if year is None:
                    raise InputError(
                        f"{sheet.place(number)}: no caption above gives the year. Download it"
                        " again."
                    )
                rows.append([year, "00", *cells])
    return _table(sheet, ["year", "region", "age", "総数", "男", "女"], rows)


def _by_variant(sheet: Sheet) -> Sheet:
    """Table 10-1: totals by year, for nine variants named fertility_mortality."""
    mortality: dict[int, str] = {}
    variants: dict[int, str] = {}
    rows = []
    for row in sheet.rows:
        texts = [words.plain(cell) for cell in row]
        mortality |= {
            i: _LEVELS[t[2]] for i, t in enumerate(texts) if re.fullmatch("死亡[中高低]位仮定", t)
        }
        for i, text in enumerate(texts):
            if re.fullmatch("出生[中高低]位", text) and (
                above := [at for at in mortality if at <= i]
            ):
                variants[i] = f"{_LEVELS[text[2]]}_{mortality[max(above)]}"
        years = [year for cell in row[: min(variants, default=0)] if (year := words.year(cell))]
        if years:
            rows += [
                [years[-1], "00", name, row[i] if i < len(row) else ""]
                for i, name in variants.items()
            ]
    return _table(sheet, ["year", "region", "variant", "人口"], rows)

"""A sheet's table as one long list of figures, with the totals still among them."""

import logging
import re
from typing import Any

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.sources import heads, numbers, words
from suikei.sources.faults import MOST_SHOWN, Faults
from suikei.sources.layout import Layout, is_filled
from suikei.sources.rows import SKIP, Labelled, keys_of
from suikei.tables.tidy import NO_AGE, TOTAL

_REMARK = re.compile(r"#(?!n/a|value|ref|div)|※|\(?注|資料|出[典所]|備考|source|note|[^:]*:$")
_WHERE_UNSPLIT = {"sex": TOTAL, "nationality": TOTAL, "age": (NO_AGE, NO_AGE), "scale": 1.0}


def body_of(layout: Layout, faults: Faults) -> tuple[np.ndarray, np.ndarray]:
    """The rows of figures, without notes, blank rows and repeated heads; and their numbers."""
    rows, sides = layout.sheet.rows, [c for c, (key, _) in layout.keys.items() if key != "note"]
    width = max([*sides, *layout.figures, *layout.others]) + 1
    head_rows = [row for row in rows[: layout.first_row] if len(row) >= width]
    full = max(map(len, head_rows), default=width)
    kept, numbered = [], []
    for number, row in enumerate(rows[layout.first_row :], layout.first_row):
        if row in head_rows or _is_remark(row):
            continue
        if len(row) > full and any(map(words.plain, row[full:])):
            faults.append(
                f"{layout.sheet.place(number)}: has {len(row)} cells, but the heads have {full}. "
                "Put quotes round a number that has commas, or take out the stray cell."
            )
        kept.append(row)
        numbered.append(number)
    if not kept:
        raise InputError(
            f"{layout.sheet.place()}: has heads but no rows; it is empty or cut short. Download it"
            " again."
        )
    if len(kept[-1]) < width and all(len(row) >= width for row in kept[:-1]):
        faults.append(
            f"{layout.sheet.place(numbered[-1])}: the file is cut short in this row. Download it"
            " again."
        )
    body = np.full((len(kept), width), "", dtype=object)
    if all(len(row) == width for row in kept):
        body[:] = kept
    else:
        for i, row in enumerate(kept):
            body[i, : len(row)] = row[:width]
    return body, np.array(numbered)


def _is_remark(row: list[Any]) -> bool:
    """A blank row, a note or a line of the legend, and not a row of figures."""
    first = next(filter(None, map(words.plain, row)), "")
    if _REMARK.match(first):
        return True
    if len(row) - row.count("") > 2 and first:
        return False
    count = sum(map(is_filled, row))
    return not numbers.is_number(first) and (count < 2 or len(first) > 20 or first in numbers.MARKS)


def _without_grand_total(layout: Layout, body: np.ndarray, faults: Faults) -> np.ndarray:
    """A tidy table may end in a row that adds up all the others."""
    sides = [body[-1, column] for column, (key, _) in layout.keys.items() if key != "note"]
    named = [cell for cell in sides if is_filled(cell)]
    if not (
        layout.is_tidy
        and len(body) > 1
        and len(named) == 1 < len(sides)
        and words.is_total(named[0])
    ):
        return body
    values = numbers.parse_all(body[:, list(layout.figures)], layout.sheet.decimal_comma)[0]
    for found, total in zip(np.nansum(values[:-1], axis=0), values[-1], strict=True):
        if abs(found - total) > 1e-6 * abs(total) + 0.01:
            faults.append(
                f"{layout.sheet.place()}: the rows add up to {found:,.10g} but the last one says "
                f"{total:,.10g}. Correct the cell, or take that row out."
            )
    return body[:-1]


def figures(layout: Layout, faults: Faults) -> pd.DataFrame:
    """Columns: the keys, `measure`, `value`, `kind` and `row`. An age is 1000 × first + last."""
    if not layout.figures:
        faults.raise_if_any()
        raise InputError(
            f"{layout.sheet.place()}: no column holds a figure that we know. docs/formats.md lists"
            " them."
        )
    body, row_numbers = body_of(layout, faults)
    body = _without_grand_total(layout, body, faults)
    row_numbers = row_numbers[: len(body)]
    by_row = keys_of(layout, body, row_numbers, faults)
    columns = list(layout.figures)
    wanted = np.ones(len(body), dtype=bool)
    for codes, labels in by_row.values():
        wanted &= np.array([label not in (SKIP, words.ELSEWHERE) for label in labels])[codes]
    values, kinds = numbers.parse_all(
        body[np.ix_(wanted, np.array(columns))], layout.sheet.decimal_comma
    )
    for row, column in np.argwhere(kinds == numbers.NONSENSE)[: 2 * MOST_SHOWN]:
        cell = words.text_of(body[wanted][row, columns[column]])[:40]
        faults.append(
            f"{layout.sheet.place(row_numbers[wanted][row])}, column {columns[column] + 1}:"
            f" `{cell}` is not a number. Correct the cell."
        )

    titled = _titled(layout)
    keys = dict.fromkeys(
        [*by_row, *(key for facets in layout.figures.values() for key in facets), *titled]
    )
    table: dict[str, Any] = {}
    for key in (key for key in keys if not key.startswith("_")):
        by_column = any(key in facets for facets in layout.figures.values())
        if key in by_row and (key == "measure" or not by_column):
            codes, labels = by_row[key]
            table[key] = _column(key, (np.repeat(codes[wanted], len(columns)), labels))
        else:
            usual = titled.get(key, _WHERE_UNSPLIT.get(key))
            labels = [facets.get(key, usual) for facets in layout.figures.values()]
            table[key] = _column(key, (np.tile(np.arange(len(columns)), len(values)), labels))
    cells = pd.DataFrame(
        table
        | {
            "value": values.ravel(),
            "kind": kinds.ravel(),
            "row": np.repeat(row_numbers[wanted], len(columns)),
        }
    )
    scale = (
        cells.pop("scale").where(cells["measure"].isin(heads.COUNTS), 1.0)
        if "scale" in cells
        else 1.0
    )
    cells["unit"] = scale
    cells["value"] = cells["value"].where(cells["unit"] == 1, (cells["value"] * scale).round(6))
    return _with_marks_read(cells, layout, faults)


def _column(key: str, labelled: Labelled) -> Any:
    codes, labels = labelled
    if key == "age":
        labels = [
            (
                0
                if age == SKIP
                else (
                    age[0]
                    if age[0] < 0
                    else 1000 * age[0] + (998 if age[1] == words.BARE else age[1])
                )
            )
            for age in labels
        ]
    if key in ("year", "month", "order", "age", "scale"):
        return np.array([0 if label == SKIP else label for label in labels])[codes]
    distinct = sorted(set(labels))
    position = {label: i for i, label in enumerate(distinct)}
    return pd.Categorical.from_codes(
        np.array([position[label] for label in labels])[codes], distinct
    )


def _titled(layout: Layout) -> dict[str, Any]:
    """What the title says of every figure, where no column says otherwise."""
    title = re.sub(r"※[^|]*", "", f"{layout.title}|{words.plain(layout.sheet.name)}")
    found: dict[str, Any] = {}
    if scale := heads.scale_of(title):
        found["scale"] = scale
    measures = {facets["measure"] for facets in layout.figures.values()}
    if layout.publisher in ("jmd", "hfd"):
        place = words.prefecture(re.split(r"[,|(]", layout.title)[0])
        if place is None:
            raise InputError(
                f"{layout.sheet.place(0)}: the title does not start with Japan or a prefecture's "
                "name. Give Japan's file, or put the name first."
            )
        return {"region": place}
    if "population" in measures and (years := words.years_in(title)):
        found["year"] = years[0]
        if layout.publisher == "register" and (day := re.search(r"年(\d+)月\d+日", title)):
            found["month"] = int(day[1])
    if layout.publisher == "estimates" and "各年10月1日" in title:
        found["month"] = 10
    if not layout.is_tidy:
        named = [
            label
            for word, label in (("外国人住民", "foreign"), ("日本人住民", "japanese"))
            if word in title
        ]
        if layout.publisher == "register" and 0 < max(words.years_in(title), default=0) <= 2012:
            named = ["japanese"]  # foreigners were entered in July 2012
        if layout.publisher == "register" and len(named) != 1 and "総計" not in title:
            raise InputError(
                f"{layout.sheet.place()}: the title does not say whether these are 日本人住民, "
                "外国人住民 or 総計. Put it back, or download the file again."
            )
        found["nationality"] = named[0] if len(named) == 1 else TOTAL
    return found


def _with_marks_read(cells: pd.DataFrame, layout: Layout, faults: Faults) -> pd.DataFrame:
    """A mark is zero only if the legend says so, or if printed totals will confirm it."""
    for mark, meaning in layout.legend.items():
        kind = numbers.MARKS[mark]
        if kind == numbers.DASH and re.search("秘匿|非公表|suppress|confidential", meaning):
            cells.loc[cells["kind"] == kind, "kind"] = numbers.SUPPRESSED
        elif kind == numbers.DASH and not re.search(
            "数値がない|数字がない|ゼロ|皆無|zero|nil|none|^0", meaning
        ):
            cells.loc[cells["kind"] == kind, "kind"] = numbers.NOT_AVAILABLE
    dashes = cells["kind"] == numbers.DASH
    if not dashes.any():
        return cells
    has_totals = ("age" in cells and (cells["age"] == words.ALL_AGES[0]).any()) or (
        "sex" in cells and (cells["sex"] == TOTAL).any() and cells["sex"].nunique() > 1
    )
    if "-" not in layout.legend and not has_totals and layout.publisher != "register":
        faults.append(
            f"{layout.sheet.place(cells['row'][dashes].iloc[0])}: `-` may mean zero or not known,"
            " and no legend or total says which. Write 0, or leave the row out."
        )
    # Where a whole year has nothing but dashes, nothing was counted.
    block = [key for key in ("measure", "year", "nationality") if key in cells]
    uncounted = dashes.groupby([cells[key] for key in block], observed=True).transform("all")
    cells.loc[dashes & ~uncounted, "value"] = 0.0
    logging.getLogger("suikei").info(
        "%s: %d cells of `-` are zero.", layout.sheet.place(), (dashes & ~uncounted).sum()
    )
    return cells

"""What the key columns say of each row."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from suikei.sources import heads, words
from suikei.sources.faults import Faults
from suikei.sources.layout import Layout
from suikei.tables.tidy import NO_AGE, TOTAL

SKIP = "\0"  # in place of a label: the row is not wanted

_PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "year": (
        words.year,
        f"a year from {words.FIRST_YEAR} to {words.LAST_YEAR}, such as 2020 or 令和2年",
    ),
    "month": (words.month, "a month"),
    "variant": (words.variant, "a variant's name"),
    "order": (words.order, "a birth order"),
    "sex": (words.sex, "a sex, such as male or 男"),
    "nationality": (words.nationality, "japanese, foreign or total"),
    "age": (
        lambda cell: words.age(cell) if words.plain(cell) else (NO_AGE, NO_AGE),
        "an age, such as 5, 5～9歳 or 85+",
    ),
    "class": (words.text_of, "a class"),
}
_NOT_OURS = re.compile(r"圏|大都市|不詳|外国|旧:|旧[^:]*\)|郡$|島しょ$|市部$|郡部$|人口集中")

# Each row's position among the labels, and the labels.
Labelled = tuple[np.ndarray, list[Any]]


def keys_of(
    layout: Layout, body: np.ndarray, numbers: np.ndarray, faults: Faults
) -> dict[str, Labelled]:
    """`numbers` are the rows' own in the sheet. A label that cannot be read is a fault."""
    columns: dict[str, list[int]] = {}
    for column, (key, _) in sorted(layout.keys.items(), key=lambda item: item[1][1]):
        columns.setdefault(key, []).append(column)
    found: dict[str, Labelled] = {}

    def add(
        key: str, codes: np.ndarray, cells: list[Any], labels: list[Any], expected: str
    ) -> None:
        for i in (i for i, each in enumerate(labels) if each is None):
            place = layout.sheet.place(numbers[np.argmax(codes == i)])
            faults.append(
                f"{place}: the {key} `{words.text_of(cells[i])}` is not {expected}. Correct the"
                " cell."
            )
        found[key] = codes, [SKIP if each is None else each for each in labels]

    for key in (key for key in _PARSERS if key in columns):
        if len(columns[key]) > 1 and key != "year":
            faults.append(f"{layout.sheet.place()}: two columns are headed as the {key}. Keep one.")
        codes, cells = _distinct(body[:, columns[key][0]])
        parse, expected = _PARSERS[key]
        add(key, codes, cells, [parse(cell) for cell in cells], expected)
        if key == "year" and all("年" in words.plain(cell) and words.month(cell) for cell in cells):
            add("month", codes, cells, [words.month(cell) for cell in cells], "a month")
    for key in (key for key in heads.REGION_KEYS if key in columns):
        by_code_first = sorted(columns[key], key=lambda column: not layout.keys[column][1])
        naming = by_code_first + (columns.get("name", []) if key == "region" else [])
        codes, cells = _distinct(*(body[:, column] for column in naming))
        regions, names = _regions(
            [c if isinstance(c, tuple) else (c,) for c in cells], layout.is_tidy
        )
        shown = [" ".join(map(words.text_of, c)) if isinstance(c, tuple) else c for c in cells]
        add(
            key,
            codes,
            shown,
            regions,
            "a prefecture's name or a JIS code, or its name and code disagree",
        )
        if key == "region":
            for i, name in enumerate(names):
                if name in ("外国", "不詳") and regions[i] == words.ELSEWHERE:
                    found[key][1][i] = words.UNPLACED
            found["name"] = codes, names
    for column in [*columns.get("measure", []), *columns.get("unit", []), *layout.others]:
        _by_content(layout, column, body, found, faults)
    return found


def _distinct(*columns: np.ndarray) -> tuple[np.ndarray, list[Any]]:
    combined = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        combined = pd.factorize(
            combined * len(column) + pd.factorize(column, use_na_sentinel=False)[0]
        )[0]
    first = np.unique(combined, return_index=True)[1]
    cells = list(zip(*(column[first].tolist() for column in columns), strict=True))
    return combined, cells if len(columns) > 1 else [cell[0] for cell in cells]


def _regions(rows: list[tuple[Any, ...]], is_tidy: bool) -> tuple[list[str | None], list[str]]:
    """A region and a name from each row's cells, which hold a code, names, or both."""
    codes = [next(filter(None, map(words.digits_of, cells)), None) for cells in rows]
    checked = words.has_check_digits([code for code in codes if code and code.isdigit()])
    regions, names = [], []
    for code, cells in zip(codes, rows, strict=True):
        texts = [re.sub(r"^\d+[a-z]?_|\*$", "", words.text_of(cell)) for cell in cells]
        texts = [text for text in texts if re.search(r"[^\W\d_]{2}|[一-龥]", text)]
        named = next(filter(None, map(words.prefecture, texts)), None)
        region = words.region(code, checked) if code else named
        if texts and _NOT_OURS.search(words.label(texts[-1])) and not (is_tidy and region):
            region = words.ELSEWHERE
        elif code and named and region and region != words.ELSEWHERE and region[:2] != named:
            region = None
        elif not code and any(words.prefecture(text) is None for text in texts):
            region = None  # a municipality needs its code
        regions.append(region)
        names.append(texts[-1] if texts else "")
    return regions, names


def _by_content(
    layout: Layout, column: int, body: np.ndarray, found: dict[str, Labelled], faults: Faults
) -> None:
    """e-Stat names its dimensions freely, so their labels say what they are."""
    codes, cells = _distinct(body[:, column])
    scales = [heads.scale_of(words.plain(cell)) for cell in cells]
    if any(scales):
        found["scale"] = codes, [scale or 1.0 for scale in scales]
    if layout.keys.get(column, ("",))[0] == "unit":
        return
    for key, parse in (("nationality", words.nationality), ("sex", words.sex), ("age", words.age)):
        labels = [parse(cell) for cell in cells]
        if key not in found and None not in labels and not all(map(words.is_total, cells)):
            found[key] = codes, labels
            return
    measures = [heads.measure_of(cell) for cell in cells]
    if "age" not in layout.key_names:  # then a birth rate is a crude one
        measures = [None if measure == "fertility_rate" else measure for measure in measures]
    if any(measures):
        if "measure" not in found or len(found["measure"][1]) <= len(cells):
            found["measure"] = codes, [measure or SKIP for measure in measures]
    elif layout.is_tidy or len(cells) == 1:
        pass  # names and notes; if it was a key after all, its rows show up as doubled
    elif any(map(words.is_total, cells)):
        found[f"_{column}"] = codes, [TOTAL if words.is_total(cell) else SKIP for cell in cells]
    else:
        faults.append(
            f"{layout.sheet.place()}: the table is also split by `{layout.heads[column]}`, with no "
            "total. Download it again with that item's total alone."
        )

"""What the key columns say of each row."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.language import _
from suikei.sources import columns, heads, units, words
from suikei.sources.areas import above_towns
from suikei.sources.diagnostics import MOST_SHOWN, first_few
from suikei.sources.layout import Layout
from suikei.tables.geography import NATION
from suikei.tables.tidy import NO_AGE, TOTAL

SKIP = "\0"  # in place of a label: the row is not wanted

_PARSERS: dict[str, Callable[[Any], Any]] = {
    "month": words.month,
    "variant": words.variant,
    "order": words.order,
    "sex": words.sex,
    "nationality": words.nationality,
    "age": lambda cell: words.saved_age(cell) if words.plain(cell) else (NO_AGE, NO_AGE),
    "class": words.text_of,
}


def _not_a_label(key: str, text: str) -> str:
    return {
        "year": _(
            "`{text}` is not a year from {first} to {last}, such as 2020 or 令和2年. Correct the "
            "cell.",
            text=text,
            first=words.FIRST_YEAR,
            last=words.LAST_YEAR,
        ),
        "month": _("`{text}` is not a month. Correct the cell.", text=text),
        "variant": _("`{text}` is not a variant's name. Correct the cell.", text=text),
        "order": _("`{text}` is not a birth order. Correct the cell.", text=text),
        "sex": _("`{text}` is not a sex, such as male or 男. Correct the cell.", text=text),
        "nationality": _(
            "the nationality `{text}` is not japanese, foreign or total. Correct the cell.",
            text=text,
        ),
        "age": _("`{text}` is not an age, such as 5, 5～9歳 or 85+. Correct the cell.", text=text),
        "unit": _("`{unit}` is not a unit that we know. docs/formats.md lists them.", unit=text),
        "region": _(
            "`{text}` is not a prefecture's name or a JIS code, or its name and code disagree. "
            "Correct the cell.",
            text=text,
        ),
    }[key]


_NOT_OURS = re.compile(
    r"圏|大都市|不詳|外国|旧:|旧[^:]*\)|(郡|島しょ|[市郡村島]部|支庁|振興局)$|人口集中"
    r"|-?area$|majorcities"
)
_WHERE_UNSPLIT = {"sex": TOTAL, "nationality": TOTAL, "age": (NO_AGE, NO_AGE), "unit": np.nan}


class Labelled(NamedTuple):
    codes: np.ndarray  # each row's position among the labels
    labels: list[Any]


def keys_of(layout: Layout) -> dict[str, Labelled]:
    """Keys, `measure` and `unit`. Those that start with `_` only say which rows are wanted."""
    by_key: dict[str, list[int]] = {}
    for column, key in sorted(layout.keys.items(), key=lambda item: item[1].is_code):
        by_key.setdefault(key.name, []).append(column)
    _refuse_clashing_years(layout, by_key.get("year", []))
    keys = _dates(layout, by_key["year"]) if "year" in by_key else {}
    for name in (name for name in _PARSERS if name in by_key):
        if len(by_key[name]) > 1:
            layout.diagnostics.fault(
                layout.sheet.place(),
                "two columns are headed as `{name}`. If they begin tables side by side, give "
                "each a sheet of its own; if not, keep one.",
                name=name,
            )
        if _names_measures(layout, name, by_key[name][0]):
            layout.others.append(by_key[name][0])
        else:
            keys[name] = _labelled(layout, name, by_key[name][0])
    for name in (name for name in heads.REGION_KEYS if name in by_key):
        keys |= _areas(layout, name, by_key[name] + by_key.get("name", []) * (name == "region"))
    if "name" in by_key and "region" not in by_key:
        layout.others += by_key["name"]
    for column in [*by_key.get("measure", []), *layout.others]:
        _by_content(layout, column, keys)
    for column in by_key.get("unit", []):
        keys["unit"] = _units(layout, column, keys)
    for column in by_key.get("note", []) if layout.is_tidy else []:
        layout.notes += _units_among(layout.body[:, column])
    return keys


def _refuse_clashing_years(layout: Layout, columns: list[int]) -> None:
    cells = [cell for row in layout.stack for cell in row]
    cells += [cell for column in columns for cell in pd.unique(layout.body[:, column])]
    for cell in filter(words.clashing_years, cells):
        layout.diagnostics.fault(
            layout.sheet.place(),
            "`{text}` names two years ({years}). Correct the one that is wrong.",
            text=words.text_of(cell),
            years=first_few(words.clashing_years(cell)),
        )


def _names_measures(layout: Layout, key: str, column: int) -> bool:
    """Whether a key's labels also say what the figures are, as `出生数_15～19歳【人】` does."""
    cells = [cell for cell in pd.unique(layout.body[:, column]) if words.is_filled(cell)]
    return not any(map(_PARSERS[key], cells)) and any(
        {"measure", key} <= (heads.facets_of(cell) or {}).keys() for cell in cells
    )


def _distinct(*cells: np.ndarray) -> Labelled:
    combined = np.zeros(len(cells[0]), dtype=np.int64)
    for column in cells:
        combined = pd.factorize(
            combined * len(column) + pd.factorize(column, use_na_sentinel=False)[0]
        )[0]
    first = np.unique(combined, return_index=True)[1]
    rows = list(zip(*(column[first].tolist() for column in cells), strict=True))
    return Labelled(combined, rows if len(cells) > 1 else [row[0] for row in rows])


def _checked(layout: Layout, key: str, written: Labelled, labels: list[Any]) -> Labelled:
    """A label that could not be read is a fault."""
    for i in [i for i, label in enumerate(labels) if label is None][: 2 * MOST_SHOWN]:
        layout.diagnostics.fault(
            layout.sheet.place(layout.row_numbers[np.argmax(written.codes == i)]),
            _not_a_label(key, words.text_of(written.labels[i])[:60]),
        )
    return Labelled(written.codes, [SKIP if label is None else label for label in labels])


def _leave_out(layout: Layout, column: int, cells: list[Any]) -> None:
    """Tell of the rows that have these labels."""
    if not cells:
        return
    sentence = _(
        "The rows whose `{head}` is one of these are left out: {cells}.",
        head=layout.head_of(column),
        cells=first_few(map(words.text_of, cells)),
    )
    if layout.is_tidy:
        layout.diagnostics.leave_out_and_warn("row_left_out", layout.sheet.place(), sentence)
    else:
        is_expected = all(layout.publication.repeat(words.plain(cell)) for cell in cells)
        layout.diagnostics.leave_out(layout.sheet.place(), sentence, is_expected)


def _labelled(layout: Layout, key: str, column: int) -> Labelled:
    written = _distinct(layout.body[:, column])
    labels = [_PARSERS[key](cell) for cell in written.labels]
    if key == "age":  # a group may be printed again among broader ones
        firsts = {
            a for a, cell in zip(labels, written.labels, strict=True) if "再掲" not in str(cell)
        }
        labels = [
            SKIP if age and age in firsts and "再掲" in str(cell) else age
            for age, cell in zip(labels, written.labels, strict=True)
        ]
    if key == "nationality" and not layout.is_tidy and TOTAL in labels:  # the rest are countries
        _leave_out(
            layout, column, [c for c, a in zip(written.labels, labels, strict=True) if not a]
        )
        labels = [label or SKIP for label in labels]
    return _checked(layout, key, written, labels)


def _dates(layout: Layout, candidates: list[int]) -> dict[str, Labelled]:
    """Years may be given twice, as by era. They must then agree."""
    named = [column for column in candidates if not layout.keys[column].is_code] or candidates
    cells = {column: _distinct(layout.body[:, column]) for column in named}
    years = {column: list(map(words.year, cells[column].labels)) for column in named}
    column, *others = sorted(named, key=lambda column: years[column].count(None))
    written, labels = cells[column], years[column]
    for other in (other for other in others if None not in labels + years[other]):
        differs = np.array(labels)[written.codes] != np.array(years[other])[cells[other].codes]
        if differs.any():
            layout.diagnostics.fault(
                layout.sheet.place(layout.row_numbers[differs.argmax()]),
                "`{head}` and `{other_head}` give different years. Keep one column.",
                head=layout.head_of(column),
                other_head=layout.head_of(other),
            )
    keys = {"year": _checked(layout, "year", written, labels)}
    months = [words.month(cell) if "年" in words.plain(cell) else None for cell in written.labels]
    if all(months):
        keys["month"] = Labelled(written.codes, months)
    elif any(months) and layout.publication.is_compiled:  # a monthly series beside the yearly one
        _leave_out(
            layout, column, [c for c, month in zip(written.labels, months, strict=True) if month]
        )
        keys["_yearly"] = Labelled(written.codes, [SKIP if month else TOTAL for month in months])
    return keys


def _areas(layout: Layout, key: str, naming: list[int]) -> dict[str, Labelled]:
    by_code_first = sorted(naming, key=lambda column: not layout.keys[column].is_code)
    codes, rows = _distinct(*(layout.body[:, column] for column in by_code_first))
    rows = [cells if isinstance(cells, tuple) else (cells,) for cells in rows]
    digits = [next(filter(None, map(words.digits_of, cells)), None) for cells in rows]
    # 30001, all of Wakayama's cities, would pass for six digits that lost their zero.
    ours = (
        code
        for code, cells in zip(digits, rows, strict=True)
        if not any(_NOT_OURS.search(words.label(cell)) for cell in cells)
    )
    has_check_digit = words.has_check_digits([code for code in ours if code and code.isdigit()])
    regions, names = [], []
    for code, cells in zip(digits, rows, strict=True):
        texts = [re.sub(r"^\d+[a-z]?_|\*$", "", words.text_of(cell)) for cell in cells]
        texts = [text for text in texts if re.search(r"[^\W\d_]{2}|[一-龥]", text)]
        region = _region(layout, words.region(code, has_check_digit) if code else None, code, texts)
        name = texts[-1] if texts else ""
        is_unplaced = key == "region" and words.plain(name) in ("外国", "不詳")
        regions.append(words.UNPLACED if is_unplaced and region == SKIP else region)
        names.append(name)
    shown = [" ".join(filter(None, map(words.text_of, cells))) for cells in rows]
    outside = [
        a for a, region in zip(shown, regions, strict=True) if region in (SKIP, words.UNPLACED)
    ]
    if outside:
        layout.diagnostics.leave_out(
            layout.sheet.place(),
            _(
                "These are not among today's prefectures and municipalities, and are left out: "
                "{areas}.",
                areas=first_few(outside),
            ),
            is_expected=not layout.is_tidy and words.UNPLACED not in regions,
        )
    keys = {key: _checked(layout, "region", Labelled(codes, shown), regions)}
    return keys | ({"name": Labelled(codes, names)} if key == "region" else {})


def _region(layout: Layout, coded: str | None, code: str | None, names: list[str]) -> str | None:
    """From a row's code, its names, or both. None if they are wrong."""
    last = words.label(names[-1]) if names else ""
    is_users_code = layout.is_tidy and coded and not last.startswith("(旧:")
    if coded == words.ELSEWHERE or (_NOT_OURS.search(last) and not is_users_code):
        return SKIP
    prefectures = [words.prefecture(name) for name in names if not (code and words.is_total(name))]
    named = next(filter(None, prefectures), None)
    if code:
        return None if coded and named and above_towns(coded) != named else coded
    if layout.sheet.origins and not layout.is_tidy and re.search("(市|区部)$", last):
        return SKIP  # a page of prefectures goes on with the big cities
    return None if None in prefectures else named  # a municipality needs its code


def _units(layout: Layout, column: int, keys: dict[str, Labelled]) -> Labelled:
    written = _distinct(layout.body[:, column])
    wanted = set(np.unique(written.codes[wanted_rows(keys, len(layout.body))]).tolist())
    labels = [
        np.nan if i not in wanted or units.says_nothing(text) else units.unit_of(f"単位{text}")
        for i, text in enumerate(map(words.plain, written.labels))
    ]
    if "unit" in keys and all(label != label for label in labels):
        return keys["unit"]  # the measures' labels gave them
    return _checked(layout, "unit", written, labels)


def _units_among(cells: Any) -> list[str]:
    """The remarks in a column that state a unit."""
    texts = (words.plain(cell) for cell in set(cells))
    return sorted(text for text in texts if re.search("単位|unit", text) or units.unit_of(text))


def wanted_rows(keys: dict[str, Labelled], count: int) -> np.ndarray:
    """Whether each row is read: none of its labels is `SKIP`."""
    wanted = np.ones(count, dtype=bool)
    for codes, labels in keys.values():
        if SKIP in labels:
            wanted &= np.array([label != SKIP for label in labels])[codes]
    return wanted


def _by_content(layout: Layout, column: int, keys: dict[str, Labelled]) -> None:
    """e-Stat names its dimensions freely, so their labels say what they are."""
    codes, cells = _distinct(layout.body[:, column])
    meanings = [columns.meaning(layout.publication, [cell]) for cell in cells]
    known = [facets for facets in meanings if facets is not None]
    named = {key for facets in known for key in facets} - {"is_total", "implied_measure"}
    has_blanks = not all(map(words.is_filled, cells))
    is_understood = len(known) == len(cells) if layout.is_tidy else 2 * len(known) > len(cells)
    if column in layout.keys and not named & {"measure"}:  # 総人口 as a measure
        meanings = [f and f | {"measure": f.get("implied_measure")} for f in meanings]
        named |= {"measure"} if any(f and f["measure"] for f in meanings) else set()
    if "measure" in named:
        meanings = [facets if facets and facets.get("measure") else None for facets in meanings]
        if "measure" in keys and len(keys["measure"].labels) > len(cells):
            named.remove("measure")  # another column is more exact
    elif not named - keys.keys() or not is_understood or has_blanks:
        _unknown_dimension(layout, column, Labelled(codes, cells), keys, is_understood)
        return
    _leave_out(
        layout, column, [c for c, facets in zip(cells, meanings, strict=True) if facets is None]
    )
    for key in named - (keys.keys() - {"measure"}):
        default = _WHERE_UNSPLIT.get(key, SKIP)
        total = {"age": words.ALL_AGES, "region": NATION}.get(key, default)
        keys[key] = Labelled(
            codes,
            [
                SKIP
                if facets is None
                else facets.get(key, total if "is_total" in facets else default)
                for facets in meanings
            ],
        )


def _unknown_dimension(
    layout: Layout, column: int, written: Labelled, keys: dict[str, Labelled], is_understood: bool
) -> None:
    place, diagnostics, head = layout.sheet.place(), layout.diagnostics, layout.head_of(column)
    cells = written.labels
    if column in layout.keys and layout.keys[column].name == "measure":
        if len(cells) > 1 or not (layout.stated.measure or heads.facets_of(cells[0]) is not None):
            keys["_unknown_measure"] = written
    elif layout.is_tidy:  # if it was a key after all, its rows show up as doubled
        layout.notes += _units_among(cells)
        diagnostics.leave_out(
            place, "The column `{head}` is not known, and is left out.", head=head
        )
    elif len(cells) > 1 and any(map(words.is_total, cells)):
        _leave_out(layout, column, [cell for cell in cells if not words.is_total(cell)])
        labels = [TOTAL if words.is_total(cell) else SKIP for cell in cells]
        keys[f"_{column}"] = Labelled(written.codes, labels)
    elif len(cells) > 1:
        diagnostics.leave_out(
            place, "The column `{head}` is not known, and is left out.", head=head
        )
        keys[f"_split_by_{head}"] = written
    elif not is_understood:
        diagnostics.warn(
            "part_of_table",
            place,
            _(
                "Every row's `{head}` is `{text}`, so the figures may be of only some of the "
                "people.",
                head=head,
                text=words.text_of(cells[0]),
            ),
        )

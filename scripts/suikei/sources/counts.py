"""A table of counts for the multiregional analysis, whose regions may have any names."""

import re
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.sources import heads, numbers, words
from suikei.sources.faults import Faults
from suikei.sources.grid import read_sheets

_KEYS = {
    "sex": words.sex,
    "nationality": words.nationality,
    "region": lambda cell: normalize("NFKC", words.text_of(cell)) or None,
    "age": words.age,
}


def read_counts(path: Path) -> pd.DataFrame:
    """Keys: region, age, and optionally sex (else women) and nationality. Other columns are
    counts."""
    for sheet in read_sheets(path):
        named = [[heads.key_of(cell)[0] for cell in row] for row in sheet.rows[:100]]
        if (
            at := next((i for i, keys in enumerate(named) if {"region", "age"} <= set(keys)), None)
        ) is not None:
            break
    else:
        raise InputError(
            f"{path}: no row of heads has `region` and `age`. docs/analysis.md shows the layout."
        )
    faults, width = Faults(), len(sheet.rows[at])
    rows = {
        i: [*row, *[""] * width]
        for i, row in enumerate(sheet.rows)
        if i > at and sum(bool(words.plain(cell)) for cell in row) > 1
    }
    faults += [
        f"{sheet.place(i)}: has more cells than there are heads. Take out the stray one."
        for i, row in rows.items()
        if any(map(words.plain, row[width:]))
    ]
    table: dict[str, object] = {"sex": "female", "nationality": "total"}
    for column, (head, key) in enumerate(zip(sheet.rows[at], named[at], strict=True)):
        name = key or heads.measure_of(head) or normalize("NFKC", words.text_of(head))
        name = re.sub(r"(?i)^to[_ ]", "to_", name)
        if key not in _KEYS and name not in heads.COUNTS and not name.startswith("to_"):
            continue
        cells = [row[column] for row in rows.values()]
        if key in _KEYS:
            values: list[Any] = [_KEYS[key](cell) for cell in cells]
            bad = [value is None or (key == "age" and value[0] < 0) for value in values]
            table[name] = [value[0] if key == "age" and value else value for value in values]
        else:
            table[name] = counts = numbers.parse_all(
                np.array(cells, dtype=object), sheet.decimal_comma
            )[0]
            bad = list(~(counts >= 0))
        faults += [
            f"{sheet.place(i)}: `{words.text_of(cell)}` is not a valid {name}. Correct the cell."
            for i, cell, wrong in zip(rows, cells, bad, strict=True)
            if wrong
        ]
    faults += [] if rows else [f"{path}: has heads but no rows. Add them."]
    faults.raise_if_any()
    result = pd.DataFrame(table)
    spelling = {f"to_{region}".casefold(): f"to_{region}" for region in result["region"].unique()}
    result = result.rename(columns=lambda name: spelling.get(name.casefold(), name))
    result.attrs["source"] = str(path)
    return result

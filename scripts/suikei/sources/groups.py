"""Grouping a list of figures by their keys, and naming one of them in a message."""

from typing import Any

import numpy as np
import pandas as pd

from suikei.language import _, listed, term
from suikei.sources import heads
from suikei.sources.words import ALL_AGES
from suikei.tables.geography import NAMES
from suikei.tables.places import label_of
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL, UNKNOWN_AGE

_MOST_GROUPS = 2**40  # times a key's labels, still within 64 bits


def keys_in(cells: pd.DataFrame, *without: str) -> list[str]:
    """The key columns that a list of figures has, `measure` among them."""
    return [key for key in ("measure", *KEYS) if key in cells and key not in without]


def groups_of(cells: pd.DataFrame, keys: list[str]) -> np.ndarray:
    """A number for each row, equal where these keys are. They count up from the first row."""
    combined, size = np.zeros(len(cells), dtype=np.int64), 1
    for key in keys:
        column = cells[key]
        codes = column.array.codes if column.dtype == "category" else pd.factorize(column)[0]
        if size > _MOST_GROUPS:
            combined, size = pd.factorize(combined)[0], len(cells)
        labels = int(codes.max(initial=0)) + 1
        combined, size = combined * labels + codes, size * labels
    return pd.factorize(combined)[0]


def is_first(groups: np.ndarray) -> np.ndarray:
    """Whether each row is the first of its group."""
    return np.diff(np.maximum.accumulate(groups), prepend=-1) > 0


def first_of_years(cells: pd.DataFrame, most: int) -> pd.DataFrame:
    """The first few faulty figures of every year, so that no year passes for sound."""
    return cells.groupby("year").head(most) if "year" in cells else cells[:most]


def describe(cell: Any, keys: list[str]) -> str:
    """A figure by those of its keys, for a message."""

    def word(key: str) -> str:
        label = cell[key]
        if key == "age":
            special = {UNKNOWN_AGE: _("age unknown"), NO_AGE: "", ALL_AGES[0]: ""}
            return special.get(label, label_of(key, label))
        if key in heads.AREA_KEYS:
            parts = ["" if key == "region" else term(key), label, NAMES["ja"].get(label, "")]
            return " ".join(filter(None, parts))
        return "" if label == TOTAL else label_of(key, str(label).lstrip("_"))

    return listed(filter(None, map(word, keys)))

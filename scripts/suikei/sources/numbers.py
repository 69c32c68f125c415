"""Cells as numbers, and the symbols that stand in for them."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.sources.words import plain

# The kinds of cell. The first three are numbers, of which two state their own unit.
NUMBER, PERCENT, PERSONS, BLANK, DASH, NOT_AVAILABLE, SUPPRESSED, ERROR, NONSENSE = range(9)
ACCOUNTED = 9  # without a number, but its people are counted at the unknown age

UNCALCULATED = "#UNCALCULATED"  # in place of a formula that was saved without its value
ERROR_CELL = re.compile(r"#(n/a|value|ref|div/0|name|num|null|spill|calc|uncalculated|#+)[!?]?$")
SYMBOLS = {
    "": BLANK,
    "-": DASH,
    "ー": DASH,
    **dict.fromkeys(["***", "...", "..", ".", "・", "・・・", "na", "n/a", "null"], NOT_AVAILABLE),
    "x": SUPPRESSED,
}
_LARGEST = 1e15
_USUAL = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,4}").fullmatch
_NUMBER = re.compile(
    r"([-+△▲]?)(\d+|[1-9]\d{0,2}(?:[,']\d{3})+|(?=\.\d))(\.\d*)?(e[-+]?\d+)?(人|%)?"
)


def parse(cell: Any, decimal_comma: bool) -> tuple[float, int]:
    """A cell's value, or NaN, and its kind."""
    if type(cell) in (float, int):
        return (float(cell), NUMBER) if abs(cell) <= _LARGEST else (math.nan, NONSENSE)
    if type(cell) is str and not decimal_comma and _USUAL(cell):
        return float(cell.replace(",", "")), NUMBER
    text = plain.__wrapped__(cell)
    if text in SYMBOLS:
        return math.nan, SYMBOLS[text]
    found = _NUMBER.fullmatch(text.translate({44: ".", 46: ","}) if decimal_comma else text)
    if not found:
        return math.nan, ERROR if ERROR_CELL.match(text) else NONSENSE
    sign, whole, fraction, power, unit = found.groups("")
    value = float(f"0{re.sub('[^0-9]', '', whole)}{fraction}{power}")
    if value > _LARGEST:
        return math.nan, NONSENSE
    return value if sign in "+" else -value, {"%": PERCENT, "人": PERSONS}.get(unit, NUMBER)


def is_number(cell: Any) -> bool:
    return parse(cell, False)[1] <= PERSONS


def parse_all(cells: np.ndarray, decimal_comma: bool) -> tuple[Array, np.ndarray]:
    """Each cell's value and kind. Every distinct cell is parsed once."""
    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    values, kinds = np.empty(len(distinct)), np.zeros(len(distinct), np.int8)
    for i, cell in enumerate(distinct.tolist()):
        values[i], kinds[i] = parse(cell, decimal_comma)
    return values[codes].reshape(cells.shape), kinds[codes].reshape(cells.shape)

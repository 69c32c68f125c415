"""How the method fared on the town's own past, beside plain ratios."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, WHOLE, Table

_FIGURES = {"origins": WHOLE, "error": ONE_DECIMAL, "plain_error": ONE_DECIMAL, "coverage": WHOLE}


def tables(backtest: pd.DataFrame, words: Words) -> Iterator[Table]:
    """The town and its districts side by side. None if the past is too short."""
    if backtest.empty:
        return
    levels, measures = backtest["level"].unique(), [*backtest["measure"].unique()]
    wide = backtest.pivot(index=["measure", "years_ahead"], columns="level").loc[measures]
    columns = [(figure, level) for level in levels for figure in _FIGURES]
    heads = [
        [words("town_item"), words("period"), *(words(f"town_test_{c[part]}") for c in columns)]
        for part in (1, 0)
    ]
    sides = [[_name(name, words), words("years_ahead", years=years)] for name, years in wide.index]
    values, formats = wide[columns].to_numpy(float), [_FIGURES[figure] for figure, __ in columns]
    table = parts.table(words, "town_test", heads, sides, values, formats, note="town_note_test")
    firsts = {i for i, side in enumerate(sides) if not i or side[0] != sides[i - 1][0]}
    yield replace(table, strong=firsts)


def _name(measure: str, words: Words) -> str:
    first, __, last = measure.rstrip("+").partition("-")
    if not first.isdigit():
        return words(measure)
    return words("age_range" if last else "age_open", first=first, last=last)

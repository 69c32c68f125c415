"""How far a scenario's nation is from the years that have been observed since its base."""

import numpy as np
import pandas as pd

from suikei.arrays import ratio
from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, TWO_DECIMALS, Table
from suikei.runs.observed_series import beside_observed


def tables(indicators: pd.DataFrame, observed: pd.DataFrame, words: Words) -> list[Table]:
    """One table, or none if nothing has been observed since."""
    if not (both := beside_observed(indicators, observed)):
        return []
    years = sorted({int(year) for table in both.values() for year in table.index})
    heads: list[list[object]] = [[words("year"), words("era")] for _ in range(2)]
    columns, formats = [], []
    for (measure, *keys), table in both.items():
        assumed, seen = table.reindex(years).to_numpy().T
        percent = 100 * ratio(assumed - seen, np.abs(seen), np.nan)
        columns += [assumed, seen, percent]
        heads[0] += [words.measure(measure, *keys, is_short=True)] * 3
        heads[1] += [words("assumed"), words("observed"), words("gap_percent")]
        is_count = measure not in ("tfr_vital", "life_expectancy")
        formats += [SIGNED if is_count else TWO_DECIMALS] * 2 + [ONE_DECIMAL]
    sides, values = [[year, words.era(year)] for year in years], np.transpose(columns)
    note = "note_since_observed"
    return [parts.table(words, "since_observed", heads, sides, values, formats, note=note)]


def entries(
    indicators: pd.DataFrame, observed: pd.DataFrame, words: Words
) -> list[tuple[str, str]]:
    """For a cover: the counts of the last year."""
    says = [
        words(
            "says_gap",
            measure=words.measure(*keys, is_short=True),
            year=words.year(int(table.index[-1])),
            **table.iloc[-1].to_dict(),
        )
        for keys, table in beside_observed(indicators, observed).items()
        if keys[0] not in ("tfr_vital", "life_expectancy")
    ]
    return [(words("sheet_since_observed"), words.joined(says))] if says else []

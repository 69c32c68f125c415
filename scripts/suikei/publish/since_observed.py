"""How far a scenario's nation is from the years that have been observed since its base."""

import numpy as np
import pandas as pd

from suikei.arrays import ratio
from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.publish.plain_words import series
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, TWO_DECIMALS, Table
from suikei.tables.tidy import SEXES, TOTAL

_MEASURES = [
    ("population", TOTAL, TOTAL),
    ("births", "japanese", TOTAL),
    ("deaths", "japanese", TOTAL),
    ("net_international", "foreign", TOTAL),
    ("tfr_vital", TOTAL, TOTAL),
    *(("life_expectancy", TOTAL, sex) for sex in SEXES),
]


def gaps(
    indicators: pd.DataFrame, observed: pd.DataFrame
) -> dict[tuple[str, str, str], pd.DataFrame]:
    """For each measure: `assumed` and `observed`, in the years after the base that have both."""
    both, base = {}, indicators["year"].min()
    is_yearly = base + 1 in set(indicators["year"])
    for measure, nationality, sex in _MEASURES:
        assumed, seen = (
            series(table, measure, nationality=nationality, sex=sex)
            for table in (indicators, observed)
        )
        if measure in ("births", "deaths"):  # published by calendar year
            seen = 0.75 * seen + 0.25 * seen.set_axis(seen.index + 1)
        if nationality != TOTAL and not is_yearly:  # a 5-year step's events are its mean
            continue
        table = pd.DataFrame({"assumed": assumed, "observed": seen}).dropna()
        if (table.index > base).any():
            both[measure, nationality, sex] = table[table.index > base]
    return both


def tables(indicators: pd.DataFrame, observed: pd.DataFrame, words: Words) -> list[Table]:
    """One table, or none if nothing has been observed since."""
    if not (both := gaps(indicators, observed)):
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
    rows = parts.labelled([[year, words.era(year)] for year in years], np.transpose(columns))
    title, notes = words("title_since_observed"), [words("note_since_observed")]
    return [Table(words("sheet_since_observed"), title, heads, rows, 2, formats, notes=notes)]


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
        for keys, table in gaps(indicators, observed).items()
        if keys[0] not in ("tfr_vital", "life_expectancy")
    ]
    return [(words("sheet_since_observed"), words.joined(says))] if says else []

"""A scenario's assumptions by year and prefecture, with the observed years before them."""

from pathlib import Path
from typing import Any

import pandas as pd

from suikei.publish import caveats, parts, plain_words, since_observed
from suikei.publish.figures import published_years
from suikei.publish.labels import Words
from suikei.publish.sheets import SIGNED, TWO_DECIMALS, Table
from suikei.tables.geography import NATION
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL

_YEARS_BACK = 20
_UNITS = {"tfr": "in_births", "tfr_vital": "in_births", "life_expectancy": "in_years"}
_MEASURES = [
    ("tfr_vital", TOTAL, TOTAL),
    *(("tfr", nationality, TOTAL) for nationality in NATIONALITIES),
    *(("life_expectancy", TOTAL, sex) for sex in SEXES),
    *(
        (measure, each, TOTAL)
        for measure in ("births", "deaths", "net_international", "net_internal")
        for each in (TOTAL, *NATIONALITIES)
    ),
]


def _wide(table: pd.DataFrame, measure: str, nationality: str, sex: str) -> pd.DataFrame:
    rows = table[(table["measure"] == measure) & (table["nationality"] == nationality)]
    rows = rows[rows["sex"] == sex]
    return rows.astype({"region": str}).pivot(index="region", columns="year", values="value")


def write(
    path: Path,
    indicators: pd.DataFrame,
    observed: pd.DataFrame,
    scenario: str,
    words: Words,
    checks: dict[str, Any],
) -> None:
    """The nation by year, and then a table of the prefectures for each measure."""
    years = published_years(sorted(set(indicators["year"])), words.publish.years)
    tables, national = [], {}
    for measure, nationality, sex in _MEASURES:
        assumed, seen = (
            _wide(table, measure, nationality, sex) for table in (indicators, observed)
        )
        if assumed.empty:
            continue
        of = [words(each) for each in (nationality, sex) if each != TOTAL]
        name = words.measure(measure, nationality, sex)
        number_format = TWO_DECIMALS if measure in _UNITS else SIGNED
        past = [
            y
            for y in seen
            if y >= years[0] - _YEARS_BACK
            and (y % 5 == 0 or y == max(seen))
            and seen[y].drop(NATION, errors="ignore").notna().any()
        ]
        both = {
            "observed": seen.reindex(assumed.index)[past],
            "assumed": assumed[[y for y in years if y in assumed]],
        }
        columns = [(kind, int(year)) for kind, part in both.items() for year in part]
        sides = [words("code"), words("region")]
        heads = [
            [*sides, *(words(kind) for kind, _ in columns)],
            *parts.year_heads(words, sides, [year for _, year in columns]),
        ]
        values = pd.concat(both, axis=1).to_numpy(float)
        rows = parts.labelled(parts.areas(words, assumed.index), values)
        unit = words(_UNITS.get(measure, "in_persons_a_year"))
        sheet = words(f"short_{measure}") + "".join(f"_{each}" for each in of)
        tables.append(
            Table(sheet, name, heads, rows, 2, number_format, unit, [words(f"note_{measure}")], {0})
        )
        for kind, part in (("observed", seen), ("assumed", assumed)):
            if NATION in part.index and measure != "net_internal":
                national[name, words(kind), number_format] = part.loc[NATION]

    yearly = pd.concat(national, axis=1).sort_index().loc[years[0] - _YEARS_BACK :]
    sides = [words("year"), words("era")]
    heads = [[*sides, *(column[level] for column in national)] for level in (0, 1)]
    rows = parts.labelled(
        [[int(year), words.era(year)] for year in yearly.index], yearly.to_numpy(float)
    )
    title, formats = words("title_national_assumptions"), [column[2] for column in national]
    first = Table(words.region(NATION), title, heads, rows, 2, formats)
    tables = [first, *since_observed.tables(indicators, observed, words), *tables]
    cover = plain_words.on_cover(words, scenario, indicators, observed)
    cover |= caveats.sections(checks, words)
    parts.publish(path, words, words("title_assumptions"), tables, Provenance.of(indicators), cover)

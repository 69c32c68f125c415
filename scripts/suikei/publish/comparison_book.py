"""Scenarios side by side: the variants in one table, and Koike's index and errors."""

from pathlib import Path

import numpy as np
import pandas as pd

from suikei.evaluation.comparison import KOIKES_HORIZON, Digest, mape, reference_of
from suikei.publish import parts
from suikei.publish.figures import published_years
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, Table
from suikei.runs.indicators import series
from suikei.tables.geography import NATION


def write(
    path: Path,
    digests: dict[str, Digest],
    published: dict[str, Digest],
    indicators: dict[str, pd.DataFrame],
    words: Words,
) -> None:
    """`published` is `digests` in the whole persons of each scenario's tables. Only the errors are
    of unrounded figures."""
    names, reference = list(digests), reference_of(digests)
    first = digests[reference]
    common = [year for year in first.years if all(year in each.years for each in digests.values())]
    years, last = published_years(common, None), common[-1]
    horizons = sorted({min(common[0] + KOIKES_HORIZON, last), last})
    totals = (
        np.array([[each.at(year).sum() for year in years] for each in published.values()])
        .round()
        .astype(int)
    )
    tables = [
        _variants(published, indicators, last, words),
        Table(
            words("sheet_population"),
            words("title_national_totals"),
            parts.year_heads(words, [words("scenario")], years),
            parts.labelled([[words.name(name)] for name in names], totals),
            1,
            unit=words("in_persons"),
        ),
    ]
    regions = [[code, words.region(code)] for code in [NATION, *first.regions]]
    for year in horizons:
        rows = parts.labelled(
            regions, np.array([each.growth(year) for each in published.values()]).T
        )
        title = words("title_index_in", year=words.year(year))
        tables.append(
            Table(
                f"{words('sheet_index')}_{year}",
                title,
                [[words("code"), words("region"), *map(words.name, names)]],
                rows,
                2,
                ONE_DECIMAL,
                words("in_index", base=words.year(common[0])),
                strong={0},
            )
        )

    if others := [name for name in names if name != reference]:
        unit, notes = words("in_percent"), [words("note_mape", reference=words.name(reference))]
        by_year = np.array(
            [
                [
                    mape(digests[name].at(year).sum(axis=0), first.at(year).sum(axis=0))
                    for name in others
                ]
                for year in years
            ]
        )
        rows = parts.labelled([[year, words.era(year)] for year in years], by_year)
        tables.append(
            Table(
                "MAPE",
                words("title_mape_by_year", reference=words.name(reference)),
                [[words("year"), words("era"), *map(words.name, others)]],
                rows,
                2,
                TWO_DECIMALS,
                unit,
                notes,
            )
        )
        for year in horizons:
            rows = parts.labelled(
                [[age] for age in words.ages(first.ages)],
                np.array([mape(digests[name].at(year), first.at(year)) for name in others]).T,
            )
            title = words(
                "title_mape_by_age", reference=words.name(reference), year=words.year(year)
            )
            tables.append(
                Table(
                    f"MAPE_{year}",
                    title,
                    [[words("age"), *map(words.name, others)]],
                    rows,
                    1,
                    TWO_DECIMALS,
                    unit,
                    notes,
                )
            )
    parts.publish(path, words, words("title_comparison"), tables, first.attrs, {})


def _variants(
    digests: dict[str, Digest], indicators: dict[str, pd.DataFrame], year: int, words: Words
) -> Table:
    rows = []
    for name, each in digests.items():
        people, method, table = each.at(year).sum(axis=1), each.attrs["method"], indicators[name]
        rows.append(
            [
                words.name(name),
                words(method["fertility_variant"]),
                words(method["mortality_variant"]),
                words.name(method["migration_model"]),
                round(people.sum()),
                float(each.growth(year)[0]),
                float(100 * people[np.array(each.ages) >= 65].sum() / people.sum()),
                None if each.foreigners is None else round(each.foreigners[each.years.index(year)]),
                float(series(table, "tfr_vital")[year]),
                *(
                    float(series(table, "life_expectancy", sex=sex)[year])
                    for sex in ("male", "female")
                ),
            ]
        )
    keys = (
        "scenario fertility mortality internal sheet_population sheet_index percent_65"
        " sheet_foreigners short_tfr_vital e0_male e0_female"
    )
    formats = [WHOLE, ONE_DECIMAL, ONE_DECIMAL, WHOLE, *[TWO_DECIMALS] * 3]
    return Table(
        words("sheet_variants"),
        words("title_variants", year=words.year(year)),
        [[*map(words, keys.split())]],
        rows,
        4,
        formats,
    )

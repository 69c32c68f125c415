"""Scenarios side by side: the variants in one table, Koike's index and errors, and the gap from
the official projection."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from suikei.evaluation.comparison import KOIKES_HORIZON, BesideOfficial, Digest, mape, reference_of
from suikei.publish import official_gap, parts
from suikei.publish.figures import published_years
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, Table
from suikei.runs.indicators import series
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION
from suikei.tables.tidy import SEXES


def write(
    path: Path,
    digests: dict[str, Digest],
    published: dict[str, Digest],
    indicators: dict[str, pd.DataFrame],
    beside: BesideOfficial | None,
    settings: Settings,
) -> None:
    """`published` is `digests` in the whole persons of each scenario's tables. Only the errors are
    of unrounded figures."""
    reference = reference_of(digests)
    words = Words(settings, regions=digests[reference].regions)
    common = [y for y in digests[reference].years if all(y in d.years for d in digests.values())]
    years, last = published_years(common, None), common[-1]
    horizons = sorted({min(common[0] + KOIKES_HORIZON, last), last})
    tables = [
        _variants(published, indicators, last, words),
        _totals(published, years, words),
        *(_index(published, years[0], year, words) for year in horizons),
        *_errors(digests, reference, years, horizons, words),
    ]
    sections: parts.Sections = {}
    if beside:
        of_shared = Words(settings, regions=beside.regions)
        tables += official_gap.tables(beside, of_shared)
        sections = official_gap.on_cover(beside, of_shared)
    provenance = digests[reference].provenance
    parts.publish(path, words, words("title_comparison"), tables, provenance, sections)


def _totals(digests: dict[str, Digest], years: list[int], words: Words) -> Table:
    totals = np.array([[each.at(year).sum() for year in years] for each in digests.values()])
    heads = parts.year_heads(words, [words("scenario")], years)
    rows = parts.labelled([[words.name(name)] for name in digests], totals.round().astype(int))
    name, title = words("sheet_population"), words("title_national_totals")
    return Table(name, title, heads, rows, 1, unit=words("in_persons"))


def _index(digests: dict[str, Digest], base: int, year: int, words: Words) -> Table:
    name, title = f"{words('sheet_index')}_{year}", words("title_index_in", year=words.year(year))
    heads = [[words("code"), words("region"), *map(words.name, digests)]]
    areas = parts.areas(words, [NATION, *digests[reference_of(digests)].regions])
    rows = parts.labelled(areas, np.array([each.growth(year) for each in digests.values()]).T)
    unit = words("in_index", base=words.year(base))
    return Table(name, title, heads, rows, 2, ONE_DECIMAL, unit, strong={0})


def _errors(
    digests: dict[str, Digest], reference: str, years: list[int], horizons: list[int], words: Words
) -> Iterator[Table]:
    """The other scenarios' MAPE from the reference: by year, and by age at each horizon."""
    truth, name = digests[reference], words.name(reference)
    if not (others := {key: each for key, each in digests.items() if key != reference}):
        return

    def table(sheet: str, title: str, side: list[str], labels: list[Any], errors: Any) -> Table:
        heads = [[*map(words, side), *map(words.name, others)]]
        rows = parts.labelled(labels, np.transpose(errors))
        unit, notes = words("in_percent"), [words("note_mape", reference=name)]
        return Table(sheet, title, heads, rows, len(side), TWO_DECIMALS, unit, notes)

    by_year = [
        [mape(each.at(year).sum(axis=0), truth.at(year).sum(axis=0)) for year in years]
        for each in others.values()
    ]
    title = words("title_mape_by_year", reference=name)
    yield table("MAPE", title, ["year", "era"], [[y, words.era(y)] for y in years], by_year)
    ages = [[age] for age in words.ages(truth.ages)]
    for year in horizons:
        by_age = [mape(each.at(year), truth.at(year)) for each in others.values()]
        title = words("title_mape_by_age", reference=name, year=words.year(year))
        yield table(f"MAPE_{year}", title, ["age"], ages, by_age)


def _variants(
    digests: dict[str, Digest], indicators: dict[str, pd.DataFrame], year: int, words: Words
) -> Table:
    rows = []
    for name, each in digests.items():
        people, methods, table = each.at(year).sum(axis=1), each.methods, indicators[name]
        rows.append(
            [
                words.name(name),
                words(methods.fertility_variant),
                words(methods.mortality_variant),
                words.name(methods.migration_model),
                round(people.sum()),
                float(each.growth(year)[0]),
                float(100 * people[np.array(each.ages) >= 65].sum() / people.sum()),
                None if each.foreigners is None else round(each.foreigners[each.years.index(year)]),
                float(series(table, "tfr_vital")[year]),
                *(float(series(table, "life_expectancy", sex=sex)[year]) for sex in SEXES),
            ]
        )
    keys = (
        "scenario fertility mortality internal sheet_population sheet_index percent_65"
        " sheet_foreigners short_tfr_vital e0_male e0_female"
    )
    formats = [WHOLE, ONE_DECIMAL, ONE_DECIMAL, WHOLE, *[TWO_DECIMALS] * 3]
    title = words("title_variants", year=words.year(year))
    return Table(words("sheet_variants"), title, [[*map(words, keys.split())]], rows, 4, formats)

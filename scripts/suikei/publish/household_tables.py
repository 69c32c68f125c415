"""The main workbook's tables of households, and the notes that go with them anywhere."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.language import localised
from suikei.methods.headship import CAUSES, MEASURES
from suikei.publish import main_tables, parts
from suikei.publish.figures import Figures
from suikei.publish.household_counts import CHANGES
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, TWO_DECIMALS, WHOLE, Table
from suikei.tables.geography import NATION
from suikei.tables.metadata import HouseholdsMetadata


def with_fallbacks(
    checks: dict[str, Any], households: pd.DataFrame | None, words: Words
) -> dict[str, Any]:
    """A scenario's checks, with its households' fallbacks and warnings."""
    found = HouseholdsMetadata.of({} if households is None else households)
    own: dict[str, list[Any]] = {
        kind: [w | {"message": localised(w["message"], words.language)} for w in warnings]
        for kind, warnings in (
            ("warnings", found.warnings),
            ("accepted_warnings", found.accepted_warnings),
        )
    }
    own["fallbacks"] = [localised(text, words.language) for text in found.fallbacks]
    return checks | {kind: [*checks.get(kind, []), *own[kind]] for kind in own}


def notes(households: pd.DataFrame, codes: list[str], measure: str, words: Words) -> list[str]:
    """What the measure is, and whether those areas' start from a count."""
    marks = households["estimated"][households["region"].isin(codes)].unique()
    is_estimate = any(measure in mark.split() for mark in marks)
    return [words(f"note_{measure}"), *[words("note_households_estimate")] * is_estimate]


def summary(rows: pd.DataFrame, words: Words) -> str:
    """The note on all the measures of one area's rows."""
    texts = [words(f"note_{measure}") for measure in MEASURES[::2]]
    if estimated := [words(f"sheet_{mark}") for mark in rows["estimated"].iloc[0].split()]:
        texts.append(words("note_estimated_measures", measures=words.with_commas(estimated)))
    return words.joined(texts)


def beside_official(households: pd.DataFrame, words: Words) -> tuple[list[str], list[list[Any]]]:
    """Heads, and a row for each year in which the nation has both ours and IPSS's."""
    ours = households[households["region"] == NATION].set_index("year")
    rows = []
    for year, *theirs in HouseholdsMetadata.of(households).official:
        if year in ours.index:
            pairs = zip(ours.loc[year, MEASURES[:2]], theirs, strict=True)
            rows.append([year, *(x for a, b in pairs for x in (int(a), b, 100 * (a / b - 1)))])
    whose = ("households_ours", "households_ipss", "households_gap")
    heads = [words(key, measure=words(f"sheet_{m}")) for m in MEASURES[:2] for key in whose]
    return [words("year"), *heads], rows


def tables(figures: Figures, households: pd.DataFrame | None, words: Words) -> Iterator[Table]:
    """In the published years that they reach. An area without households has empty cells."""
    if households is None:
        return
    own = households[households["region"].isin([*figures.regions, *figures.outside])]
    years = [year for year in figures.years if year in set(own["year"])]
    if not years:
        return
    figures = replace(figures, years=years)

    def by_area(column: str) -> Array:
        wide = own.astype({"region": str}).pivot(index="year", columns="region", values=column)
        values = wide.reindex(years, columns=[*figures.regions, *figures.outside]).to_numpy(float)
        is_lacking = figures.by_area(np.isnan(values).astype(int)) > 0
        return np.where(is_lacking, np.nan, figures.by_area(np.nan_to_num(values)))

    def table(key: str, values: Array, unit: str, formats: str) -> Table:
        found = main_tables.by_area(figures, words, key, values, unit)
        return replace(found, formats=formats, notes=notes(own, figures.regions, key, words))

    for measure in MEASURES:
        yield table(measure, by_area(measure), "in_households", WHOLE)
    if not np.isnan(members := by_area("household_members")).all():
        size = ratio(members, by_area("households"), np.nan)
        yield table("household_members", size, "in_persons", TWO_DECIMALS)
    changes = np.array([by_area(column)[-1] for column in CHANGES])
    span = {"first": words.year(years[0]), "last": words.year(years[-1])}
    found = main_tables.by_area(
        figures,
        words,
        "household_change",
        np.array([changes.sum(axis=0), *changes]),
        "in_households",
        "note_household_change",
        **span,
    )
    heads = [words(key) for key in ("code", "region")]
    heads += [words(f"household_change_{cause}") for cause in ("all", *CAUSES)]
    yield replace(found, heads=[heads], sides=2, formats=SIGNED)
    heads, rows = beside_official(households, words)
    if rows and figures.whole == NATION:
        sides, values = [[str(row[0])] for row in rows], np.array(rows)[:, 1:]
        formats, note = [WHOLE, WHOLE, ONE_DECIMAL] * 2, "note_households_official"
        yield parts.table(
            words, "households_official", [heads], sides, values, formats, "in_households", note
        )

"""The parts of a difference between two projections, as tables, charts and a CSV."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.chart.marker import DataPoint
from openpyxl.chart.shapes import GraphicalProperties

from suikei.arrays import ratio
from suikei.evaluation.difference import NEGLIGIBLE, PARTS, Difference, Projection
from suikei.publish import drawings, parts, rounding
from suikei.publish.drawings import Line
from suikei.publish.labels import Words
from suikei.publish.sheets import INK, SIGNED, TWO_DECIMALS, PageTable, Table
from suikei.tables.files import as_text, written_whole
from suikei.tables.geography import NATION
from suikei.tables.metadata import Provenance

_COLOURS = dict(
    zip(PARTS, ("8497B0", "D1605E", "8E6BB0", "7FB069", "E39B3B", "4BACC6", "C9C9C9"), strict=True)
)


def in_persons(difference: Difference) -> pd.DataFrame:
    """Rows for the nation and the regions: before, after, their difference, and its parts.

    The totals are rounded as in each projection's own tables. A part without effect stays zero.
    """
    before, after = rounding.across(difference.before), rounding.across(difference.after)
    columns = {"before": before, "after": after, "difference": after - before}
    table = pd.DataFrame(columns | dict.fromkeys(difference.parts, 0), difference.regions)
    exact = pd.DataFrame(difference.parts)
    if effective := [part for part in exact if exact[part].abs().max() > NEGLIGIBLE]:
        table[effective] = rounding.split(after - before, exact[effective].to_numpy())
    return pd.concat([table.sum().to_frame(NATION).T, table])


def in_percent(persons: pd.DataFrame) -> pd.DataFrame:
    """Of the figure before."""
    percent = 100 * ratio(persons.to_numpy(float), persons[["before"]].to_numpy(float), np.nan)
    return pd.DataFrame(percent, persons.index, persons.columns)


def write(
    path: Path,
    csv: Path,
    difference: Difference,
    before: Projection,
    after: Projection,
    words: Words,
) -> None:
    """The workbook, and its figures as a CSV."""
    persons, names = in_persons(difference), list(difference.parts)
    year, start = words.year(difference.year), words.year(difference.start)
    summary = words("says_difference", year=year, **persons.loc[NATION].to_dict())
    sections: parts.Sections = {
        words("compared"): [
            (words("before"), _described(before, words)),
            (words("after"), _described(after, words)),
            (words("difference"), summary),
        ],
        words("parts"): [(words(f"part_{p}"), words(f"means_{p}", start=start)) for p in names],
        words("notes"): [("", words(key)) for key in ("note_parts", "note_date")],
    }
    tables = [table(persons, names, year, words) for table in (_nation, _regions, _percentages)]
    old, new = Provenance.of(before.published), Provenance.of(after.published)
    both = Provenance(
        sample=old.sample or new.sample,
        observed_to=max(old.observed_to or 0, new.observed_to or 0),
        credits=old.credits + new.credits,
    )
    parts.publish(path, words, words("title_difference", year=year), tables, both, sections)
    _write_csv(csv, persons, difference.year, words, parts.notice_for(words, both))


def _write_csv(path: Path, persons: pd.DataFrame, year: int, words: Words, notice: str) -> None:
    columns = {"persons": persons.stack(), "percent": in_percent(persons).stack().round(4)}
    table = pd.DataFrame(columns).rename_axis(["region", "item"]).reset_index()
    table.insert(0, "year", year)
    table.insert(2, "name", table["region"].map(words.region))
    if notice:
        table["note"] = notice
    with written_whole(path) as scratch:
        table.map(as_text).to_csv(scratch, index=False, encoding="utf-8-sig", lineterminator="\n")


def _described(projection: Projection, words: Words) -> str:
    base = projection.assumed.base
    values = {"name": projection.name, "base": words.year(base.year)}
    if updated := Provenance.of(base).updated_to:
        sentences = [words("says_updated_projection", updated=words.year(updated), **values)]
    else:
        sentences = [words("says_projection", **values)]
    sentences.append(words("says_model", model=words.name(projection.settings.migration.model)))
    if projection.earlier_release:
        sentences.append(words("says_earlier_release", release=projection.earlier_release))
    return words.joined(sentences)


def label_of(item: str, words: Words) -> str:
    """Of a column of `in_persons`."""
    return words(f"part_{item}" if item in PARTS else item)


def _nation(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    items, percent = [*names, "difference", "before", "after"], in_percent(persons).loc[NATION]
    counts = persons.loc[NATION].to_dict()
    colours = [*(_COLOURS[name] for name in names), INK]

    def chart(table: PageTable) -> Any:
        line = Line(1, words("persons"), INK, rows=range(len(colours)))
        bars = drawings.bars(table, [line], words("persons"))
        bars.series[0].dPt = [
            DataPoint(i, invertIfNegative=False, spPr=GraphicalProperties(solidFill=colour))
            for i, colour in enumerate(colours)
        ]
        bars.legend, bars.y_axis.number_format = None, SIGNED
        return bars

    return Table(
        words("sheet_parts_nation"),
        words("title_parts_nation", year=year),
        [[words("parts"), words("persons"), words("percent_of_before")]],
        [[label_of(item, words), counts[item], float(percent[item])] for item in items],
        1,
        [SIGNED, TWO_DECIMALS],
        notes=[words("note_parts_rounding")],
        strong={len(names)},
        charts=[chart],
    )


def _by_region(key: str, figures: pd.DataFrame, words: Words, *looks: str, year: str) -> Table:
    """`looks` are the number format, the unit and any note."""
    lower = [label_of(item, words) for item in ("code", "region", *figures)]
    upper = lower[:2] + [words("of_which" if item in PARTS else item) for item in figures]
    sides = parts.areas(words, figures.index)
    table = parts.table(words, key, [upper, lower], sides, figures.to_numpy(), *looks, year=year)
    return replace(table, strong={0})


def _regions(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    figures, note = persons[["before", "after", "difference", *names]], "note_parts_rounding"
    return _by_region("parts", figures, words, SIGNED, "in_persons", note, year=year)


def _percentages(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    def chart(table: PageTable) -> Any:
        lines = [Line(i, label_of(name, words), _COLOURS[name]) for i, name in enumerate(names, 3)]
        total = Line(2, words("difference"), INK)
        return drawings.parts_by_area(table, lines, total, words("percent_of_before"))

    figures = in_percent(persons)[["difference", *names]]
    sheet = _by_region("parts_percent", figures, words, TWO_DECIMALS, "in_percent", year=year)
    return replace(sheet, charts=[chart])

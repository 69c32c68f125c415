"""The parts of a difference between two projections, as tables, charts and a CSV."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.chart import LineChart, Reference, Series
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RichTextProperties,
)

from suikei.arrays import ratio
from suikei.evaluation.difference import NEGLIGIBLE, PARTS, Difference, Projection
from suikei.publish import parts, rounding
from suikei.publish.charts import stacked_bars
from suikei.publish.labels import Words
from suikei.publish.sheets import INK, SIGNED, TWO_DECIMALS, Table
from suikei.tables.files import written_whole
from suikei.tables.geography import NATION

_COLOURS = dict(
    zip(PARTS, ("8497B0", "D1605E", "8E6BB0", "7FB069", "E39B3B", "C9C9C9"), strict=True)
)
_CHART_ROWS = 26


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
    old, new = before.published.attrs, after.published.attrs
    marks = {
        "sample": old.get("sample") or new.get("sample"),
        "observed_to": max(old.get("observed_to", 0), new.get("observed_to", 0)),
        "credits": [*old.get("credits", []), *new.get("credits", [])],
    }
    parts.publish(path, words, words("title_difference", year=year), tables, marks, sections)
    _write_csv(csv, persons, difference.year, words, parts.notice_for(words, marks))


def _write_csv(path: Path, persons: pd.DataFrame, year: int, words: Words, notice: str) -> None:
    columns = {"persons": persons.stack(), "percent": in_percent(persons).stack().round(4)}
    table = pd.DataFrame(columns).rename_axis(["region", "item"]).reset_index()
    table.insert(0, "year", year)
    table.insert(2, "name", table["region"].map(words.region))
    if notice:
        table["note"] = notice
    with written_whole(path) as scratch:
        table.to_csv(scratch, index=False, encoding="utf-8-sig", lineterminator="\n")


def _described(projection: Projection, words: Words) -> str:
    base = projection.assumed.base
    values = {"name": projection.name, "base": words.year(base.year)}
    if updated := base.attrs.get("updated_to"):
        return words("says_updated_projection", updated=words.year(updated), **values)
    return words("says_projection", **values)


def label_of(item: str, words: Words) -> str:
    return words(f"part_{item}" if item in PARTS else item)


def _nation(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    items, percent = [*names, "difference", "before", "after"], in_percent(persons).loc[NATION]
    counts = persons.loc[NATION].to_dict()
    colours = [*(_COLOURS[name] for name in names), INK]

    def chart(sheet: Any, first: int) -> Any:
        top = first + len(items) + 3
        bars = stacked_bars(
            sheet,
            first,
            len(colours),
            {2: (words("persons"), INK)},
            words("persons"),
            (0, top, 3, top + _CHART_ROWS),
        )
        bars.series[0].dPt = [
            DataPoint(i, invertIfNegative=False, spPr=GraphicalProperties(solidFill=colour))
            for i, colour in enumerate(colours)
        ]
        bars.legend, bars.x_axis.tickLblPos, bars.y_axis.number_format = None, "low", SIGNED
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


def _by_region(figures: pd.DataFrame, words: Words) -> tuple[list[list[Any]], list[list[Any]]]:
    """Heads and rows."""
    lower = [label_of(item, words) for item in ("code", "region", *figures)]
    upper = lower[:2] + [words("of_which" if item in PARTS else item) for item in figures]
    sides = [[code, words.region(code)] for code in figures.index]
    return [upper, lower], parts.labelled(sides, figures.to_numpy())


def _regions(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    return Table(
        words("sheet_parts"),
        words("title_parts", year=year),
        *_by_region(persons[["before", "after", "difference", *names]], words),
        sides=2,
        formats=SIGNED,
        unit=words("in_persons"),
        notes=[words("note_parts_rounding")],
        strong={0},
    )


def _upright_labels() -> RichText:
    """Turned by a right angle, and small, so that every prefecture's name has room."""
    small = Paragraph(ParagraphProperties(defRPr=CharacterProperties(sz=800)))
    return RichText(RichTextProperties(rot=-90 * 60_000), p=[small])


def _percentages(persons: pd.DataFrame, names: list[str], year: str, words: Words) -> Table:
    count = len(persons)

    def chart(sheet: Any, first: int) -> Any:
        """The parts as bars, and their sum as a dot."""
        top, last = first + count + 1, first + count - 1
        columns = {4 + i: (label_of(name, words), _COLOURS[name]) for i, name in enumerate(names)}
        box = (0, top, 3 + len(names), top + _CHART_ROWS)
        bars = stacked_bars(sheet, first, count, columns, words("percent_of_before"), box)
        sums, dots = (
            Series(Reference(sheet, 3, first, 3, last), title=words("difference")),
            LineChart(),
        )
        sums.marker = Marker("circle", 5, GraphicalProperties(solidFill=INK))
        sums.graphicalProperties = GraphicalProperties(solidFill=INK)
        sums.graphicalProperties.line.noFill = True
        dots.series.append(sums)
        for layer in (bars, dots):
            layer.set_categories(Reference(sheet, 2, first, 2, last))
        bars.x_axis.tickLblPos, bars.x_axis.tickLblSkip = "low", 1
        bars.x_axis.txPr, bars.y_axis.number_format = _upright_labels(), "General"
        bars += dots
        return bars

    return Table(
        words("sheet_parts_percent"),
        words("title_parts_percent", year=year),
        *_by_region(in_percent(persons)[["difference", *names]], words),
        sides=2,
        formats=TWO_DECIMALS,
        unit=words("in_percent"),
        strong={0},
        charts=[chart],
    )

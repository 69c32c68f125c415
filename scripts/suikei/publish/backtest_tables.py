"""The backtest's tables of the lean, of the census test, and of how often the ranges held."""

from typing import Any, NamedTuple

import pandas as pd
from openpyxl.chart.text import RichText
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RichTextProperties,
)

from suikei.publish import charts, parts, range_tables
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, Table
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL

_COLOURS = ("7FB069", "3D6FB4", "E39B3B", "D1605E", "9AA5B4", "1C2430")
_UPRIGHT = -90 * 60_000  # so that every prefecture's name fits
_HELD = ("coverage", "too_high", "too_low")


class Lean(NamedTuple):
    """Signed errors: a row for each prefecture or age, and a column for each series of bars."""

    key: str
    side: str
    errors: pd.DataFrame

    def table(self, words: Words) -> Table:
        count, names = len(self.errors), list(self.errors)
        title = words(f"title_{self.key}")

        def chart(sheet: Any, first: int) -> Any:
            columns = dict(enumerate(zip(names, _COLOURS, strict=False), 2))
            box = (0, first + count + 2, len(names) + 1, first + count + 24)
            bars = charts.stacked_bars(sheet, first, count, columns, words("mean_error"), box)
            bars.grouping, bars.overlap, bars.gapWidth = "clustered", 0, 60
            bars.x_axis.tickLblPos, bars.x_axis.tickLblSkip = "low", 1
            bars.y_axis.number_format = "0.0"
            bars.x_axis.txPr = RichText(
                bodyPr=RichTextProperties(rot=_UPRIGHT),
                p=[Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties(sz=700)))],
            )
            return bars

        return Table(
            words(f"sheet_{self.key}"),
            title,
            [[self.side, *names]],
            parts.labelled([[name] for name in self.errors.index], self.errors.to_numpy(float)),
            1,
            TWO_DECIMALS,
            words("in_percent"),
            [words("note_lean")],
            charts=[chart],
        )


def signed(rows: pd.DataFrame, series: pd.Series, names: Any) -> pd.DataFrame:
    """Mean errors by the name of each `key`, and by series, both in their first order."""
    wide = rows.assign(series=series).pivot(index="key", columns="series", values="mean_error")
    return wide.loc[rows["key"].unique(), series.unique()].rename(index=names)


def census_test(test: pd.DataFrame, words: Words) -> Table:
    wide = test[test["by"] != "region"].pivot(index=["origin", "year", "model"], columns="by")
    return Table(
        words("sheet_test"),
        words("title_test", year=words.year(int(test["year"].iloc[0]))),
        [[*map(words, ("period", "model", "mape_of_shares", "error_of_nation"))]],
        parts.labelled(
            [[f"{origin}–{year}", words.name(model)] for origin, year, model in wide.index],
            wide[[("mape", "share"), ("mean_error", "nation")]].to_numpy(float),
        ),
        2,
        TWO_DECIMALS,
        words("in_percent"),
        [words("note_test")],
    )


def ranges_held(ranges: pd.DataFrame, words: Words) -> dict[str, Table]:
    """By horizon, for the prefectures together and for the nation; and for each prefecture."""
    is_single = ~ranges["area"].isin(["prefectures", NATION])
    pooled = ranges[~is_single & (ranges["horizon"] != "all")].astype({"horizon": int})
    keys = ["level", "area", "group"]
    wide = pooled.pivot(index=keys, columns="horizon", values=list(_HELD))
    wide = wide.reindex(pooled.set_index(keys).index.unique())
    side_heads = [*map(words, ("range", "region", "scored"))]
    sides = [
        [
            words(f"range_{level}"),
            words.region(area) if area == NATION else words("prefecture"),
            range_tables.name_of(group, words),
        ]
        for level, area, group in wide.index
    ]
    by_horizon = Table(
        words("sheet_held"),
        words("title_held"),
        [
            [*side_heads, *(words(f"held_{measure}") for measure, _ in wide)],
            [*side_heads, *(words("years_ahead", years=years) for _, years in wide)],
        ],
        parts.labelled(sides, wide.to_numpy(float)),
        3,
        ONE_DECIMAL,
        words("in_percent"),
        [words("note_held")],
        {i for i, (_, _, group) in enumerate(wide.index) if group == TOTAL},
    )
    single = ranges[is_single & (ranges["horizon"] == "all") & (ranges["level"] == 80)]
    single = single.sort_values("coverage", kind="stable")
    by_region = Table(
        words("sheet_held_region"),
        words("title_held_region"),
        [[words("region"), *(words(f"held_{measure}") for measure in _HELD), words("cases")]],
        parts.labelled(
            [[words.region(code)] for code in single["area"]],
            single[[*_HELD, "cases"]].to_numpy(float),
        ),
        1,
        [*[ONE_DECIMAL] * len(_HELD), WHOLE],
        words("in_percent"),
        [words("note_held")],
    )
    return {"held": by_horizon, "held_region": by_region}

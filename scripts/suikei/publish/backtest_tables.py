"""The backtest's tables of the lean, of the census test, and of how often the ranges held."""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from suikei.evaluation.households import PREFIX
from suikei.evaluation.town_backtest import OTHERS
from suikei.evaluation.town_ranges import SIZES
from suikei.publish import drawings, parts, range_tables
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, PageTable, Table
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL

_COLOURS = ("7FB069", "3D6FB4", "E39B3B", "D1605E", "9AA5B4", "1C2430")
_OUTCOMES = ("coverage", "too_high", "too_low")


def in_percent(
    words: Words,
    key: str,
    heads: list[list[Any]],
    sides: list[list[Any]],
    figures: pd.DataFrame,
    note: str,
    formats: str | list[str] = TWO_DECIMALS,
    **fields: Any,
) -> Table:
    """As `parts.table`, for a table of scores."""
    values = figures.to_numpy(float)
    return parts.table(words, key, heads, sides, values, formats, "in_percent", note, **fields)


class Lean(NamedTuple):
    """Signed errors: a row for each prefecture or age, and a column for each series of bars."""

    key: str
    side: str
    errors: pd.DataFrame

    def table(self, words: Words) -> Table:
        names = list(self.errors)

        def chart(table: PageTable) -> Any:
            series = enumerate(zip(names, _COLOURS, strict=False), 1)
            lines = [drawings.Line(column, *look) for column, look in series]
            bars = drawings.bars(table, lines, words("mean_error"), "clustered")
            drawings.turn_labels(bars, 700)
            bars.y_axis.number_format = "0.0"
            return bars

        heads, sides = [[self.side, *names]], [[name] for name in self.errors.index]
        sheet = in_percent(words, self.key, heads, sides, self.errors, "note_lean")
        return replace(sheet, charts=[chart])


def signed(rows: pd.DataFrame, series: pd.Series, names: Any) -> pd.DataFrame:
    """Mean errors by the name of each `key`, and by series, both in their first order."""
    wide = rows.assign(series=series).pivot(index="key", columns="series", values="mean_error")
    return wide.loc[rows["key"].unique(), series.unique()].rename(index=names)


def census_test(test: pd.DataFrame, words: Words) -> Table:
    wide = test[test["by"].isin(["share", "nation"])].pivot(
        index=["origin", "year", "model"], columns="by"
    )
    heads = [[*map(words, ("period", "model", "mape_of_shares", "error_of_nation"))]]
    sides = [[f"{origin}–{year}", words.name(model)] for origin, year, model in wide.index]
    errors = wide[[("mape", "share"), ("mean_error", "nation")]]
    year = words.year(int(test["year"].iloc[0]))
    return in_percent(words, "test", heads, sides, errors, "note_test", year=year)


def households(errors: pd.DataFrame, test: pd.DataFrame, words: Words) -> dict[str, Table]:
    """From all origins together by horizon, and then at the census test; if any were scored."""
    rows = errors.assign(when=[words("years_ahead", years=years) for years in errors["horizon"]])
    if len(test):
        rows = pd.concat([rows, test.assign(when=test["origin"] + "–" + test["year"].astype(str))])
    if (rows := rows[rows["by"].str.startswith(PREFIX)]).empty:
        return {}
    rows = rows.sort_values(["by", "key"], kind="stable")
    sides = [
        [words(r.by), words(f"sheet_{r.key}"), words.name(r.model), r.when]
        for r in rows.itertuples()
    ]
    heads = [[*map(words, ("region", "scored", "model", "period", "mape", "mean_error"))]]
    key, figures = "errors_households", rows[["mape", "mean_error"]]
    return {key: in_percent(words, key, heads, sides, figures, "note_errors_households")}


def town_names(rows: pd.DataFrame, words: Words) -> dict[str, str]:
    """For the keys of towns' errors by area, size or age."""
    by, keys = rows["by"].iloc[0], rows["key"].unique()
    if by == "town_age":
        return dict(zip(keys, words.ages([int(age) for age in keys]), strict=True))
    if by == "town_size":
        names = [
            words("size_between", least=f"{a:,}", most=f"{b - 1:,}") for a, b in pairwise(SIZES)
        ]
        names.append(words("size_from", least=f"{SIZES[-1]:,}"))
        return dict(zip(map(str, SIZES), names, strict=True))
    return {key: words("outside_fukushima") if key == OTHERS else words.region(key) for key in keys}


def towns_held(by_origin: pd.DataFrame, by_horizon: pd.DataFrame, words: Words) -> Table:
    """Misses are told apart by horizon alone."""
    by_origin = by_origin[by_origin["origin"] != "all"]
    sides = [
        [words("all_origins") if years == "all" else words("years_ahead", years=years)]
        for years in by_horizon["horizon"]
    ]
    sides += [[f"{words('origin')} {origin}"] for origin in by_origin["origin"]]
    rows = pd.concat([by_horizon, by_origin])
    return _outcomes(words, "held_towns", "scored", sides, rows, "note_coverage")


def _outcomes(
    words: Words, key: str, side: str, sides: list[list[str]], rows: pd.DataFrame, note: str
) -> Table:
    heads = [[words(side), *(words(f"held_{name}") for name in _OUTCOMES), words("cases")]]
    formats = [*[ONE_DECIMAL] * len(_OUTCOMES), WHOLE]
    return in_percent(words, key, heads, sides, rows[[*_OUTCOMES, "cases"]], note, formats)


def coverage_tables(ranges: pd.DataFrame, words: Words) -> dict[str, Table]:
    """By horizon, for the prefectures together and for the nation; and for each prefecture."""
    is_single = ~ranges["area"].isin(["prefectures", NATION])
    pooled = ranges[~is_single & (ranges["horizon"] != "all")].astype({"horizon": int})
    keys = ["level", "area", "group"]
    wide = pooled.pivot(index=keys, columns="horizon", values=list(_OUTCOMES))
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
    heads = [
        [*side_heads, *(words(f"held_{measure}") for measure, _ in wide)],
        [*side_heads, *(words("years_ahead", years=years) for _, years in wide)],
    ]
    by_horizon = in_percent(words, "held", heads, sides, wide, "note_held", ONE_DECIMAL)
    by_horizon.strong = {i for i, (_, _, group) in enumerate(wide.index) if group == TOTAL}

    single = ranges[is_single & (ranges["horizon"] == "all") & (ranges["level"] == 80)]
    single = single.sort_values("coverage", kind="stable")
    sides = [[words.region(code)] for code in single["area"]]
    by_region = _outcomes(words, "held_region", "region", sides, single, "note_held")
    return {"held": by_horizon, "held_region": by_region}

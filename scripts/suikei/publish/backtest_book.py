"""The backtest's errors, as tables."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from suikei.evaluation.town_backtest import TOWNS
from suikei.publish import backtest_tables, range_tables
from suikei.publish.backtest_tables import Lean, in_percent
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, WHOLE, Table

_MEASURES = ("mape", "mean_error", "median_error")
_LEAN_HORIZONS = (5, 10, 20)
_TOWNS_HORIZONS = (5, 10, 15)


class Scores(NamedTuple):
    """What backtest.py wrote. The last two may be empty."""

    errors: pd.DataFrame
    official: pd.DataFrame
    coverage: pd.DataFrame
    ranges: pd.DataFrame
    test: pd.DataFrame

    @classmethod
    def read(cls, *paths: Path | None) -> "Scores":
        texts = dict.fromkeys(["model", "origin", "key", "area"], str)
        return cls._make(
            pd.read_csv(path, dtype=texts, keep_default_na=False, encoding="utf-8")
            if path
            else pd.DataFrame()
            for path in paths
        )

    @property
    def main_model(self) -> str:
        """The user's settings; or the pool model, where past data cannot feed theirs."""
        return "default" if "default" in set(self.errors["model"]) else "pool"

    def main_errors(self, by: str, basis: str = "share") -> pd.DataFrame:
        """Of the user's settings, from all origins together."""
        rows = _of(self.errors, by, basis)
        return rows[(rows["origin"] == "all") & (rows["model"] == self.main_model)]

    def age_names(self, words: Words) -> dict[str, str]:
        ages = self.main_errors("age")["key"].unique()
        return dict(zip(ages, words.ages([int(age) for age in ages]), strict=True))


def _of(rows: pd.DataFrame, by: str, basis: str = "share") -> pd.DataFrame:
    return rows[(rows["by"] == by) & (rows["basis"] == basis)]


def leans(scores: Scores, words: Words) -> list[Lean]:
    """By prefecture, age and towns' size, at a few horizons; and at the census test."""

    def by_horizon(
        key: str, side: str, rows: pd.DataFrame, names: Any, shown: tuple[int, ...] = _LEAN_HORIZONS
    ) -> Lean:
        rows = rows[rows["horizon"].isin(shown)]
        series = rows["horizon"].map(lambda years: words("years_ahead", years=years))
        return Lean(key, words(side), backtest_tables.signed(rows, series, names))

    ages, errors_by = scores.age_names(words), scores.main_errors
    panels = [
        by_horizon("lean_region", "region", errors_by("region"), words.region),
        by_horizon("lean_age", "age", errors_by("age"), ages),
        by_horizon("lean_nation", "age", errors_by("nation_age", "count"), ages),
    ]
    for by in ("town_size", "town_age"):
        if len(rows := errors_by(by)):
            names = backtest_tables.town_names(rows, words)
            panels.append(by_horizon(f"lean_{by}", by, rows, names, _TOWNS_HORIZONS))
    if len(test := scores.test):
        rows = test[(test["by"] == "region") & (test["model"] != "baseline")]
        series = rows["model"].map(words.name) + " " + rows["origin"]
        errors = backtest_tables.signed(rows, series, words.region)
        panels.append(Lean("lean_test", words("region"), errors))
    return [panel for panel in panels if len(panel.errors)]


def tables(scores: Scores, words: Words) -> dict[str, Table]:
    """By key, in the order of the workbook: those that the scores allow."""
    errors, official, coverage, ranges, test = scores
    pooled = errors[errors["origin"] == "all"]

    def by_horizon(
        key: str,
        rows: pd.DataFrame,
        index: list[str],
        measures: tuple[str, ...],
        label: Any = words.name,
    ) -> Table:
        wide = (
            rows.set_index([*index, "horizon"])[list(measures)]
            .unstack("horizon")
            .reindex(rows.set_index(index).index.unique())
        )
        sides = [words(name if name != "key" else rows["by"].iloc[0]) for name in index]
        heads = [
            [*sides, *(words(measure) for measure, _ in wide)],
            [*sides, *(words("years_ahead", years=years) for _, years in wide)],
        ]
        names = [[*map(label, each if isinstance(each, tuple) else [each])] for each in wide.index]
        return in_percent(words, key, heads, names, wide, "note_backtest")

    compared = errors["model"].isin([scores.main_model, "baseline"])
    by_origin = _of(errors[compared & (errors["origin"] != "all")], "total")
    ages = scores.age_names(words)
    sheets: list[tuple[Any, ...]] = [
        ("errors_share", _of(pooled, "total"), ["model"], _MEASURES),
        ("errors_count", _of(pooled, "total", "count"), ["model"], _MEASURES),
        ("errors_cell", _of(pooled, "cell"), ["model"], _MEASURES),
        ("errors_origin", by_origin, ["model", "origin"], _MEASURES[:2]),
        ("errors_region", scores.main_errors("region"), ["key"], _MEASURES, words.region),
        ("errors_age", scores.main_errors("age"), ["key"], _MEASURES, ages.get),
    ]
    if len(nation := _of(errors[compared], "nation", "count")):
        nation = nation.sort_values(["model", "origin"]).replace(
            {"origin": {"all": words("all_origins")}}
        )
        sheets.append(("errors_nation", nation, ["model", "origin"], _MEASURES[:2]))
    if len(towns := _of(errors, "municipality")):
        sheets.append(("errors_towns", towns, ["model", "origin"], _MEASURES))
    if len(towns := _of(errors, "town_area")):
        names = backtest_tables.town_names(towns, words) | {"all": words("all_origins")}
        towns = towns.sort_values(["key", "origin"], ascending=[False, True])
        index = ["key", "origin"]
        sheets.append(("errors_town_area", towns, index, _MEASURES, lambda k: names.get(k, k)))
    found = {sheet[0]: by_horizon(*sheet) for sheet in sheets}
    if len(official):
        official = official.sort_values(["level", "by"], ascending=False, kind="stable")
        sides = [
            [words(r.level), words(f"by_{r.by}"), words.name(r.model), f"{r.origin}–{r.year}"]
            for r in official.itertuples()
        ]
        heads = [[*map(words, ("region", "scored", "model", "period", "mape", "cases"))]]
        figures, formats = official[["mape", "cases"]], ["0.000", WHOLE]
        table = in_percent(words, "official", heads, sides, figures, "note_official", formats)
        for row in table.rows:  # the report shows a count without decimals
            row[-1] = int(row[-1])
        found["official"] = table
    if len(test):
        found["test"] = backtest_tables.census_test(test, words)
    found |= backtest_tables.households(pooled, test, words)
    if len(ranges) and (is_towns := ranges["area"] == TOWNS).any():
        of_towns = coverage[coverage["group"] == TOWNS]
        found["held_towns"] = backtest_tables.towns_held(of_towns, ranges[is_towns], words)
        ranges = ranges[~is_towns]
    if len(coverage) and len(coverage := coverage[coverage["group"] != TOWNS]):
        wide = coverage.pivot(index="origin", columns="group", values="coverage")[
            coverage["group"].unique()
        ]
        heads = [[words("origin"), *(range_tables.name_of(group, words) for group in wide)]]
        sides = [[words("all_origins") if origin == "all" else origin] for origin in wide.index]
        note = "note_held" if len(ranges) else "note_coverage"
        found["coverage"] = in_percent(words, "coverage", heads, sides, wide, note, ONE_DECIMAL)
    if len(ranges):
        found |= backtest_tables.coverage_tables(ranges, words)
    return found

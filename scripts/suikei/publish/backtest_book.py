"""The backtest's errors, as tables."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from suikei.publish import backtest_tables, parts, range_tables
from suikei.publish.backtest_tables import Lean
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, Table

_MEASURES = ("mape", "mean_error", "median_error")
_LEAN_HORIZONS = (5, 10, 20)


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
    def own_model(self) -> str:
        return "default" if "default" in set(self.errors["model"]) else "pool"

    def own_errors(self, by: str, basis: str = "share") -> pd.DataFrame:
        """Of the user's settings, from all origins together."""
        rows = _of(self.errors, by, basis)
        return rows[(rows["origin"] == "all") & (rows["model"] == self.own_model)]

    def age_names(self, words: Words) -> dict[str, str]:
        ages = self.own_errors("age")["key"].unique()
        return dict(zip(ages, words.ages([int(age) for age in ages]), strict=True))


def _of(rows: pd.DataFrame, by: str, basis: str = "share") -> pd.DataFrame:
    return rows[(rows["by"] == by) & (rows["basis"] == basis)]


def leans(scores: Scores, words: Words) -> list[Lean]:
    """By prefecture and by age, at a few horizons; and by prefecture at the census test."""

    def by_horizon(key: str, side: str, rows: pd.DataFrame, names: Any) -> Lean:
        rows = rows[rows["horizon"].isin(_LEAN_HORIZONS)]
        series = rows["horizon"].map(lambda years: words("years_ahead", years=years))
        return Lean(key, words(side), backtest_tables.signed(rows, series, names))

    ages, own = scores.age_names(words), scores.own_errors
    panels = [
        by_horizon("lean_region", "region", own("region"), words.region),
        by_horizon("lean_age", "age", own("age"), ages),
        by_horizon("lean_nation", "age", own("nation_age", "count"), ages),
    ]
    if len(test := scores.test):
        rows = test[(test["by"] == "region") & (test["model"] != "baseline")]
        series = rows["model"].map(words.name) + " " + rows["origin"]
        errors = backtest_tables.signed(rows, series, words.region)
        panels.append(Lean("lean_test", words("region"), errors))
    return [panel for panel in panels if len(panel.errors)]


def tables(scores: Scores, words: Words) -> dict[str, Table]:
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
        return Table(
            words(f"sheet_{key}"),
            words(f"title_{key}"),
            heads,
            parts.labelled(names, wide.to_numpy(float)),
            len(index),
            TWO_DECIMALS,
            words("in_percent"),
            [words("note_backtest")],
        )

    compared = errors["model"].isin([scores.own_model, "baseline"])
    by_origin = _of(errors[compared & (errors["origin"] != "all")], "total")
    found = {
        "errors_share": by_horizon("errors_share", _of(pooled, "total"), ["model"], _MEASURES),
        "errors_count": by_horizon(
            "errors_count", _of(pooled, "total", "count"), ["model"], _MEASURES
        ),
        "errors_cell": by_horizon("errors_cell", _of(pooled, "cell"), ["model"], _MEASURES),
        "errors_origin": by_horizon("errors_origin", by_origin, ["model", "origin"], _MEASURES[:2]),
        "errors_region": by_horizon(
            "errors_region", scores.own_errors("region"), ["key"], _MEASURES, words.region
        ),
        "errors_age": by_horizon(
            "errors_age", scores.own_errors("age"), ["key"], _MEASURES, scores.age_names(words).get
        ),
    }
    if len(nation := _of(errors[compared], "nation", "count")):
        nation = nation.sort_values(["model", "origin"]).replace(
            {"origin": {"all": words("all_origins")}}
        )
        found["errors_nation"] = by_horizon(
            "errors_nation", nation, ["model", "origin"], _MEASURES[:2]
        )
    if len(towns := _of(errors, "municipality")):
        found["errors_towns"] = by_horizon("errors_towns", towns, ["model", "origin"], _MEASURES)
    if len(official):
        official = official.sort_values(["level", "by"], ascending=False, kind="stable")
        rows = [
            [
                words(row.level),
                words(f"by_{row.by}"),
                words.name(row.model),
                f"{row.origin}–{row.year}",
                row.mape,
                row.cases,
            ]
            for row in official.itertuples()
        ]
        heads = [[*map(words, ("region", "scored", "model", "period", "mape", "cases"))]]
        found["official"] = Table(
            words("sheet_official"),
            words("title_official"),
            heads,
            rows,
            4,
            ["0.000", WHOLE],
            words("in_percent"),
            [words("note_official")],
        )
    if len(test):
        found["test"] = backtest_tables.census_test(test, words)
    if len(coverage):
        wide = coverage.pivot(index="origin", columns="group", values="coverage")[
            coverage["group"].unique()
        ]
        heads = [[words("origin"), *(range_tables.name_of(group, words) for group in wide)]]
        rows = parts.labelled(
            [[words("all_origins") if origin == "all" else origin] for origin in wide.index],
            wide.to_numpy(float),
        )
        found["coverage"] = Table(
            words("sheet_coverage"),
            words("title_coverage"),
            heads,
            rows,
            1,
            ONE_DECIMAL,
            words("in_percent"),
            [words("note_held" if len(ranges) else "note_coverage")],
        )
    if len(ranges):
        found |= backtest_tables.ranges_held(ranges, words)
    return found

"""The backtest's errors, as tables."""

from pathlib import Path
from typing import Any

import pandas as pd

from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.publish.sheets import ONE_DECIMAL, TWO_DECIMALS, WHOLE, Table

_MEASURES = ("mape", "mean_error", "median_error")


def read(path: Path) -> pd.DataFrame:
    return pd.read_csv(
        path,
        dtype={"model": str, "origin": str, "key": str},
        keep_default_na=False,
        encoding="utf-8",
    )


def tables(
    errors: pd.DataFrame, official: pd.DataFrame, coverage: pd.DataFrame, *, words: Words
) -> dict[str, Table]:
    pooled = errors[errors["origin"] == "all"]
    own = "default" if "default" in set(errors["model"]) else "pool"

    def by_horizon(
        key: str, rows: pd.DataFrame, index: list[str], measures: tuple[str, ...], label: Any = str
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

    def of(rows: pd.DataFrame, by: str, basis: str = "share") -> pd.DataFrame:
        return rows[(rows["by"] == by) & (rows["basis"] == basis)]

    ours = pooled[pooled["model"] == own]
    ages = [int(age) for age in of(ours, "age")["key"].unique()]
    age_names = dict(zip(map(str, ages), words.ages(ages), strict=True))
    by_origin = of(
        errors[(errors["origin"] != "all") & errors["model"].isin([own, "baseline"])], "total"
    )
    found = {
        "errors_share": by_horizon("errors_share", of(pooled, "total"), ["model"], _MEASURES),
        "errors_count": by_horizon(
            "errors_count", of(pooled, "total", "count"), ["model"], _MEASURES
        ),
        "errors_cell": by_horizon("errors_cell", of(pooled, "cell"), ["model"], _MEASURES),
        "errors_origin": by_horizon("errors_origin", by_origin, ["model", "origin"], _MEASURES[:2]),
        "errors_region": by_horizon(
            "errors_region", of(ours, "region"), ["key"], _MEASURES, words.region
        ),
        "errors_age": by_horizon("errors_age", of(ours, "age"), ["key"], _MEASURES, age_names.get),
    }
    if len(towns := of(errors, "municipality")):
        found["errors_towns"] = by_horizon("errors_towns", towns, ["model", "origin"], _MEASURES)
    if len(official):
        official = official.sort_values(["level", "by"], ascending=False, kind="stable")
        rows = [
            [
                words(row.level),
                words(f"by_{row.by}"),
                row.model,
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
    if len(coverage):
        wide = coverage.pivot(index="origin", columns="group", values="coverage")[
            coverage["group"].unique()
        ]
        heads = [
            [words("origin"), *(words("all_ages" if group == "total" else group) for group in wide)]
        ]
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
            [words("note_coverage")],
        )
    return found

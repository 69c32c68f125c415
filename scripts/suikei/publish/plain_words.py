"""A scenario's assumptions, in sentences."""

from typing import Any

import pandas as pd

from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.runs.indicators import series
from suikei.sources.credits import UNKNOWN
from suikei.tables.tidy import SEXES


def assumptions(words: Words, indicators: pd.DataFrame) -> list[tuple[str, str]]:
    method = indicators.attrs["method"]
    entries = {
        "updated": _update(words, indicators),
        "fertility": _fertility(words, indicators),
        "mortality": _mortality(words, indicators),
        "international": _international(words, indicators),
        "internal": [
            words(f"model_{method['migration_model']}"),
            words(f"trend_{method['migration_trend']}"),
        ],
        "adjusting": [
            words(
                f"adjustment_{method['adjustment']}", control=words(f"control_{method['control']}")
            )
        ],
    }
    if method.get("closed"):
        entries["international"] = entries["internal"] = [words("says_closed")]
    entries["local"] = [
        words("says_targets", region=words.region(code), targets=words.listed(targets(words, own)))
        for code, own in method.get("targets", {}).items()
        if code in words.names  # a town's targets are no part of its prefecture's tables
    ]
    return [(words(topic), words.joined(says)) for topic, says in entries.items() if says]


def _update(words: Words, indicators: pd.DataFrame) -> list[str]:
    if not (year := indicators.attrs.get("updated_to")):
        return []
    return [words(f"says_updated_{indicators.attrs['updated_with']}", year=words.year(year))]


def _source(words: Words, indicators: pd.DataFrame, topic: str) -> list[str]:
    method = indicators.attrs["method"]
    source, variant = method[f"{topic}_source"], words(method[f"{topic}_variant"])
    origin = _origin(words, method.get(f"{topic}_table") or {}, indicators.attrs)
    says = [words(f"{topic}_{source}", variant=variant, origin=origin)]
    if year := method.get(f"{topic}_observed"):
        says.append(words("says_observed", year=words.year(year)))
    return says


def _origin(words: Words, table: dict[str, list[str]], attrs: dict[str, Any]) -> str:
    """A table's publisher; or its files, if nothing says where they come from."""
    if attrs.get("sample"):
        return words("origin_sample")
    if publishers := [name for name in table.get("credits", []) if name != UNKNOWN]:
        return words.listed(parts.cited(words, publishers))
    if table.get("files"):
        return words("origin_files", files=words.listed(table["files"]))
    return words("origin_unknown")


def _turning_points(path: pd.Series, *years: int | None) -> pd.Series:
    """A path's first and last year, and those of `years` that lie between."""
    return path[path.index.isin([path.index[0], path.index[-1], *years])]


def _fertility(words: Words, indicators: pd.DataFrame) -> list[str]:
    method = indicators.attrs["method"]
    years = method.get("fertility_observed"), method.get("fertility_long_run_year")
    tfr = _turning_points(series(indicators, "tfr_vital"), *years)
    path = [words("tfr_in", year=words.year(year), value=value) for year, value in tfr.items()]
    return [*_source(words, indicators, "fertility"), words("says_tfr", path=words.listed(path))]


def _mortality(words: Words, indicators: pd.DataFrame) -> list[str]:
    last_observed = indicators.attrs["method"].get("mortality_observed")
    men, women = (
        _turning_points(series(indicators, "life_expectancy", sex=sex), last_observed)
        for sex in SEXES
    )
    path = [words("e0_in", year=words.year(y), men=men[y], women=women[y]) for y in men.index]
    return [*_source(words, indicators, "mortality"), words("says_e0", path=words.listed(path))]


def _international(words: Words, indicators: pd.DataFrame) -> list[str]:
    method, moved = indicators.attrs["method"], series(indicators, "net_international")
    says = [
        words("says_observed_inflow", year=words.year(year), value=round(value, -3) or value)
        for year, value in method.get("observed_inflow", [])
    ]
    foreign = series(indicators, "net_international", nationality="foreign")
    if len(foreign):
        points = _turning_points(
            foreign, *method.get("inflow_years", []), method.get("rates_after")
        )
        path = [
            words("count_in", year=words.year(year), value=value) for year, value in points.items()
        ]
        says.append(words("says_inflow", path=words.listed(path)))
    if (year := method.get("rates_after")) and year < moved.index[-1]:
        says.append(words("says_rates_after", year=words.year(year)))
    last = words.year(moved.index[-1])
    return [*says, words("says_international", mean=moved.mean(), end=moved.iloc[-1], last=last)]


def targets(words: Words, own: dict[str, Any]) -> list[str]:
    """One area's, in full."""
    says = [
        words("aim_tfr", year=words.year(int(year)), value=tfr) for year, tfr in own["tfr"].items()
    ]
    if year := own["net_migration_zero_by"]:
        says.append(words("aim_zero", year=words.year(year)))
    for added in own["added_migrants"]:
        first, last = map(words.year, added["years"])
        whom = words(added["sex"] or "both_sexes")
        says.append(
            words(
                "aim_added",
                first=first,
                last=last,
                ages=added["ages"],
                sex=whom,
                value=added["per_year"],
            )
        )
    return says

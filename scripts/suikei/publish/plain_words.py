"""A scenario's assumptions, in sentences."""

from typing import Any

import pandas as pd

from suikei.publish import parts, since_observed
from suikei.publish.labels import Words
from suikei.runs.indicators import series
from suikei.sources.credits import UNKNOWN
from suikei.tables.metadata import SAMPLE, InputOrigin, Methods, Provenance
from suikei.tables.tidy import SEXES


def on_cover(
    words: Words, scenario: str, indicators: pd.DataFrame, observed: pd.DataFrame | None
) -> parts.Sections:
    """A scenario's name, its assumptions, and how far it is from what has since been observed."""
    since = [] if observed is None else since_observed.entries(indicators, observed, words)
    name = (words("scenario"), words.name(scenario))
    return {words("assumptions"): [name, *assumptions(words, indicators), *since]}


def assumptions(words: Words, indicators: pd.DataFrame) -> list[tuple[str, str]]:
    """Each topic's heading, and its sentences."""
    methods, provenance = Methods.of(indicators), Provenance.of(indicators)
    model, trend = f"model_{methods.migration_model}", f"trend_{methods.migration_trend}"
    control = words(f"control_{methods.control}")
    entries = {
        "updated": _update(words, provenance),
        "fertility": _fertility(words, indicators, methods),
        "mortality": _mortality(words, indicators, methods),
        "international": _international(words, indicators, methods),
        "internal": [words(model), words(trend)],
        "adjusting": [words(f"adjustment_{methods.adjustment}", control=control)],
    }
    if methods.closed:
        entries["international"] = entries["internal"] = [words("says_closed")]
    entries["local"] = [
        words("says_targets", region=words.region(code), targets=_targets(words, local))
        for code, local in methods.targets.items()
        if code in words.names  # a town's targets are no part of its prefecture's tables
    ]
    return [(words(topic), words.joined(says)) for topic, says in entries.items() if says]


def _update(words: Words, provenance: Provenance) -> list[str]:
    year, key = provenance.updated_to, f"says_updated_{provenance.updated_with}"
    return [words(key, year=words.year(year))] if year else []


def _source(words: Words, key: str, variant: str, origin: str, observed: int | None) -> list[str]:
    since = [words("says_observed", year=words.year(observed))] if observed else []
    return [words(key, variant=words(variant), origin=origin), *since]


def _origin(words: Words, table: InputOrigin | None, indicators: pd.DataFrame) -> str:
    """A table's publisher; or its files, if nothing says where they come from."""
    provenance = Provenance.of(indicators)
    is_in_part = SAMPLE in provenance.credits  # a whole sample credits its headline figures
    if provenance.sample and not (is_in_part and table and SAMPLE not in table["credits"]):
        return words("origin_sample")
    if table and (publishers := [name for name in table["credits"] if name != UNKNOWN]):
        return words.with_commas(parts.cited(words, publishers))
    if table and table["files"]:
        return words("origin_files", files=words.with_commas(table["files"]))
    return words("origin_unknown")


def _turning_points(path: pd.Series, *years: int | None) -> pd.Series:
    """A path's first and last year, and those of `years` that lie between."""
    return path[path.index.isin([path.index[0], path.index[-1], *years])]


def _fertility(words: Words, indicators: pd.DataFrame, methods: Methods) -> list[str]:
    key, observed = f"fertility_{methods.fertility_source}", methods.fertility_observed
    origin = _origin(words, methods.fertility_table, indicators)
    tfr = _turning_points(
        series(indicators, "tfr_vital"), observed, methods.fertility_long_run_year
    )
    path = [words("tfr_in", year=words.year(year), value=value) for year, value in tfr.items()]
    source = _source(words, key, methods.fertility_variant, origin, observed)
    return [*source, words("says_tfr", path=words.with_commas(path))]


def _mortality(words: Words, indicators: pd.DataFrame, methods: Methods) -> list[str]:
    key, observed = f"mortality_{methods.mortality_source}", methods.mortality_observed
    origin = _origin(words, methods.mortality_table, indicators)
    men, women = (
        _turning_points(series(indicators, "life_expectancy", sex=sex), observed) for sex in SEXES
    )
    path = [words("e0_in", year=words.year(y), men=men[y], women=women[y]) for y in men.index]
    source = _source(words, key, methods.mortality_variant, origin, observed)
    if methods.mortality_source != "hold" and methods.mortality_variant != "medium":
        source.insert(1, words(f"says_mortality_{methods.mortality_variant}"))
    return [*source, words("says_e0", path=words.with_commas(path))]


def _international(words: Words, indicators: pd.DataFrame, methods: Methods) -> list[str]:
    moved = series(indicators, "net_international")
    says = [
        words("says_observed_inflow", year=words.year(year), value=round(value, -3) or value)
        for year, value in methods.observed_inflow
    ]
    foreign = series(indicators, "net_international", nationality="foreign")
    if len(foreign):
        points = _turning_points(foreign, *methods.inflow_years, methods.rates_after)
        path = [
            words("count_in", year=words.year(year), value=value) for year, value in points.items()
        ]
        says.append(words("says_inflow", path=words.with_commas(path)))
    if (year := methods.rates_after) and year < moved.index[-1]:
        says.append(words("says_rates_after", year=words.year(year)))
    last = words.year(moved.index[-1])
    return [*says, words("says_international", mean=moved.mean(), end=moved.iloc[-1], last=last)]


def _targets(words: Words, local: dict[str, Any]) -> str:
    """One area's, in full."""
    says = [words("aim_tfr", year=words.year(int(y)), value=v) for y, v in local["tfr"].items()]
    if year := local["net_migration_zero_by"]:
        says.append(words("aim_zero", year=words.year(year)))
    for added in local["added_migrants"]:
        first, last = map(words.year, added["years"])
        who = {"ages": added["ages"], "sex": words(added["sex"] or "both_sexes")}
        key = "aim_added_once" if first == last else "aim_added"
        says.append(words(key, first=first, last=last, value=added["per_year"], **who))
    return words.with_commas(says)

"""Taking figures out of ingested tables, whichever way the publisher split them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, listed, term
from suikei.notes import fallback
from suikei.sources.metadata import IngestMetadata
from suikei.tables.geography import NATION, is_japan
from suikei.tables.places import cell_of
from suikei.tables.tidy import (
    NO_AGE,
    SEXES,
    TOTAL,
    Axes,
    Inputs,
    labels,
    source_of,
    sum_to_array,
    to_array,
    to_table,
    with_source,
)


def rows(table: pd.DataFrame | None, column: str, **chosen: Any) -> pd.DataFrame:
    """The rows that have this figure and these labels. A key that the table lacks is passed
    over."""
    if table is None or column not in table:
        return pd.DataFrame(columns=["year", "nationality", column])
    wanted = ~table[column].array.isna()
    for key, label in chosen.items():
        if key in table:
            wanted &= np.asarray(table[key].array == label)
    return table[wanted]


def national(table: pd.DataFrame | None, column: str, **chosen: Any) -> pd.DataFrame:
    """As `rows`, for Japan as a whole. A table without them is refused."""
    found = rows(table, column, region=NATION, **chosen)
    if table is not None and found.empty:
        cell = cell_of({key: label for key, label in chosen.items() if key in table})
        raise InputError(
            "{source}: has no {column} for Japan as a whole (region 00){cell}. Give the "
            "nation's table (全国), not a prefecture's.",
            source=source_of(table),
            column=term(column),
            cell=cell and _(", {cell}", cell=cell),
        )
    return found


def of_variant(table: pd.DataFrame, column: str, variant: str) -> pd.DataFrame:
    """The nation's rows of that variant. A table without variants is the medium one."""
    variants = labels(table, "variant") if "variant" in table else ["medium"]
    if variant not in variants:
        raise InputError(
            "{source}: has no variant {variant}, only {variants}. Add it in a `variant` "
            "column, or ask for one that is there.",
            source=source_of(table),
            variant=variant,
            variants=listed(variants),
        )
    return national(table, column, variant=variant)


def require_years(table: pd.DataFrame, years: Sequence[int]) -> None:
    found = labels(table, "year")
    if lacking := [year for year in years if year not in found]:
        raise InputError(
            "{source}: does not cover the year {year}; its rows are of {start} to {end}, and "
            "every step from {first} to {last} is needed. Add the rows, or change `end_year`, "
            "`base_year` or `step`.",
            source=source_of(table),
            year=lacking[0],
            start=found[0],
            end=found[-1],
            first=years[0],
            last=years[-1],
        )


def of_nationality(
    table: pd.DataFrame, column: str, axes: Axes, nationality: str, fill: float | None = None
) -> Array | None:
    """One nationality's figures, published or found from the other two; None if neither."""
    found = labels(table, "nationality") if "nationality" in table else [TOTAL]

    def of(label: str) -> Array:
        return to_array(rows(table, column, nationality=label), column, axes, fill)

    others = [label for label in (TOTAL, "japanese", "foreign") if label != nationality]
    if nationality in found:
        return of(nationality)
    if not set(others) <= set(found):
        return None
    first, second = map(of, others)
    return first + second if nationality == TOTAL else first - second


def by_nationality(
    table: pd.DataFrame, column: str, axes: Axes, nationalities: Sequence[str]
) -> Array | None:
    """As `of_nationality`, for several along a first axis; None if any is lacking."""
    parts = [of_nationality(table, column, axes, label) for label in nationalities]
    return None if any(part is None for part in parts) else np.array(parts)


def require_sound(inputs: Inputs, roles: str, first: int, last: int | None) -> None:
    """A year that was left out of a table for its fault must not be among those that are used."""
    for role in (role for role in roles.split() if role in inputs):
        for year, fault in IngestMetadata.of(inputs[role]).set_aside.items():
            if first <= int(year) <= (last or int(year)):
                raise InputError(
                    "{fault} The projection uses that year of inputs.{role}.",
                    fault=fault,
                    role=role,
                )


def by_year(
    table: pd.DataFrame | None, column: str, nationality: str, axes: Axes
) -> dict[int, Array]:
    """A figure that has no ages, for each year in which all of `axes` have it.

    Sexes are added up unless `axes` asks for them.
    """
    series = _summed(table, column, nationality, axes)
    return {year: each for year, each in series.items() if np.isfinite(each).all()}


def _summed(
    table: pd.DataFrame | None, column: str, nationality: str, axes: Axes
) -> dict[int, Array]:
    """A figure by year, on these axes: NaN where it lacks, or only one of two sexes has it."""
    if table is None or column not in table or any(key not in table for key in axes):
        return {}
    keys = dict.fromkeys(
        key for key in ("year", "nationality", "sex", "age", *axes) if key in table
    )
    part = rows(table[[*keys, column]], column, nationality=nationality)
    if "age" in part and (has_no_age := part["age"].to_numpy() == NO_AGE).any():
        part = part[has_no_age]
    if part.empty:
        return {}
    axes = {"year": labels(part, "year"), **axes}
    sums = sum_to_array(part, column, axes)
    if "sex" in part and "sex" not in axes and set(SEXES) <= set(labels(part, "sex")):
        lacks = np.isnan(sum_to_array(part, column, {"sex": SEXES, **axes}))
        sums[lacks.sum(axis=0) == 1] = np.nan
    return dict(zip(axes["year"], sums, strict=True))


def vital_series(table: pd.DataFrame | None, column: str, axes: Axes) -> dict[int, Array]:
    """As `by_year`. Vital statistics are of the Japanese, whether or not a file says so."""
    series = by_year(table, column, TOTAL, axes) | by_year(table, column, "japanese", axes)
    return dict(sorted(series.items()))


def latest(series: dict[int, Array], year: int) -> tuple[int, Array] | None:
    """The series' last entry up to that year, or else its first."""
    if not series:
        return None
    found = max((each for each in series if each <= year), default=min(series))
    return found, series[found]


def net_from_abroad(
    register: pd.DataFrame | None, nationality: str, regions: list[str]
) -> dict[int, Array]:
    """The register's net international migration by year and region.

    Foreigners who leave without telling are struck off as "other", so those entries count too.
    Without a table of their own, the Japanese are all residents less the foreigners.
    """
    arriving, leaving = ["immigrants", "other_additions"], ["emigrants", "other_removals"]
    net = net_of(register, nationality, regions, arriving, leaving)
    if nationality != "japanese":
        return net
    everyone, foreign = (net_from_abroad(register, label, regions) for label in (TOTAL, "foreign"))
    rest = {year: everyone[year] - foreign[year] for year in everyone if year in foreign}
    return dict(sorted((rest | net).items()))


def net_of(
    table: pd.DataFrame | None,
    nationality: str,
    regions: list[str],
    plus: list[str],
    minus: list[str],
) -> dict[int, Array]:
    """Some columns less others, by year and region; nothing if the table lacks the first.

    Any other column may be absent, but one that is there must be whole.
    """
    axes = {"region": regions}
    found = {c: series for c in plus + minus if (series := _summed(table, c, nationality, axes))}
    if table is None or plus[0] not in found:
        return {}
    if absent := [column for column in plus + minus if column not in found]:
        fallback(
            "The register has no {nationality} {measures}: taken as none.",
            nationality=term(nationality),
            measures=listed(map(term, absent)),
        )
    years = sorted({year for series in found.values() for year in series})
    net = np.zeros((len(years), len(regions)))
    for column, series in found.items():
        given = to_table({"year": [*series], **axes}, **{column: np.array([*series.values()])})
        given = with_source(given, source_of(table))
        net += (1 if column in plus else -1) * to_array(given, column, {"year": years, **axes})
    return dict(zip(years, net, strict=True))


def vital_events(inputs: Inputs, column: str, axes: Axes) -> dict[int, Array]:
    """Births, deaths or the TFR by year, from the history and the later vital statistics."""
    history, later = (
        vital_series(inputs.get(r), column, axes) for r in ("history", "vital_statistics")
    )
    return dict(sorted((history | later).items()))


def national_events(inputs: Inputs, column: str, regions: list[str]) -> dict[int, float]:
    """As `vital_events`, Japan's TFR; or the regions' sum of counts, for which Japan's own row
    stands if they are all of it."""
    series = {} if column == "tfr" else vital_events(inputs, column, {"region": regions})
    if column == "tfr" or is_japan(regions):
        series |= vital_events(inputs, column, {"region": [NATION]})
    return {year: float(series[year].sum()) for year in sorted(series)}


def net_moves(history: pd.DataFrame | None, nationality: str, axes: Axes) -> dict[int, Array]:
    """Net internal migration by year. Foreigners' is everyone's less that of the Japanese."""
    into, out = (by_year(history, c, nationality, axes) for c in ("in_migrants", "out_migrants"))
    net = {year: into[year] - out[year] for year in into if year in out}
    if nationality != "foreign":
        return net
    everyone, japanese = (net_moves(history, label, axes) for label in (TOTAL, "japanese"))
    return {year: everyone[year] - japanese[year] for year in everyone if year in japanese} | net

"""Whom results credit. A credit is a publisher, such as `census`; a publisher and the year of an
edition, such as `census 2020`; a user's own words; or `user`, for a table of unknown origin."""

import re
from collections.abc import Iterable, Iterator

import pandas as pd

from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.sources import words
from suikei.sources.metadata import IngestMetadata
from suikei.tables.tidy import source_of

UNKNOWN = "user"
IPSS_BASE = 2020  # of its latest regional projection
# When each of IPSS's regional projections came out, by its first and last year.
IPSS_EDITIONS = {(2005, 2035): 2008, (2010, 2040): 2013, (2015, 2045): 2018, (2020, 2050): 2023}
REGIONAL_YEARS, _NATIONAL_YEARS = 30, 50  # that IPSS projects
_IPSS = "ipss|社人研|人口問題研究所"
_OF_ITS_YEAR = "^(census|life_tables)|国勢調査|生命表"
_YEARLY = "^(register|estimates|vital|migration_report)|住民基本台帳|人口動態"


def of_table(metadata: IngestMetadata, cutoff: int | None = None) -> list[str]:
    """For an ingested table, without the editions that the cutoff hides."""
    dated = [
        f"{publication['publisher']} {year}"
        for publication in metadata.publications
        for year in publication["editions"]
    ]
    by_name = editions([*(metadata.credits or [UNKNOWN]), *dated])
    return [
        *by_name,
        *(f"{name} {y}" for name in by_name for y in by_name[name] if not cutoff or y <= cutoff),
    ]


def as_regional(credit: str) -> str:
    """An official projection of areas is not IPSS's national one, which `ipss` stands for."""
    return re.sub(r"^ipss\b", "ipss_regional", credit)


def editions(credits: Iterable[str]) -> dict[str, list[int]]:
    """Each publisher once, with the years of its editions."""
    years: dict[str, set[int]] = {}
    for credit in credits:
        if dated := re.fullmatch(r"([a-z_]+) (\d{4})", credit):
            years.setdefault(dated[1], set()).add(int(dated[2]))
        else:
            years.setdefault(credit, set())
    return {name: sorted(years[name]) for name in years}


def spans(table: pd.DataFrame) -> list[tuple[int, int]]:
    """Each first and last year that an area has: files of two editions may have been joined."""
    areas = table["region"] if "region" in table else [0] * len(table)
    ends = table["year"].groupby(pd.Series(areas, table.index), observed=True).agg(["min", "max"])
    return sorted({(int(first), int(last)) for first, last in ends.to_numpy()})


def contradictions(role: str, table: pd.DataFrame, credits: Iterable[str]) -> Iterator[str]:
    """A sentence for each credit whose year the table's own years rule out."""
    is_regional = role in ("official_latest", "official_regional")
    is_projected = ROLES[role].kind == "projection" or role.startswith("official_")
    for credit in dict.fromkeys(credits) if "year" in table and len(table) else ():
        text = words.plain(credit)
        if not (named := words.years_in(text)):
            continue
        wrong = []
        if is_projected and re.search(_IPSS, text):
            wrong = [
                span
                for span in spans(table)
                if all(_is_of_another_edition(*span, year, is_regional) for year in named)
            ]
        elif not is_projected and re.search(f"{_OF_ITS_YEAR}|{_YEARLY}", text):
            is_exact = re.search(_OF_ITS_YEAR, text) or ("age" in table and "register" in role)
            # The events of a year come out in the next year's edition.
            if not set(table["year"]) & {*named, *(year - (not is_exact) for year in named)}:
                wrong = [(table["year"].min(), table["year"].max())]
        for first, last in wrong[:1]:
            yield _(
                "{source}: is credited as `{credit}`, but its years, {first} to {last}, are not "
                "that edition's. Give that edition's file, or correct `credit` in inputs.{role}.",
                source=source_of(table),
                credit=credit,
                first=first,
                last=last,
                role=role,
            )


def _is_of_another_edition(first: int, last: int, edition: int, is_regional: bool) -> bool:
    """A table may leave years out, or have observed ones before its own."""
    base, length = edition - edition % 5, REGIONAL_YEARS if is_regional else _NATIONAL_YEARS
    if last < base + length:
        return first < base
    return last > base + length and (is_regional or (first > base and last - first == length))

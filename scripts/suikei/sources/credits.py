"""Whom results credit. A credit is a publisher, such as `census`; a publisher and the year of an
edition, such as `census 2020`; a user's own words; or `user`, for a table of unknown origin."""

import re
from collections.abc import Iterable

from suikei.sources.metadata import IngestMetadata

UNKNOWN = "user"
IPSS_BASE = 2020  # of its latest regional projection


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

"""The inputs that a table could be, going by itself alone."""

from datetime import date

from suikei.settings.roles import ROLES
from suikei.sources.folder.download import Download


def roles_of(download: Download) -> list[str]:
    """Their names. `assignment.py` chooses among the tables that could be each."""
    if not download.publisher:
        return _of_tidy(download)
    return download.metadata.serves + [
        name
        for name, role in ROLES.items()
        if role.pair_publisher == download.publisher
        and download.has("year sex age")
        and any(map(download.has, role.pair.split()))
    ]


def _of_tidy(download: Download) -> list[str]:
    fitting = {name: role for name, role in ROLES.items() if not role.missing_from(download.table)}
    years = download.years
    is_past = max(years, default=0) <= date.today().year
    if "birth_rates" in fitting:
        return ["birth_rates" if is_past else "fertility"]
    if download.has("year region sex age qx") and download.prefectures:
        return ["regional_life_tables"]
    if "census" in fitting and is_past and download.labels("month") <= {10}:
        if all(year % 5 == 0 for year in years):
            return ["municipal_census"] if download.has_towns else ["census"]
        return [] if download.has_towns else ["history"]
    if not is_past and set(download.table) - {"name"} == {"year", "region", "population"}:
        return ["official_latest"] if download.prefectures else []
    ranks = {
        name: role.tidy_rank
        for name, role in fitting.items()
        if role.tidy_rank and (is_past or role.kind == "projection")
    }
    return sorted(ranks, key=lambda name: ranks[name])[:1]

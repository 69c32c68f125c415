"""The inputs that a table could be, going by itself alone."""

from datetime import date

from suikei.sources.folder.download import Download
from suikei.sources.serving import lacks

# A tidy table with the columns of one of these can be nothing else.
_TOLD_BY_COLUMNS = (
    "mortality life_expectancy foreign_inflow_ages japanese_migration naturalisation japanese_share"
    " moves_between moves_by_age register_flows death_rates municipal_changes"
)
# Measures that an input needs together, and that may come in a file each.
PAIRS = {"death_rates": "deaths exposure", "moves_by_age": "in_migrants out_migrants"}
_PUBLISHED_APART = {"jmd": "death_rates", "migration_report": "moves_by_age"}


def roles_of(download: Download) -> list[str]:
    if not download.publisher:
        return _of_tidy(download)
    roles = list(download.table.attrs["serves"])
    if (role := _PUBLISHED_APART.get(download.publisher)) and download.has("year sex age"):
        roles += [role] * any(map(download.has, PAIRS[role].split()))
    return roles


def _of_tidy(download: Download) -> list[str]:
    table, years = download.table, download.years
    is_past = max(years, default=0) <= date.today().year
    if not lacks("birth_rates", table):
        return ["birth_rates" if is_past else "fertility"]
    if download.has("year region sex age qx") and download.prefectures:
        return ["regional_life_tables"]
    if not lacks("census", table) and is_past and download.labels("month") <= {10}:
        if all(year % 5 == 0 for year in years):
            return ["municipal_census"] if download.has_towns else ["census"]
        return [] if download.has_towns else ["history"]
    roles = [role for role in _TOLD_BY_COLUMNS.split() if not lacks(role, table)]
    return [role for role in roles if is_past or role == "mortality"][:1]

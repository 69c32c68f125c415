"""Which inputs a table can serve as."""

from collections.abc import Sequence

import pandas as pd

from suikei.settings.roles import ROLES
from suikei.sources.publication import Publication
from suikei.tables.geography import NATION


def lacks(name: str, table: pd.DataFrame) -> list[str]:
    """The columns that an input needs and the table has not."""
    role = ROLES[name]
    lacking = [key for key in role.keys.split() if key not in table]
    if role.measures and not any(measure in table for measure in role.measures.split()):
        lacking.append(" / ".join(role.measures.split()))
    return lacking


def inputs_served(
    table: pd.DataFrame, publications: Sequence[Publication], is_imputed: bool
) -> list[str]:
    """Of the inputs that all its parts are published as, those it fits, likeliest first."""
    regions = set(table["region"].unique()) if "region" in table else set()
    has_municipalities = "old_region" in table or any(len(code) == 5 for code in regions)

    def fits(name: str) -> bool:
        if name.startswith("municipal"):
            return has_municipalities
        if name == "census_imputed":
            return is_imputed
        if name == "census_nationality":
            return "foreign" in set(table["nationality"].unique())
        return "region" not in ROLES[name].keys.split() or bool(regions - {NATION})

    return [
        name
        for name in publications[0].serves.split()
        if all(name in publication.serves.split() for publication in publications)
        and not lacks(name, table)
        and fits(name)
    ]

"""Of tables that overlap, those that are needed to have every figure once."""

from typing import NamedTuple

import pandas as pd

from suikei.sources.folder.download import Download
from suikei.sources.heads import COUNTS, RATES
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL


class Use(NamedTuple):
    download: Download
    is_superseded: bool = False  # one before it has other figures for some of its cells


def needed(downloads: list[Download], measure: str = "") -> list[Use]:
    """Each that adds a figure, or one of this `measure`, to those before it."""
    if len(downloads) < 2:
        return list(map(Use, downloads))
    uses, taken = [], dict[Download, pd.DataFrame]()
    for download in downloads:
        figures = _figures(download.table)
        rivals = [taken[one] for one in taken if one.years & download.years or not one.years]
        earlier = pd.concat([figures[:0], *rivals])["value"].reindex(figures.index)
        is_repeated = figures["series"].isin(figures["series"][earlier.notna()])
        new = figures[~is_repeated]
        if (new["measure"] == measure).any() if measure else len(new):
            agrees = ((figures["value"] - earlier).abs() <= 1e-9)[is_repeated].all()
            uses.append(Use(download, not agrees))
            taken[download] = new
    return uses


def _figures(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each figure, under a digest of its keys. A series is all the ages of one."""
    unsplit = dict.fromkeys(KEYS, TOTAL) | {"age": NO_AGE, "month": 0}
    keys = pd.DataFrame({key: table.get(key, unsplit[key]) for key in KEYS}, table.index)
    keys = keys.astype({key: "int64" for key in keys if keys[key].dtype.kind == "i"})
    parts = []
    for measure in (column for column in table if column in COUNTS or column in RATES):
        labelled = keys.assign(measure=measure).astype({"measure": "category"})
        cell, series = (
            pd.util.hash_pandas_object(columns, index=False)
            for columns in (labelled, labelled.drop(columns="age"))
        )
        part = pd.DataFrame({"series": series, "measure": measure, "value": table[measure]})
        parts.append(part.set_index(cell).dropna())
    return pd.concat(parts)

"""Several sheets' lists of figures as one tidy table."""

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.sources import heads
from suikei.sources.diagnostics import MOST_SHOWN, Diagnostics
from suikei.sources.groups import describe, groups_of, is_first, keys_in
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL

_WHERE_UNSPLIT = {"sex": TOTAL, "nationality": TOTAL, "age": NO_AGE, "name": "", "class": ""}


def joined(parts: list[pd.DataFrame], diagnostics: Diagnostics) -> pd.DataFrame:
    """Where sheets overlap, they must agree. Each part has its sheet's `place`."""
    if len(parts) == 1:
        return parts[0]
    figures = pd.concat(_with_like_labels(_with_like_keys(parts)), ignore_index=True)
    keys = keys_in(figures)
    group = groups_of(figures, keys)
    is_new, value = is_first(group), figures["value"].to_numpy()
    first = np.flatnonzero(is_new)[group]
    for i in np.flatnonzero(np.abs(value - value[first]) > 1e-9)[: 2 * MOST_SHOWN]:
        one, other = figures.iloc[first[i]], figures.iloc[i]
        diagnostics.fault(
            one["place"],
            "{cell} is {value:,.10g} here but {other_value:,.10g} in {place}. Keep one of them.",
            cell=describe(one, keys),
            value=one["value"],
            other_value=other["value"],
            place=other["place"],
        )
    diagnostics.raise_faults()
    return _without_totals_of_other_parts(figures[is_new], diagnostics)


def without_superseded(parts: list[pd.DataFrame], ranks: list[int]) -> list[pd.DataFrame]:
    """Each part, less what a part of a lower rank has. Editions may group ages differently, so all
    of an area's ages come from one of them."""
    ranks = [rank for rank, part in zip(ranks, parts, strict=True) if len(part)]
    parts = _with_like_labels(_with_like_keys(parts))
    figures = pd.concat(parts, keys=range(len(parts)))
    rank = pd.Series(np.repeat(ranks, list(map(len, parts))), figures.index)
    group = groups_of(figures, keys_in(figures, "age"))
    best = rank.where(figures["value"].notna(), np.inf).groupby(group).transform("min")
    return [part[(rank <= best).loc[i].to_numpy()] for i, part in enumerate(parts)]


def _with_like_keys(parts: list[pd.DataFrame]) -> list[pd.DataFrame]:
    dated = [part for part in parts if "month" in part and len(part)]
    unsplit = dict(_WHERE_UNSPLIT)
    if dated and all(part["month"].nunique() == 1 and "year" in part for part in dated):
        # A table that carries on a yearly series need not repeat its month.
        unsplit["month"] = max(dated, key=lambda part: part["year"].max())["month"].iloc[0]
    present = {column for part in parts for column in part}
    for part in parts:
        if len(part) and (lacking := sorted(present - set(part) - set(unsplit))):
            raise InputError(
                "{place}: has no `{key}`, as other tables given with it have. Give like "
                "tables together.",
                place=part["place"].iloc[0],
                key=lacking[0],
            )
    return [
        part.assign(**{key: unsplit[key] for key in present - set(part)})
        for part in parts
        if len(part)
    ] or parts[:1]


def _with_like_labels(parts: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Texts as categories that all parts share. Joined otherwise, each row would hold its own."""
    texts = [key for key in parts[0] if parts[0][key].dtype.kind == "O"]
    columns = {key: [part[key].astype("category").cat for part in parts] for key in texts}
    labels = {
        key: sorted({label for column in columns[key] for label in column.categories.tolist()})
        for key in texts
    }
    return [
        part.assign(**{key: columns[key][i].set_categories(labels[key]) for key in texts})
        for i, part in enumerate(parts)
    ]


def _without_totals_of_other_parts(figures: pd.DataFrame, diagnostics: Diagnostics) -> pd.DataFrame:
    """Both sexes may be on one sheet, and each of them on another."""
    if "sex" not in figures or not (is_total := (figures["sex"] == TOTAL).to_numpy()).any():
        return figures
    keys, value = keys_in(figures, "sex"), figures["value"].to_numpy()
    group = groups_of(figures, keys)
    is_part = ~is_total & ~np.isnan(value)
    is_repeated = is_total & (np.bincount(group, is_part)[group] == 2)
    added = np.bincount(group, np.where(is_part, value, 0))[group]
    slack = 1.5 * figures["precision"].max()
    is_wrong = is_repeated & figures["measure"].isin(heads.COUNTS) & (np.abs(added - value) > slack)
    for i in np.flatnonzero(is_wrong)[: 2 * MOST_SHOWN]:
        cell = figures.iloc[i]
        diagnostics.fault(
            cell["place"],
            "{cell}: the sexes in the other tables add up to {added:,.10g} but this one says "
            "{value:,.10g}. Keep one of them.",
            cell=describe(cell, keys),
            added=added[i],
            value=value[i],
        )
    diagnostics.raise_faults()
    return figures[~is_repeated]


def wide(figures: pd.DataFrame, source: str) -> pd.DataFrame:
    """One row for each set of keys, and one column for each measure."""
    if figures.empty:
        raise InputError(
            "{source}: holds nothing but totals. Check that it is the right table.", source=source
        )
    keys = [key for key in KEYS if key in figures]
    group = groups_of(figures, keys)
    names = [key for key in ("name", "class") if key in figures]
    table = figures.loc[is_first(group), keys + names].reset_index(drop=True)
    present = set(figures["measure"].unique())
    for measure in (measure for measure in heads.COUNTS | heads.RATES if measure in present):
        rows, values = (figures["measure"] == measure).to_numpy(), np.full(len(table), np.nan)
        values[group[rows]] = figures["value"].to_numpy()[rows]
        table[measure] = values
    for key, unsplit in (("sex", TOTAL), ("age", NO_AGE)):
        if key in table and (table[key] == unsplit).all():
            del table[key]
            keys.remove(key)
    for key in (key for key in table if table[key].dtype == "category"):
        table[key] = table[key].cat.set_categories(sorted(table[key].unique()))
    return table.sort_values(keys, ignore_index=True)

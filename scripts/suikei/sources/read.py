"""Any files that we know, recognised by their content, as one tidy table."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.sources import areas, cells, columns, heads, ipss, layout, numbers
from suikei.sources.faults import MOST_SHOWN, Faults
from suikei.sources.grid import Sheet, read_sheets
from suikei.sources.rows import keys_of
from suikei.sources.totals import Checker, describe, groups_of, keys_in
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL

_WHERE_UNSPLIT = {"sex": TOTAL, "nationality": TOTAL, "age": NO_AGE, "name": "", "class": ""}
_CHANGES = ["old_region", "new_region"]


def read_files(
    paths: Sequence[Path], usual_measure: str = "population", fill_suppressed: bool = False
) -> pd.DataFrame:
    """Figures as published, checked against their totals, in the order of their keys.

    `usual_measure` names the figures of a table that does not. With `fill_suppressed`, a suppressed
    cell whose people went to the unknown age is zero, and otherwise it is empty.
    """
    faults, parts, layouts, credits = Faults(), [], {}, set()
    imputed = set()
    for path in paths:
        try:
            found = [
                each
                for sheet in read_sheets(path)
                if (each := _read(sheet, faults, usual_measure, fill_suppressed))
            ]
        except InputError as error:
            faults.append(str(error))
            continue
        if not found:
            faults.append(
                f"{path}: no table that we know is in it; it may be empty, or lack a row of heads "
                "such as year, region, sex and age. docs/formats.md lists the layouts."
            )
            continue
        parts += [part.assign(file=str(path)) for part, _ in found]
        credits |= {each.publisher for _, each in found}
        imputed |= {
            word == "不詳補完値"
            for _, each in found
            for word in re.findall("不詳補完値|原数値", each.title)[:1]
        }
        layouts[path.name] = found[0][1].description
    faults.raise_if_any()
    names = [str(path) for path in paths]
    source = ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more files"
    if _CHANGES[0] in parts[0]:
        table = _code_changes(parts, source)
    else:
        table = _wide(_joined(parts, faults), source)
    table.attrs = {"source": source, "layouts": layouts, "credits": sorted(credits)}
    if len(imputed) == 1:
        table.attrs["imputed"] = imputed.pop()
    return table


def _read(
    sheet: Sheet, faults: Faults, usual_measure: str, fill_suppressed: bool
) -> tuple[pd.DataFrame, layout.Layout] | None:
    found = layout.find(ipss.straightened(sheet))
    if found is None:
        return None
    if found.key_names >= set(_CHANGES):
        keys = keys_of(found, *cells.body_of(found, faults), faults)
        return pd.DataFrame({key: np.array(keys[key][1])[keys[key][0]] for key in _CHANGES}), found
    columns.describe(found, faults, usual_measure)
    figures = areas.without_overlaps(cells.figures(found, faults))
    if "region" in figures and figures["region"].nunique() > areas.MAX_REGIONS:
        raise InputError(
            f"{sheet.place()}: has more than {areas.MAX_REGIONS:,} regions, which is the limit."
            " Split it."
        )
    if not figures["value"].notna().any():
        raise InputError(
            f"{sheet.place()}: holds no figure that we can use. Check that it is the right table."
        )
    if "year" not in figures and not found.is_tidy:
        raise InputError(f"{sheet.place()}: no title or column gives the year. Put the title back.")
    figures = Checker(found, faults).checked(figures, fill_suppressed)
    unknown = figures[figures["value"].isna() & (figures["kind"] != numbers.SUPPRESSED)]
    if found.is_tidy and len(
        lost := unknown[~unknown["row"].isin(figures["row"][figures["value"].notna()])]
    ):
        logging.getLogger("suikei").warning(
            "%s: has no figure, and is left out (%d such rows).",
            sheet.place(lost["row"].iloc[0]),
            lost["row"].nunique(),
        )
    return figures[figures["value"].notna() | (figures["kind"] == numbers.SUPPRESSED)], found


def _joined(parts: list[pd.DataFrame], faults: Faults) -> pd.DataFrame:
    """Where files overlap, they must agree."""
    if len(parts) == 1:
        return parts[0]
    dated = [part for part in parts if "month" in part]
    if dated and all(part["month"].nunique() == 1 for part in dated):
        # A table that carries on a yearly series need not repeat its month.
        month = max(dated, key=lambda part: part["year"].max())["month"].iloc[0]
        parts = [part if "month" in part else part.assign(month=month) for part in parts]
    present = {column for part in parts for column in part}
    for part in parts:
        if lacking := sorted(present - set(part) - set(_WHERE_UNSPLIT)):
            raise InputError(
                f"{part['file'].iloc[0]}: has no {lacking[0]}, as other files given with it have."
                " Give like tables together."
            )
    filled = [
        part.assign(**{key: _WHERE_UNSPLIT[key] for key in present - set(part)}) for part in parts
    ]
    joined = pd.concat(filled, ignore_index=True)
    joined = joined.astype(
        {key: "category" for key in keys_in(joined) if joined[key].dtype.kind != "i"}
    )
    group = pd.Series(groups_of(joined, keys_in(joined)))
    first = joined.iloc[np.flatnonzero(~group.duplicated())[group]]
    differs = np.abs(joined["value"].to_numpy() - first["value"].to_numpy()) > 1e-9
    for i in np.flatnonzero(differs)[: 2 * MOST_SHOWN]:
        one, other = first.iloc[i], joined.iloc[i]
        faults.append(
            f"{describe(one, keys_in(joined))} is {one['value']:,.10g} in {one['file']} but "
            f"{other['value']:,.10g} in {other['file']}. Keep one of them."
        )
    faults.raise_if_any()
    return joined[~group.duplicated()]


def _wide(figures: pd.DataFrame, source: str) -> pd.DataFrame:
    """One row for each set of keys, and one column for each measure."""
    if figures.empty:
        raise InputError(f"{source}: holds nothing but totals. Check that it is the right table.")
    keys = [key for key in KEYS if key in figures]
    group = groups_of(figures, keys)
    first = np.flatnonzero(~pd.Series(group).duplicated())
    table = (
        figures[[*keys, *(key for key in ("name", "class") if key in figures)]]
        .iloc[first]
        .reset_index(drop=True)
    )
    for measure in heads.COUNTS | heads.RATES:
        if (own := (figures["measure"] == measure).to_numpy()).any():
            values = np.full(len(table), np.nan)
            values[group[own]] = figures["value"].to_numpy()[own]
            table[measure] = values
    for key, unsplit in (("sex", TOTAL), ("age", NO_AGE)):
        if key in table and (table[key] == unsplit).all():
            del table[key]
            keys.remove(key)
    for key in (key for key in table if table[key].dtype == "category"):
        table[key] = table[key].cat.set_categories(sorted(table[key].unique()))
    return table.sort_values(keys, ignore_index=True)


def _code_changes(parts: list[pd.DataFrame], source: str) -> pd.DataFrame:
    table = pd.concat(parts)[_CHANGES].drop_duplicates().sort_values(_CHANGES, ignore_index=True)
    if table.isna().any(axis=None):
        raise InputError(f"{source}: changes of codes cannot be given together with other tables.")
    if (twice := table["old_region"].duplicated()).any():
        raise InputError(
            f"{source}: {table['old_region'][twice].iloc[0]} has two new codes. Keep one."
        )
    return table

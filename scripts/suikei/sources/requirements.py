"""Reading files as one of the inputs, and checking that they can serve as it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _, term
from suikei.settings.roles import LONG_SERIES, ROLES
from suikei.sources.diagnostics import Diagnostics
from suikei.sources.districts.register import read_register
from suikei.sources.districts.small_tables import read_small_table
from suikei.sources.file_options import FileOptions
from suikei.sources.heads import COUNTS
from suikei.sources.metadata import IngestMetadata
from suikei.sources.own_files import is_sample
from suikei.sources.read import read_files
from suikei.tables.metadata import SAMPLE
from suikei.tables.places import cell_of
from suikei.tables.tidy import KEYS, SEXES, TOTAL, axes_of, source_of, to_array, update_metadata

_DATING = {"date", "date_in_name", "day"}
_BOUNDS = {
    "fertility_rate": (0, 1),
    "japanese_share": (0, 1),
    "qx": (0, 1),
    "naturalisation_rate": (0, 1),
    "net_migration_rate": (-1, 1),
    "life_expectancy": (20, 110),
    "tfr": (0, 10),
}


def read_as(
    name: str, paths: Sequence[Path], stated: Mapping[Path, FileOptions] | None = None
) -> pd.DataFrame:
    """Files as one table, refused unless it meets that input's requirements."""
    _require_options_apply(name, stated or {})
    table = _read(name, paths, stated or {})
    if any(map(is_sample, paths)):
        metadata = IngestMetadata.of(table)
        update_metadata(table, replace(metadata, credits=[*metadata.credits, SAMPLE]))
    return table


def _read(name: str, paths: Sequence[Path], stated: Mapping[Path, FileOptions]) -> pd.DataFrame:
    if name == "town_register":
        return read_register(paths, stated)
    if ROLES[name].is_of_districts:
        return read_small_table(name, paths)
    measures = ROLES[name].measures.split()
    # Figures without a name are not taken for one of two rates, which look alike.
    usual = measures[0] if len(measures) == 1 or "population" in measures else None
    return check(name, read_files(paths, usual, fill_suppressed=True, stated=stated))


def _require_options_apply(name: str, stated: Mapping[Path, FileOptions]) -> None:
    for path, options in stated.items():
        given = {option for option, value in options._asdict().items() if value}
        if name == "town_register":
            idle = given - (
                {"date"} if options.date else _DATING if options.date_in_name else set()
            )
        else:
            idle = given if ROLES[name].is_of_districts else given & _DATING
        if idle:
            raise InputError(
                "{path}: `{option}` has no effect here, in inputs.{name}. Drop it.",
                path=path,
                option=min(idle),
                name=name,
            )


def check(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """The table itself, if it has the input's columns, possible figures, and no lost rows."""
    role, source = ROLES[name], source_of(table)
    if (odd := IngestMetadata.of(table).set_aside) and name not in LONG_SERIES:
        raise InputError("\n".join(odd.values()))
    _require_columns(name, table)
    measures = [measure for measure in role.measures.split() if measure in table]
    keys = [key for key in KEYS if key in table]
    for measure, (low, high) in _BOUNDS.items():
        if measure in table and (bad := (table[measure] < low) | (table[measure] > high)).any():
            row = table[bad].iloc[:1].astype(object).iloc[0]
            raise InputError(
                "{source}: {measure} is {value:g} for {cell}, outside {low} to {high}. "
                "Correct the cell; give one year's rates per person, not per thousand or "
                "summed over ages, or state their unit.",
                source=source,
                measure=term(measure),
                value=row[measure],
                cell=cell_of({key: row[key] for key in keys}),
                low=low,
                high=high,
            )
    if role.is_complete:
        parts = table.groupby("variant", observed=True) if "variant" in table else [(None, table)]
        for __, part in parts:
            axes = axes_of(part, *keys)
            axes["age"] = list(range(min(axes["age"]), max(axes["age"]) + 1))
            to_array(part, measures[0], axes | ({"sex": SEXES} if "sex" in role.keys else {}))
    if role.measures == "share":
        _check_shares(table)
    return table


def _require_columns(name: str, table: pd.DataFrame) -> None:
    role, source, diagnostics = ROLES[name], source_of(table), Diagnostics()
    if (
        last_age := IngestMetadata.of(table).last_age
    ) is not None and role.measures == "population":
        diagnostics.fault(
            source,
            "cannot serve as inputs.{name}, as the ages above {last_age} are missing. "
            "Download it again with all ages.",
            name=name,
            last_age=last_age,
        )
    if lacking := role.missing_from(table):
        diagnostics.fault(
            source,
            "cannot serve as inputs.{name}, as it has no {lacking}. It has: {columns}. That "
            "input holds: {holds}. It comes from: {where}.",
            name=name,
            lacking=", ".join(lacking),
            columns=", ".join(table),
            holds=role.holds,
            where=role.where,
        )
    if role.measures in COUNTS and not set(table) & set(COUNTS):
        diagnostics.fault(source, "holds rates, where counts are needed. Give the table of counts.")
    if role.measures == "fertility_rate" and not lacking:
        ages = table["age"][table["fertility_rate"].notna()]
        if ages.nunique() > 1 and (ages % 5 == 0).all():
            diagnostics.fault(
                source,
                "cannot serve as inputs.{name}, as its rates are of 5-year groups. Give rates by "
                "single age. They come from: {where}.",
                name=name,
                where=role.where,
            )
    if "year" in lacking:
        diagnostics.fault(source, "if it is of one year, state `year:` beside the file's path.")
    if "nationality" in lacking:
        diagnostics.fault(
            source, "if it is of one nationality, state `nationality:` beside its path."
        )
    if role.nationality and "nationality" in table:
        found = set(table["nationality"].unique())
        if len(found) == 1 and not found & {role.nationality, TOTAL}:
            diagnostics.fault(
                source,
                "cannot serve as inputs.{name}, as its nationality is `{found}` and not "
                "`{needed}`. Check that it is the right table.",
                name=name,
                found=found.pop(),
                needed=role.nationality,
            )
    diagnostics.raise_faults()


def _check_shares(table: pd.DataFrame) -> None:
    """Shares add up to 1 within each sex, or over both sexes together."""
    axes = axes_of(table, *(key for key in ("year", "sex", "age") if key in table))
    sums = np.atleast_2d(to_array(table, "share", axes).sum(axis=-1))
    if not (np.abs(sums - 1).max() < 0.005 or np.abs(sums.sum(axis=-1) - 1).max() < 0.005):
        worst = sums[np.abs(sums - 1).max(axis=-1).argmax()]
        by_sex = _(" and ").join(
            f"{x:.4f} ({term(sex)})" for sex, x in zip(axes["sex"], worst, strict=True)
        )
        raise InputError(
            "{source}: the shares add up to {by_sex}, not to 1. Correct the cells, so that "
            "each sex's shares add up to 1.",
            source=source_of(table),
            by_sex=by_sex,
        )

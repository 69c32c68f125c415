"""Reading files as one of the inputs, and checking that they can serve as it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.sources.read import read_files
from suikei.tables.tidy import KEYS, SEXES, axes_of, source_of, to_array

# In these, every combination of the keys must be there: a gap is a lost row.
_COMPLETE = {
    "fertility",
    "foreign_fertility",
    "japanese_share",
    "mortality",
    "foreign_inflow_ages",
    "japanese_migration",
    "naturalisation",
}
_BOUNDS = {
    "fertility_rate": (0, 1),
    "japanese_share": (0, 1),
    "qx": (0, 1),
    "naturalisation_rate": (0, 1),
    "net_migration_rate": (-1, 1),
    "life_expectancy": (20, 110),
    "tfr": (0, 10),
}


def read_as(name: str, paths: Sequence[Path]) -> pd.DataFrame:
    usual_measure = (ROLES[name].measures or "population").split()[0]
    return check(name, read_files(paths, usual_measure, fill_suppressed=True))


def check(name: str, table: pd.DataFrame) -> pd.DataFrame:
    role, source = ROLES[name], source_of(table)
    measures = [measure for measure in role.measures.split() if measure in table]
    lacking = [key for key in role.keys.split() if key not in table]
    if role.measures and not measures:
        lacking.append(" or ".join(role.measures.split()))
    if lacking:
        raise InputError(
            f"{source}: cannot serve as inputs.{name}, as it has no {', '.join(lacking)}. "
            f"That input holds: {role.holds}. It comes from: {role.where}."
        )
    keys = [key for key in KEYS if key in table]
    for measure, (low, high) in _BOUNDS.items():
        if measure in table and (bad := (table[measure] < low) | (table[measure] > high)).any():
            row = table[bad].iloc[0]
            raise InputError(
                f"{source}: {measure} is {row[measure]:g} for "
                f"{', '.join(f'{key} {row[key]}' for key in keys)}, outside {low} to {high}. "
                "Correct the cell; give rates per person, not per thousand."
            )
    if name in _COMPLETE:
        parts = table.groupby("variant", observed=True) if "variant" in table else [(None, table)]
        for _, part in parts:
            axes = axes_of(part, *keys)
            axes["age"] = list(range(min(axes["age"]), max(axes["age"]) + 1))
            to_array(part, measures[0], axes | ({"sex": SEXES} if "sex" in role.keys else {}))
    if name == "foreign_inflow_ages":
        _check_shares(table)
    return table


def _check_shares(table: pd.DataFrame) -> None:
    """Shares add up to 1 within each sex, or over both sexes together."""
    axes = axes_of(table, *(key for key in ("year", "sex", "age") if key in table))
    sums = np.atleast_2d(to_array(table, "share", axes).sum(axis=-1))
    if not (np.abs(sums - 1).max() < 0.005 or np.abs(sums.sum(axis=-1) - 1).max() < 0.005):
        worst = sums[np.abs(sums - 1).max(axis=-1).argmax()]
        by_sex = " and ".join(f"{x:.4f} ({sex})" for sex, x in zip(axes["sex"], worst, strict=True))
        raise InputError(
            f"{source_of(table)}: the shares add up to {by_sex}, not to 1. Correct the cells, so "
            "that each sex's shares add up to 1."
        )

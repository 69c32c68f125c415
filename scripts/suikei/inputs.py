"""A script's input tables, as they could be known at `data_cutoff`."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from suikei.notes import note
from suikei.roles import ROLES
from suikei.tables import read_table

Inputs = Mapping[str, pd.DataFrame]


def add_arguments(parser: argparse.ArgumentParser, roles: Sequence[str]) -> None:
    for role in roles:
        flag = "--input-" + role.replace("_", "-")
        parser.add_argument(flag, type=Path, metavar="FILE", help=ROLES[role].holds)
    parser.add_argument("--settings", help="JSON, or a YAML file; the rest keep their defaults")


def load(args: argparse.Namespace) -> Inputs:
    """Every input that the command line names."""
    paths = {role: getattr(args, f"input_{role}", None) for role in ROLES}
    return {role: read(role, path) for role, path in paths.items() if path}


def read(role: str, path: Path) -> pd.DataFrame:
    """Parquet that a step wrote, or any file that we can ingest."""
    if path.suffix == ".parquet":
        return read_table(path)
    from suikei.role_checks import read_as

    return read_as(role, [path])


def known_at(inputs: Inputs, cutoff: int | None) -> Inputs:
    """Observations up to the cutoff, and projections that start by then."""
    if cutoff is None:
        return inputs
    known = {}
    for role, table in inputs.items():
        if "year" not in table or ROLES[role].kind == "assumed":
            known[role] = table
        elif table["year"].min() > cutoff:
            note(f"inputs.{role} starts after data_cutoff {cutoff}, and is hidden.")
        else:
            is_whole = ROLES[role].kind == "projection"
            known[role] = table if is_whole else table[table["year"] <= cutoff]
    return known

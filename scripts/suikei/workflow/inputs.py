"""A script's input tables."""

import argparse
from pathlib import Path

import pandas as pd

from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.tables.tidy import Inputs, read_table


def add_arguments(parser: argparse.ArgumentParser, roles: str) -> None:
    """A flag for each of those inputs."""
    for role in roles.split():
        flag = "--input-" + role.replace("_", "-")
        parser.add_argument(flag, type=Path, metavar="FILE", help=ROLES[role].holds)


def load(args: argparse.Namespace) -> Inputs:
    """Every input that the command line names."""
    paths = {role: getattr(args, f"input_{role}", None) for role in ROLES}
    return {role: read(role, path) for role, path in paths.items() if path}


def needed(tables: Inputs, role: str) -> pd.DataFrame:
    """The table of an input that the step cannot do without."""
    if role not in tables:
        raise InputError(
            "This step needs inputs.{role}. Name its file in the settings, or declare it in "
            "steps.py if the step is new. It comes from: {where}.",
            role=role,
            where=ROLES[role].where,
        )
    return tables[role]


def read(role: str, path: Path) -> pd.DataFrame:
    """Parquet that a step wrote, or any file that we can ingest."""
    if path.suffix == ".parquet":
        return read_table(path)
    from suikei.sources.requirements import read_as

    return read_as(role, [path])

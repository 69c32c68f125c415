"""A script's input tables."""

import argparse
from pathlib import Path

import pandas as pd

from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.tables.tidy import Inputs, read_table
from suikei.workflow.rule_text import roles_of


def add_arguments(parser: argparse.ArgumentParser, rule: str) -> None:
    """A flag for each table that the script's rule reads, and `--settings`."""
    for role in roles_of(rule):
        flag = "--input-" + role.replace("_", "-")
        parser.add_argument(flag, type=Path, metavar="FILE", help=ROLES[role].holds)
    parser.add_argument("--settings", help=_("JSON, or a YAML file; the rest keep their defaults"))


def load(args: argparse.Namespace) -> Inputs:
    """Every input that the command line names."""
    paths = {role: getattr(args, f"input_{role}", None) for role in ROLES}
    return {role: read(role, path) for role, path in paths.items() if path}


def read(role: str, path: Path) -> pd.DataFrame:
    """Parquet that a step wrote, or any file that we can ingest."""
    if path.suffix == ".parquet":
        return read_table(path)
    from suikei.sources.requirements import read_as

    return read_as(role, [path])

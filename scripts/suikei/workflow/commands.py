"""The command line that the scripts which build assumptions, and those which use them, share."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from suikei.assumptions.population import Population
from suikei.language import _
from suikei.notes import Notes
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources import credits
from suikei.sources.cutoff import known_at
from suikei.sources.metadata import IngestMetadata
from suikei.tables.cube import Cube
from suikei.tables.metadata import BuildNotes, InputOrigin
from suikei.tables.tidy import Inputs
from suikei.workflow import inputs, script

_NAMED_ON_COVERS = ("fertility", "mortality")


def step_parser(rule: str, description: str | None, builds: str = "") -> argparse.ArgumentParser:
    """Arguments for earlier builds, for the tables that the rule reads, and for the output."""
    parser = script.parser(description)
    add_builds(parser, builds.split())
    inputs.add_arguments(parser, rule)
    parser.add_argument("--output", type=Path, required=True, help=_("a .parquet file"))
    return parser


def add_builds(
    parser: argparse.ArgumentParser, steps: Sequence[str], required: bool = True
) -> None:
    for step in steps:
        parser.add_argument(
            f"--{step}",
            type=Path,
            required=required,
            metavar="FILE",
            help=_("what {step}.py wrote", step=step),
        )


def read_inputs(args: argparse.Namespace, settings: Settings) -> Inputs:
    """The tables that the command line names, as they were known at `data_cutoff`."""
    return known_at(inputs.load(args), settings.data_cutoff)


def build_notes(noted: Notes, tables: Inputs, settings: Settings) -> BuildNotes:
    """What to store with a build: the notes that were taken, and the publishers to credit."""
    origins: dict[str, InputOrigin] = {}
    for role, table in tables.items():
        metadata = IngestMetadata.of(table)
        cutoff = settings.data_cutoff if ROLES[role].kind == "observed" else None
        origins[role] = {
            "credits": credits.of_table(metadata, cutoff),
            "files": [*metadata.layouts],
        }
    return BuildNotes(
        notes=list(noted),
        fallbacks=noted.fallbacks,
        warnings=noted.warnings,
        credits=sorted({name for origin in origins.values() for name in origin["credits"]}),
        tables={role: origins[role] for role in _NAMED_ON_COVERS if role in origins},
    )


def read_base(path: Path) -> Population:
    return Population.of(Cube.read(path))

"""The command line that the scripts which build assumptions, and those which use them, share."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from suikei import notes
from suikei.assumptions.population import Population
from suikei.language import _
from suikei.settings.parse import from_argument
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources import credits
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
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


@contextmanager
def building(
    args: argparse.Namespace,
) -> Iterator[tuple[inputs.Inputs, Settings, Callable[[Cube], Cube]]]:
    """Yield the visible inputs, the settings, and a function that marks a result with the notes
    taken meanwhile and with the publishers to credit."""
    settings = from_argument(args.settings)
    with notes.collected() as taken:
        known = known_at(inputs.load(args), settings.data_cutoff)
        by_role = {
            role: credits.of_table(
                table.attrs, settings.data_cutoff if ROLES[role].kind == "observed" else None
            )
            for role, table in known.items()
        }
        origins = {
            "credits": sorted({name for names in by_role.values() for name in names}),
            "tables": {
                role: {"credits": by_role[role], "files": list(table.attrs.get("layouts", []))}
                for role, table in known.items()
                if role in _NAMED_ON_COVERS
            },
        }

        def marked(cube: Cube) -> Cube:
            marks: dict[str, Any] = taken.marks() | origins
            return replace(cube, attrs=cube.attrs | marks)

        yield known, settings, marked


def read_base(path: Path) -> Population:
    return Population.of(Cube.read(path))

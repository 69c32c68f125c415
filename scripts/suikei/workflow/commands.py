"""The command line that the scripts which build assumptions, and those which use them, share."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from suikei.assumptions.population import Population
from suikei.language import _, localised
from suikei.notes import Notes, add_warnings, show_fallbacks
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources import credits
from suikei.sources.cutoff import known_at
from suikei.sources.metadata import IngestMetadata
from suikei.steps import STEPS
from suikei.tables.cube import Cube
from suikei.tables.metadata import BuildNotes, InputOrigin, Provenance
from suikei.tables.tidy import Inputs
from suikei.workflow import inputs, script

_NAMED_ON_COVERS = ("fertility", "mortality")


def step_parser(
    name: str, description: str | None, output: str = "", optional: str = ""
) -> argparse.ArgumentParser:
    """A parser with a flag for all that steps.py declares for the step, and `--output`.

    `output` is its help. The script can do without the builds that `optional` names.
    """
    parser, step = script.parser(description), STEPS[name].under(None)
    needed = set(STEPS[name].builds.split()) - {"between", *optional.split()}
    for build in step.builds.split():
        writer = "migration" if build == "between" else build
        script.add_outputs_of(parser, writer, build, required=build in needed)
    inputs.add_arguments(parser, step.tables)
    parser.set_defaults(settings=None)
    if step.settings:
        parser.add_argument(
            "--settings", help=_("JSON, or a YAML file; the rest keep their defaults")
        )
    parser.add_argument("--output", type=Path, required=True, help=output or _("a .parquet file"))
    return parser


def add_backtest(parser: argparse.ArgumentParser, required: bool) -> None:
    """Flags for the five files of a backtest."""
    names, text = ("ERRORS", "OFFICIAL", "COVERAGE"), _("what {step}.py wrote", step="backtest")
    parser.add_argument(
        "--backtest", type=Path, nargs=3, required=required, metavar=names, help=text
    )
    script.add_outputs_of(parser, "backtest", "ranges", "test")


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


def verdict(
    provenance: Provenance, passed: list[Any], notes: Sequence[BuildNotes], settings: Settings
) -> dict[str, Any]:
    """The contents of a checks.json. Its warnings and fallbacks are also shown."""
    fallbacks = list(dict.fromkeys(localised(text) for each in notes for text in each.fallbacks))
    checks = Provenance(provenance.sample, provenance.notice).stored()
    checks |= {"checks": passed, "warnings": [], "accepted_warnings": [], "fallbacks": fallbacks}
    add_warnings(checks, (warning for each in notes for warning in each.warnings), settings.accept)
    show_fallbacks(fallbacks)
    return checks


def read_base(path: Path) -> Population:
    return Population.of(Cube.read(path))

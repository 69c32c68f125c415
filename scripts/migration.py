"""Build the flows between prefectures, from which all the migration models take their rates."""

import argparse
from pathlib import Path

import pandas as pd

from suikei import notes
from suikei.assumptions.internal.build import build_internal
from suikei.language import _
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.tidy import write_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, base = from_argument(args.settings), commands.read_base(args.base)
    mortality, international = Cube.read(args.mortality), Cube.read(args.international)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        flows, between = build_internal(tables, settings, base, mortality, international)
    flows.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)
    if args.between:
        write_table(
            between.table() if between else pd.DataFrame({"migrants": []}, dtype=float),
            args.between,
        )


if __name__ == "__main__":
    parser = commands.step_parser("migration", __doc__)
    parser.add_argument(
        "--between",
        type=Path,
        help=_("also write the pattern by origin and destination (empty if unknown)"),
    )
    script.run(main, parser)

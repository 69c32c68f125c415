"""Project private households from a scenario's people, by headship rates."""

import argparse
from pathlib import Path

from suikei.checks.what_if import check_damping
from suikei.language import _
from suikei.notes import add_warnings, collected, show_fallbacks
from suikei.publish import household_counts
from suikei.runs import households
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import write_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, people = from_argument(args.settings), Cube.read(args.population)
    inputs, towns = commands.read_inputs(args, settings), args.towns and Cube.read(args.towns)
    with collected() as noted:
        if args.main:
            check_damping(settings)
        levels = households.project(inputs, settings, people, towns)
    table = household_counts.table(levels, settings, noted.fallbacks, noted.warnings)
    notice = Provenance.of(people).notice
    write_table(table.assign(note=notice) if notice else table, args.output)
    if args.stored:
        write_table(table, args.stored)
    add_warnings({}, noted.warnings, settings.accept)
    show_fallbacks(noted.fallbacks)


if __name__ == "__main__":
    parser = commands.step_parser("households", __doc__, _("a .csv or .parquet file"))
    script.add_outputs_of(parser, "adjust", "population", required=True)
    script.add_outputs_of(parser, "municipalities", "towns")
    parser.add_argument("--stored", type=Path, help=_("also write it as .parquet, with its notes"))
    parser.add_argument("--main", action="store_true", help=_("it is the main projection"))
    script.run(main, parser)

"""Bring the base up to date with the official estimates, or the register, since the census."""

import argparse

from suikei import notes
from suikei.runs.update import build_update
from suikei.settings.parse import from_argument
from suikei.workflow import commands, script, stored


def main(args: argparse.Namespace) -> None:
    args.between = args.update = None
    settings, assumed = from_argument(args.settings), stored.read(args)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        update = build_update(tables, assumed)
    update.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("update", __doc__))

"""Build international migration and naturalisation by year, sex and age.

The Japanese migrate by rates, and foreigners by counts, which prefectures share.
"""

import argparse

from suikei import notes
from suikei.assumptions.international.build import build_international
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, base = from_argument(args.settings), commands.read_base(args.base)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        international = build_international(tables, settings, base, Cube.read(args.mortality))
    international.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("international", __doc__))

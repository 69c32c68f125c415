"""Build births per woman by year, mother's nationality, age and prefecture.

Mortality and international migration serve to take Japanese women's rates out of published ones,
which also count the Japanese babies of foreign mothers.
"""

import argparse

from suikei import notes
from suikei.assumptions.fertility.build import build_fertility
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, base = from_argument(args.settings), commands.read_base(args.base)
    mortality, international = Cube.read(args.mortality), Cube.read(args.international)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        fertility = build_fertility(tables, settings, base, mortality, international)
    fertility.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("fertility", __doc__))

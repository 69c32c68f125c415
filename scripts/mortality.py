"""Build probabilities of dying by year, sex, age and prefecture.

National life tables, official or by Lee-Carter, are moved to each prefecture's life expectancy.
"""

import argparse

from suikei import notes
from suikei.assumptions.mortality.build import build_mortality
from suikei.settings.parse import from_argument
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, base = from_argument(args.settings), commands.read_base(args.base)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        mortality = build_mortality(tables, settings, base)
    mortality.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("mortality", __doc__))

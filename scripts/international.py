"""Build international migration and naturalisation by year, sex and age.

The Japanese migrate by rates, and foreigners by counts, which prefectures share.
"""

import argparse

from suikei.assumptions.international.build import build_international
from suikei.tables.cube import Cube
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    base, mortality = commands.read_base(args.base), Cube.read(args.mortality)
    with commands.building(args) as (inputs, settings, marked):
        marked(build_international(inputs, settings, base, mortality)).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("international", __doc__, builds="base mortality"))

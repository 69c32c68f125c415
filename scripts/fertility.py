"""Build births per woman by year, mother's nationality, age and prefecture.

Mortality and international migration serve to take Japanese women's rates out of published ones,
which also count the Japanese babies of foreign mothers.
"""

import argparse

from suikei.assumptions.fertility.build import build_fertility
from suikei.tables.cube import Cube
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    base = commands.read_base(args.base)
    mortality, international = Cube.read(args.mortality), Cube.read(args.international)
    with commands.building(args) as (inputs, settings, marked):
        marked(build_fertility(inputs, settings, base, mortality, international)).write(args.output)


if __name__ == "__main__":
    script.run(
        main, commands.step_parser("fertility", __doc__, builds="base mortality international")
    )

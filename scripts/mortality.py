"""Build probabilities of dying by year, sex, age and prefecture.

National life tables, official or by Lee-Carter, are moved to each prefecture's life expectancy.
"""

import argparse

from suikei.assumptions.mortality.build import build_mortality
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    with commands.building(args) as (inputs, settings, marked):
        marked(build_mortality(inputs, settings, commands.read_base(args.base))).write(args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("mortality", __doc__, builds="base"))

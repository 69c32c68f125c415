"""Bring the base up to date with the official estimates, or the register, since the census."""

import argparse

from suikei.runs.update import build_update
from suikei.workflow import commands, script, stored


def main(args: argparse.Namespace) -> None:
    args.between = args.update = None
    assumed = stored.read(args)
    with commands.building(args) as (inputs, _, marked):
        marked(build_update(inputs, assumed)).write(args.output)


if __name__ == "__main__":
    builds = "base fertility mortality international migration"
    script.run(main, commands.step_parser("update", __doc__, builds))

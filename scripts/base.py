"""Build the base population by prefecture, nationality, sex and age.

People of unknown age or nationality are spread pro rata, or fitted to official margins.
"""

import argparse
from dataclasses import replace

from suikei.assumptions.base.build import build_base
from suikei.language import _
from suikei.notes import SAMPLE_NOTICE
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    with commands.building(args) as (inputs, settings, marked):
        population = build_base(inputs, settings)
        marks = {"sample": True, "notice": SAMPLE_NOTICE} if args.sample else {"sample": False}
        marked(replace(population, attrs=marks).cube()).write(args.output)
    for nationality, counts in zip(population.nationalities, population.counts, strict=True):
        script.log.info("%s, %s: %s", population.year, nationality, f"{counts.sum():,.0f}")


if __name__ == "__main__":
    parser = commands.step_parser("base", __doc__)
    parser.add_argument("--sample", action="store_true", help=_("mark every result as the sample"))
    script.run(main, parser)

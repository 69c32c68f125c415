"""Build the base population by prefecture, nationality, sex and age.

People of unknown age or nationality are spread pro rata, or fitted to official margins.
"""

import argparse

from suikei import notes
from suikei.assumptions.base.build import build_base
from suikei.language import _
from suikei.notes import SAMPLE_NOTICE
from suikei.settings.parse import from_argument
from suikei.tables.metadata import Provenance
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        population = build_base(tables, settings)
    cube = population.cube().with_metadata(
        Provenance(args.sample, SAMPLE_NOTICE if args.sample else "")
    )
    cube.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)
    for nationality, counts in zip(population.nationalities, population.counts, strict=True):
        script.log.info("%s, %s: %s", population.year, nationality, f"{counts.sum():,.0f}")


if __name__ == "__main__":
    parser = commands.step_parser("base", __doc__)
    parser.add_argument("--sample", action="store_true", help=_("mark every result as the sample"))
    script.run(main, parser)

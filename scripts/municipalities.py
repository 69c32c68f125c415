"""Project the municipalities in five-year steps, and adjust them to their prefectures."""

import argparse
from pathlib import Path

from suikei import notes
from suikei.assumptions.municipal.stored import from_cube
from suikei.language import _
from suikei.runs import results
from suikei.runs.municipal import Prefectures
from suikei.settings.parse import from_argument
from suikei.steps import STEPS
from suikei.tables.cube import Cube
from suikei.tables.metadata import Provenance
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    assumed = stored.read(args, settings)
    components, method = Cube.read(args.prefectures), settings.adjustment.method
    prefectures = Prefectures(assumed, settings, results.accounts_of(components))
    with notes.collected():
        tables = commands.read_inputs(args, settings)
        towns = from_cube(Cube.read(args.towns)) if args.towns else prefectures.build_towns(tables)

    base, totals = prefectures.bases(towns, Provenance.of(components))
    accounts = prefectures.project(towns, method)
    sums = prefectures.sums(towns, method, accounts)

    stored.write_results(base, accounts, args.output, args.components)
    stored.write_results(totals, sums, args.sums, args.sum_components)
    if args.unadjusted:
        stored.write_results(base, prefectures.project(towns, "none"), args.unadjusted)


if __name__ == "__main__":
    parser = commands.step_parser(
        "municipalities", __doc__, _("the population, as .parquet"), optional="towns"
    )
    parser.add_argument(
        "--prefectures", type=Path, required=True, help=_("adjust.py's --components")
    )
    script.add_outputs_of(parser, "update", "update")
    inputs.add_arguments(parser, STEPS["towns"].tables)
    parser.add_argument("--components", type=Path, help=_("also write every component"))
    parser.add_argument("--unadjusted", type=Path, help=_("also write the population not adjusted"))
    parser.add_argument("--sums", type=Path, help=_("also write the prefectures in the same steps"))
    parser.add_argument("--sum-components", type=Path, help=_("and their components"))
    script.run(main, parser)

"""Project the prefectures again, adjusted to the national control, and report the gap."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.projection.migration_models import MODELS
from suikei.runs import indicators, regional, results
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.metadata import Provenance
from suikei.tables.places import region_code
from suikei.tables.tidy import with_metadata, write_table
from suikei.workflow import commands, script, stored


def main(args: argparse.Namespace) -> None:
    settings, control = from_argument(args.settings), Cube.read(args.control)
    assumed = stored.read(args, settings)
    if args.unadjusted:
        unadjusted = Cube.read(args.unadjusted)
    else:  # which is quicker than waiting for another job
        unadjusted = regional.unadjusted(assumed, settings, control.values)
    accounts = regional.adjusted(assumed, settings, control.values, settings.adjustment.method)
    population = results.population_cube(assumed.base, accounts.end)
    components = results.components_cube(
        assumed.base, accounts, MODELS[settings.migration.model].needs_gross_flows
    )
    for cube, path in ((population, args.output), (components, args.components)):
        if path:
            (results.without_nationality(cube) if args.total else cube).write(path)

    provenance = Provenance.of(population)
    if args.indicators:
        table = indicators.assumed(assumed, settings, population, accounts)
        methods = indicators.methods(assumed, settings, control)
        write_table(with_metadata(table, provenance, methods), args.indicators)
    size = indicators.size_of_adjustment(unadjusted.select(**population.axes), population)
    if args.size:
        write_table(size.assign(note=provenance.notice) if provenance.notice else size, args.size)
    worst = size.loc[size["gap_percent"].abs().idxmax()]
    script.log.info(
        _(
            "The adjustment changes no total by more than region {region}'s in {year}: "
            "{gap:+.2f}%.",
            region=region_code(worst.region),
            year=worst.year,
            gap=worst.gap_percent,
        )
    )


if __name__ == "__main__":
    parser = commands.step_parser("adjust", __doc__, _("the population, as .parquet"))
    script.add_outputs_of(parser, "national", "control", required=True)
    script.add_outputs_of(parser, "prefectures", "unadjusted")
    parser.add_argument("--total", action="store_true", help=_("add the nationalities up"))
    parser.add_argument("--components", type=Path, help=_("also write every component"))
    parser.add_argument("--indicators", type=Path, help=_("also write TFR, e0 and net migration"))
    parser.add_argument(
        "--size", type=Path, help=_("also write the size of the adjustment, as .csv")
    )
    script.run(main, parser)

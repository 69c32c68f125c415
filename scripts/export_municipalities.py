"""Write one workbook of municipalities for each prefecture. They add up to its published
figures."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.publish import main_book
from suikei.publish.figures import FLOWS, Figures, published_years
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from suikei.tables.metadata import Methods
from suikei.tables.tidy import read_table, town_names
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings, indicators = from_argument(args.settings), read_table(args.indicators)
    words = Words(settings, town_names(read_table(args.names)))
    population, components = Cube.read(args.population), Cube.read(args.components, FLOWS)
    years = published_years(population.axes["year"], settings.publish.years)
    prefectures = None
    if Methods.of(indicators).adjustment != "none":
        prefectures = Figures.of(
            Cube.read(args.prefectures), Cube.read(args.prefecture_components, FLOWS), years
        )
    checks = read_json(args.checks) if args.checks else {}
    intervals = read_table(args.intervals) if args.intervals else None
    households = read_table(args.households) if args.households else None
    scenario = main_book.Scenario(args.scenario, indicators, checks, None, intervals, households)
    families = list(Figures.for_each_parent(population, components, years, prefectures))
    for figures in (family.with_groups(settings.groups, families) for family in families):
        path = args.output / f"{figures.whole}_{words.region(figures.whole)}.xlsx"
        main_book.write(path, figures, scenario, words)


if __name__ == "__main__":
    parser = commands.step_parser("export_municipalities", __doc__, _("a folder"))
    script.add_outputs_of(parser, "municipalities", "population", "components", required=True)
    script.add_outputs_of(
        parser, "adjust", "prefectures", "prefecture-components", "indicators", required=True
    )
    parser.add_argument(
        "--names", type=Path, required=True, help=_("the ingested municipal census")
    )
    script.add_outputs_of(parser, "check", "checks")
    script.add_outputs_of(parser, "households", "households")
    script.add_outputs_of(parser, "town_intervals", "intervals")
    parser.add_argument("--scenario", default="medium", help=_("the name for the covers"))
    script.run(main, parser)

"""Write a scenario's workbook for publication, and its figures as a tidy CSV."""

import argparse
from pathlib import Path

from suikei.checks.latest_data import check_cover
from suikei.language import _
from suikei.notes import add_warnings, collected
from suikei.publish import main_book
from suikei.publish.figures import FLOWS, Figures
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from suikei.tables.tidy import labels, read_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    indicators = read_table(args.indicators)
    words = Words(settings, regions=labels(indicators, "region"))
    figures = Figures.of(
        Cube.read(args.population), Cube.read(args.components, FLOWS), settings.publish.years
    )
    with collected() as noted:
        check_cover(settings.publish, figures.years[0])
    add_warnings({}, noted.warnings, settings.accept)
    scenario = main_book.Scenario(
        args.scenario,
        indicators,
        read_json(args.checks) if args.checks else {},
        read_table(args.observed) if args.observed else None,
        read_table(args.intervals) if args.intervals else None,
        read_table(args.households) if args.households else None,
    )
    main_book.write(args.output, figures.with_groups(settings.groups), scenario, words)
    if args.csv:
        main_book.write_csv(args.csv, figures, words)


if __name__ == "__main__":
    parser = commands.step_parser("export", __doc__, _("an .xlsx file"), optional="observed")
    script.add_outputs_of(parser, "adjust", "population", "components", "indicators", required=True)
    script.add_outputs_of(parser, "intervals", "intervals")
    script.add_outputs_of(parser, "check", "checks")
    script.add_outputs_of(parser, "households", "households")
    parser.add_argument("--scenario", default="medium", help=_("the name for the cover"))
    parser.add_argument("--csv", type=Path, help=_("also write the figures by sex and age"))
    script.run(main, parser)

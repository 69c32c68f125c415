"""Write the report: one HTML file, for all scenarios, that works offline.

A scenario is named after the folder that holds its files.
"""

import argparse
from pathlib import Path

import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.publish import backtest_book, report
from suikei.publish.figures import FLOWS, Figures
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from suikei.tables.tidy import labels, read_table
from suikei.workflow import commands, script

FOR_EACH_SCENARIO = ("population", "components", "indicators", "adjustment", "checks")
BACKTEST_TABLES = (
    "test official errors_share errors_count errors_nation coverage held errors_households"
)


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    regions = labels(read_table(args.indicators[0]), "region")
    words, scenarios = Words(settings, regions=regions), []
    files = [getattr(args, name) for name in FOR_EACH_SCENARIO]
    if len({tuple(path.parent for path in paths) for paths in files}) > 1:
        raise InputError(
            "Give each kind of file for the same scenarios' folders, in the same order."
        )
    intervals = {path.parent: read_table(path) for path in args.intervals}
    households = {path.parent: read_table(path) for path in args.households}
    for population, components, indicators, adjustment, checks in zip(*files, strict=True):
        people = Cube.read(population)
        years = settings.publish.years and [
            year for year in settings.publish.years if year <= people.axes["year"][-1]
        ]
        figures = Figures.of(people, Cube.read(components, FLOWS), years)
        size = pd.read_csv(adjustment, dtype={"region": str}, encoding="utf-8")
        folder = population.parent
        scenarios.append(
            report.scenario(
                folder.name,
                figures,
                read_table(indicators),
                size,
                read_json(checks),
                intervals.get(folder),
                words,
                households.get(folder),
            )
        )
    shown, leans = [], []
    if args.backtest:
        scores = backtest_book.Scores.read(*args.backtest, args.ranges, args.test)
        past, leans = backtest_book.tables(scores, words), backtest_book.leans(scores, words)
        shown = [past[name] for name in BACKTEST_TABLES.split() if name in past]
    report.write(
        args.output,
        settings.publish.title,
        scenarios,
        figures,
        read_table(args.observed),
        shown,
        leans,
        args.workbooks,
        words,
    )


if __name__ == "__main__":
    parser = commands.step_parser("report", __doc__, _("an .html file"))
    for name in FOR_EACH_SCENARIO:
        parser.add_argument(
            f"--{name}", type=Path, nargs="+", required=True, help=_("one for each scenario")
        )
    for name in ("intervals", "households"):
        parser.add_argument(
            f"--{name}", type=Path, nargs="+", default=[], help=_("for those that have them")
        )
    commands.add_backtest(parser, required=False)
    parser.add_argument("--workbooks", type=Path, nargs="+", default=[], help=_("files to link to"))
    script.run(main, parser)

"""Put 80% ranges on municipalities' totals, from past errors by size and horizon."""

import argparse
from pathlib import Path

from suikei.evaluation import town_ranges
from suikei.language import _
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.tidy import write_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    population, past = Cube.read(args.population), town_ranges.PastErrors.read(args.errors)
    table = town_ranges.of_scenario(population, past, from_argument(args.settings))
    write_table(table, args.output)


if __name__ == "__main__":
    parser = commands.step_parser("town_intervals", __doc__, _("a .csv or .parquet file"))
    script.add_outputs_of(parser, "municipalities", "population", required=True)
    parser.add_argument(
        "--errors",
        type=Path,
        required=True,
        help=_("resources/town_errors.csv, or backtest.py's --town-errors"),
    )
    script.run(main, parser)

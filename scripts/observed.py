"""Gather observed TFR, life expectancy, net migration and census totals, to set beside the
assumed."""

import argparse

from suikei.language import _
from suikei.runs.observed_series import observed_series
from suikei.settings.parse import from_argument
from suikei.tables.tidy import write_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    known = commands.read_inputs(args, from_argument(args.settings))
    write_table(observed_series(known), args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("observed", __doc__, _("a .csv or .parquet file")))

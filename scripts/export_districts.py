"""Write the workbook of a town and its groups of districts: children, pupils, elderly and needs."""

import argparse

import pandas as pd

from suikei.language import _
from suikei.publish.districts import book
from suikei.settings.parse import from_argument
from suikei.tables.files import read_json
from suikei.tables.tidy import read_table
from suikei.workflow import commands, inputs, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    results = book.Results(
        read_table(args.projection),
        pd.read_csv(args.backtest, encoding="utf-8-sig"),
        read_json(args.errors),
        read_json(args.checks),
    )
    book.write(args.output, results, inputs.load(args), settings)


if __name__ == "__main__":
    parser = commands.step_parser("export_districts", __doc__, _("an .xlsx file"))
    written = "projection", "backtest", "errors", "checks"
    script.add_outputs_of(parser, "districts", *written, required=True)
    script.run(main, parser)

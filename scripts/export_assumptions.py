"""Write a scenario's TFR, life expectancy and migration as a workbook, observed beside assumed."""

import argparse

from suikei.language import _
from suikei.publish import assumptions_book
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.files import read_json
from suikei.tables.tidy import labels, read_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    indicators, observed = read_table(args.indicators), read_table(args.observed)
    words = Words(settings, regions=labels(indicators, "region"))
    checks = read_json(args.checks) if args.checks else {}
    assumptions_book.write(args.output, indicators, observed, args.scenario, words, checks)


if __name__ == "__main__":
    parser = commands.step_parser("export_assumptions", __doc__, _("an .xlsx file"))
    script.add_outputs_of(parser, "adjust", "indicators", required=True)
    script.add_outputs_of(parser, "check", "checks")
    parser.add_argument("--scenario", default="medium", help=_("the name for the cover"))
    script.run(main, parser)

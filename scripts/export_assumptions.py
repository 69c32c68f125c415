"""Write a scenario's TFR, life expectancy and migration as a workbook, observed beside assumed."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.publish import assumptions_book
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.files import read_json
from suikei.tables.tidy import labels, read_table
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    indicators, observed = read_table(args.indicators), read_table(args.observed)
    words = Words(settings, regions=labels(indicators, "region"))
    checks = read_json(args.checks) if args.checks else {}
    assumptions_book.write(args.output, indicators, observed, args.scenario, words, checks)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    script.add_outputs_of(parser, "adjust", "indicators", required=True)
    script.add_outputs_of(parser, "observed", "observed", required=True)
    parser.add_argument("--checks", type=Path, help=_("what check.py wrote, for its warnings"))
    parser.add_argument("--scenario", default="medium", help=_("the name for the cover"))
    parser.add_argument("--settings", help=_("JSON, or a YAML file"))
    parser.add_argument("--output", type=Path, required=True, help=_("an .xlsx file"))
    script.run(main, parser)

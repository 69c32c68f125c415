"""Write the backtest's errors as a workbook."""

import argparse
from pathlib import Path

from suikei.publish import backtest_book, parts
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    words = Words(from_argument(args.settings))
    tables = backtest_book.tables(*map(backtest_book.read, args.backtest), words=words)
    parts.publish(
        args.output,
        words,
        words("title_backtest"),
        list(tables.values()),
        {"credits": ["census"]},
        {words("notes"): [("", words("note_backtest"))]},
    )


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument(
        "--backtest",
        type=Path,
        nargs=3,
        required=True,
        metavar=("ERRORS", "OFFICIAL", "COVERAGE"),
        help="what backtest.py wrote",
    )
    parser.add_argument("--settings", help="JSON, or a YAML file")
    parser.add_argument("--output", type=Path, required=True, help="an .xlsx file")
    script.run(main, parser)

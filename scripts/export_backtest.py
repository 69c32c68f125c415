"""Write the backtest's errors as a workbook."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.publish import backtest_book, parts
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.metadata import Provenance
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    words = Words(from_argument(args.settings))
    scores = backtest_book.Scores.read(*args.backtest, args.ranges, args.test)
    tables = [*backtest_book.tables(scores, words).values()]
    tables += [lean.table(words) for lean in backtest_book.leans(scores, words)]
    notes: parts.Sections = {words("notes"): [("", words("note_backtest"))]}
    title, provenance = words("title_backtest"), Provenance(credits=["census"])
    parts.publish(args.output, words, title, tables, provenance, notes)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument(
        "--backtest",
        type=Path,
        nargs=3,
        required=True,
        metavar=("ERRORS", "OFFICIAL", "COVERAGE"),
        help=_("what {step}.py wrote", step="backtest"),
    )
    script.add_outputs_of(parser, "backtest", "ranges", "test")
    parser.add_argument("--settings", help=_("JSON, or a YAML file"))
    parser.add_argument("--output", type=Path, required=True, help=_("an .xlsx file"))
    script.run(main, parser)

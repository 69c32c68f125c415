"""Write the backtest's errors as a workbook."""

import argparse

from suikei.language import _
from suikei.publish import backtest_book, parts
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.metadata import Provenance
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    words = Words(from_argument(args.settings))
    scores = backtest_book.Scores.read(*args.backtest, args.ranges, args.test)
    tables = [*backtest_book.tables(scores, words).values()]
    tables += [lean.table(words) for lean in backtest_book.leans(scores, words)]
    notes: parts.Sections = {words("notes"): [("", words("note_backtest"))]}
    provenance = Provenance(sample="note" in scores.errors, credits=["census"])
    parts.publish(args.output, words, words("title_backtest"), tables, provenance, notes)


if __name__ == "__main__":
    parser = commands.step_parser("export_backtest", __doc__, _("an .xlsx file"))
    commands.add_backtest(parser, required=True)
    script.run(main, parser)

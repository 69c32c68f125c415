"""Why did the number change? Split the difference between two projections into the base,
fertility, mortality, and internal and international migration.

Each is a scenario's folder, such as results/medium. A folder of results means its `medium`.
"""

import argparse
from pathlib import Path

from suikei.errors import InputError
from suikei.evaluation.difference import explain
from suikei.publish import difference_book
from suikei.publish.labels import Words
from suikei.workflow import script
from suikei.workflow.recorded import read_projection


def main(args: argparse.Namespace) -> None:
    if args.output.suffix.lower() != ".xlsx":
        raise InputError(f"{args.output}: the output must end in .xlsx. Rename it.")
    before, after = read_projection(args.before), read_projection(args.after)
    difference = explain(before, after, args.year)
    language = args.language or after.settings.language
    words = Words(
        after.settings.model_copy(update={"language": language}), regions=difference.regions
    )
    csv = args.csv or args.output.with_suffix(".csv")
    difference_book.write(args.output, csv, difference, before, after, words)
    for item, persons in difference_book.in_persons(difference).iloc[0].items():
        script.log.info("Japan in %s, %-13s %15s", difference.year, item, f"{persons:,}")
    script.log.info("Wrote %s and %s.", args.output, csv)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("before", type=Path, help="the projection to compare with")
    parser.add_argument("after", type=Path, help="the projection whose difference is explained")
    parser.add_argument("--year", type=int, help="by default the last that both reach")
    parser.add_argument("--language", choices=["ja", "en"], help="by default that of `after`")
    parser.add_argument(
        "--output", type=Path, default=Path("difference.xlsx"), help="by default %(default)s"
    )
    parser.add_argument("--csv", type=Path, help="by default beside the workbook")
    script.run(main, parser)

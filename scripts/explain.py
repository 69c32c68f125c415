"""Why did the number change? Split the difference between two projections into the base,
fertility, mortality, internal and international migration, and a change of method.

Each is a scenario's folder, such as results/medium. A folder of results means its `medium`.
"""

import argparse
from pathlib import Path

import numpy as np

from suikei import language
from suikei.errors import InputError
from suikei.evaluation.difference import Projection, explain
from suikei.language import _, in_both
from suikei.publish import difference_book
from suikei.publish.labels import Words
from suikei.tables.files import require_closed
from suikei.workflow import script
from suikei.workflow.recorded import read_projection


def main(args: argparse.Namespace) -> None:
    language.use(args.language)
    if args.output.suffix.lower() != ".xlsx":
        raise InputError("{path}: the output must end in .xlsx. Rename it.", path=args.output)
    csv = args.csv or args.output.with_suffix(".csv")
    require_closed([args.output, csv])
    before, after = read_projection(args.before), read_projection(args.after)
    _mind_towns_targets(before, after)
    difference = explain(before, after, args.year)
    language.use(args.language or after.settings.language)
    words = Words(
        after.settings.model_copy(update={"language": language.current()}),
        regions=difference.regions,
    )
    difference_book.write(args.output, csv, difference, before, after, words)
    for item, persons in difference_book.in_persons(difference).iloc[0].items():
        script.log.info(
            _(
                "Japan in {year}, {cause} {persons:15,}",
                year=difference.year,
                cause=in_both(f"{item:13}", difference_book.label_of(item, words)),
                persons=persons,
            )
        )
    script.log.info(_("Wrote {book} and {table}.", book=args.output, table=csv))


def _mind_towns_targets(before: Projection, after: Projection) -> None:
    """The difference is that of prefectures, which towns' targets do not reach."""
    if before.settings.towns_targets == after.settings.towns_targets:
        return
    people = before.published["population"], after.published["population"]
    if np.array_equal(*people):
        raise InputError(
            "These two differ only in towns' targets, which change no prefecture's projection. "
            "Compare them in the towns' visions: `suikei vision TOWN`."
        )
    script.log.warning(_("Towns' targets are not in this difference. Their visions show them."))


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("before", type=Path, help=_("the projection to compare with"))
    parser.add_argument("after", type=Path, help=_("the projection whose difference is explained"))
    parser.add_argument("--year", type=int, help=_("by default the last that both reach"))
    parser.add_argument("--language", choices=["ja", "en"], help=_("by default that of `after`"))
    parser.add_argument(
        "--output", type=Path, default=Path("difference.xlsx"), help=_("by default %(default)s")
    )
    parser.add_argument("--csv", type=Path, help=_("by default beside the workbook"))
    script.run(main, parser)

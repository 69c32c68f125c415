"""Compare scenarios in one workbook: the variants, Koike's index table, and MAPE against Rogers.

A scenario is named after the folder that holds its files.
"""

import argparse
from pathlib import Path

from suikei.errors import InputError
from suikei.evaluation.comparison import Digest, beside_official
from suikei.language import _
from suikei.publish import comparison_book
from suikei.publish.figures import in_whole_persons
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.tidy import read_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    indicators = {path.parent.name: read_table(path) for path in args.indicators}
    if [path.parent.name for path in args.population] != list(indicators):
        raise InputError(
            "Give --population and --indicators for the same folders, in the same order."
        )
    digests, published = {}, {}
    for name, path in zip(indicators, args.population, strict=True):
        population = Cube.read(path)
        digests[name] = Digest.of(population, indicators[name])
        published[name] = Digest.of(in_whole_persons(population), indicators[name])
    settings, beside = from_argument(args.settings), None
    if (official := commands.read_inputs(args, settings).get("official_latest")) is not None:
        name = "medium" if "medium" in published else next(iter(published))
        if not (beside := beside_official(name, published[name], official)):
            script.log.warning(
                _(
                    "inputs.official_latest has none of this run's prefectures in any of its "
                    "years, so the comparison leaves it out."
                )
            )
    comparison_book.write(args.output, digests, published, indicators, beside, settings)


if __name__ == "__main__":
    parser = commands.step_parser("compare", __doc__, _("an .xlsx file"))
    for name in ("population", "indicators"):
        parser.add_argument(
            f"--{name}", type=Path, nargs="+", required=True, help=_("one for each scenario")
        )
    script.run(main, parser)

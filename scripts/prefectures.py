"""Project the prefectures, without adjusting them to the nation."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.runs import regional
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.workflow import script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    assumed = stored.read(args, settings)
    accounts = regional.adjusted(assumed, settings, Cube.read(args.control).values, "none")
    stored.write_results(assumed.base, accounts, args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    stored.add_arguments(parser)
    parser.add_argument(
        "--control", type=Path, required=True, help=_("national.py's, for the inflow")
    )
    parser.add_argument("--settings", help=_("JSON, or a YAML file"))
    parser.add_argument("--output", type=Path, required=True, help=_("the population, as .parquet"))
    script.run(main, parser)

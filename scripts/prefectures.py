"""Project the prefectures, without adjusting them to the nation."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.runs import regional
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.workflow import commands, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    assumed = stored.read(args, settings)
    regional.unadjusted(assumed, settings, Cube.read(args.control).values).write(args.output)


if __name__ == "__main__":
    parser = commands.step_parser("prefectures", __doc__, _("the population, as .parquet"))
    parser.add_argument(
        "--control", type=Path, required=True, help=_("national.py's, for the inflow")
    )
    script.run(main, parser)

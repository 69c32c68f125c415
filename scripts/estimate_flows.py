"""Estimate flows by origin, destination and age, by iterative proportional fitting."""

import argparse
from pathlib import Path

from suikei import notes
from suikei.assumptions.internal.published_moves import estimate_flows
from suikei.language import _
from suikei.sources.requirements import read_as
from suikei.tables.tidy import write_table
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    between, by_age = read_as("moves_between", [args.od]), read_as("moves_by_age", [args.by_age])
    with notes.collected():
        write_table(estimate_flows(between, by_age), args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument(
        "--od", type=Path, required=True, help=_("migrants by origin and destination")
    )
    parser.add_argument("--by-age", type=Path, required=True, help=_("migrants in and out, by age"))
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    script.run(main, parser)

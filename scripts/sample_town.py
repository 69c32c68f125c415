"""Make a made-up town's input files. They are a sample, and not for publication."""

import argparse
from pathlib import Path

from suikei.assumptions import sample_town
from suikei.language import _
from suikei.notes import SAMPLE_TOWN_NOTICE
from suikei.tables.files import written_whole
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    for role, table in sample_town.build().items():
        with written_whole(args.output / f"{role}.csv") as scratch:
            text = table.to_csv(index=False, lineterminator="\n")
            scratch.write_text(f'"{SAMPLE_TOWN_NOTICE}"\n{text}', encoding="utf-8", newline="\n")


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--output", type=Path, required=True, help=_("a folder for the CSV files"))
    script.run(main, parser)

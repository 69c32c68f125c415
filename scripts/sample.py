"""Make the sample's input files from published headline figures and model schedules.

Totals are real. Every detail by age is modelled, and not for publication.
"""

import argparse
from pathlib import Path

import pandas as pd

from suikei.assumptions import sample
from suikei.language import _
from suikei.notes import SAMPLE_NOTICE
from suikei.tables.files import written_whole
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    prefectures = pd.read_csv(args.prefectures, dtype={"region": str}, encoding="utf-8")
    for role, table in sample.build(prefectures, pd.read_csv(args.ages)).items():
        with written_whole(args.output / f"{role}.csv") as scratch:
            text = table.to_csv(index=False, lineterminator="\n", float_format="%.10g")
            scratch.write_text(f'"{SAMPLE_NOTICE}"\n{text}', encoding="utf-8", newline="\n")


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--prefectures", type=Path, required=True, help="headline_prefectures.csv")
    parser.add_argument("--ages", type=Path, required=True, help="headline_national_ages.csv")
    parser.add_argument("--output", type=Path, required=True, help=_("a folder for the CSV files"))
    script.run(main, parser)

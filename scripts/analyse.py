"""Rogers' multiregional analysis, and population momentum: what today's rates imply.

The rates are a table of your own (--rates), Suzuki's printed case (--suzuki), or a scenario's base
year (--base and the other assumptions). docs/analysis.md shows the table's layout.
"""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from suikei.analysis import cases
from suikei.analysis.findings.nation import add_growth_check, add_momentum
from suikei.analysis.findings.regions import analyse
from suikei.errors import InputError
from suikei.publish import analysis_book
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.sources.counts import read_counts
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.tidy import write_table
from suikei.workflow import inputs, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    chosen, builds = (
        settings.analysis,
        [args.base, args.fertility, args.mortality, args.international, args.migration],
    )
    attrs: dict[str, Any]
    if sum(map(bool, (args.rates, args.suzuki, any(builds)))) != 1 or any(builds) != all(builds):
        raise InputError(
            "Give --rates, or --suzuki, or all of --base, --fertility, --mortality, --international"
            " and --migration."
        )
    if args.rates:
        found, attrs = analyse(cases.from_table(read_counts(args.rates)), chosen), {}
    elif args.suzuki:
        found, attrs = (
            analyse(cases.suzuki_1970(*map(pd.read_csv, args.suzuki)), chosen),
            {"credits": ["suzuki"]},
        )
    else:
        assumed = stored.read(args)
        found, attrs = analyse(cases.from_assumptions(assumed), chosen), assumed.base.attrs
        known = known_at(inputs.load(args), settings.data_cutoff)
        add_momentum(found, cases.national_years(known, assumed), chosen)
        if args.national:
            add_growth_check(found, assumed, Cube.read(args.national))
    words = Words(settings, regions=assumed.base.regions) if args.base else Words(settings)
    analysis_book.write(args.output, found, attrs, chosen.horizon, words)
    if args.summary:
        notice = [(attrs["notice"], "00", 1.0)] if attrs.get("sample") else []
        write_table(
            pd.DataFrame(found.summary + notice, columns=["measure", "region", "value"]),
            args.summary,
        )


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--rates", type=Path, help="a year's population, births, deaths and moves")
    parser.add_argument(
        "--suzuki",
        type=Path,
        nargs=4,
        metavar=("TABLE1", "TABLE2B", "TABLE4A", "FERTILITY"),
        help="his figures in resources/",
    )
    stored.add_arguments(parser, flows="optional", required=False)
    parser.add_argument(
        "--national", type=Path, help="national.py's --components, to check its ages"
    )
    inputs.add_arguments(parser, "analyse")
    parser.add_argument("--output", type=Path, required=True, help="an .xlsx file")
    parser.add_argument("--summary", type=Path, help="also write measure,region,value as .csv")
    script.run(main, parser)

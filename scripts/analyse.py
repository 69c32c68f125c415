"""Rogers' multiregional analysis, and population momentum: what today's rates imply.

The rates are a table of your own (--rates), Suzuki's printed case (--suzuki), or a scenario's base
year (--base and the other assumptions). docs/analysis.md shows the table's layout.
"""

import argparse
from pathlib import Path

import pandas as pd

from suikei import notes
from suikei.analysis import cases
from suikei.analysis.findings.collection import Findings
from suikei.analysis.findings.nation import add_growth_check, add_momentum
from suikei.analysis.findings.regions import analyse, analyse_base_year
from suikei.errors import InputError
from suikei.language import _
from suikei.publish import analysis_book
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.settings.schema import Settings
from suikei.sources.counts import read_counts
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import write_table
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    builds = [args.base, args.fertility, args.mortality, args.international, args.migration]
    if sum(map(bool, (args.rates, args.suzuki, any(builds)))) != 1 or any(builds) != all(builds):
        raise InputError(
            "Give --rates, or --suzuki, or all of --base, --fertility, --mortality,"
            " --international and --migration."
        )
    with notes.collected():
        findings, provenance, words = analysed(args, settings)
    notice = [(provenance.notice, NATION, 1.0)] if provenance.sample else []
    summary = pd.DataFrame(findings.summary + notice, columns=["measure", "region", "value"])
    if args.output.suffix == ".csv":
        write_table(summary, args.output)
    else:
        analysis_book.write(args.output, findings, provenance, settings.analysis.horizon, words)
    if args.summary:
        write_table(summary, args.summary)


def analysed(args: argparse.Namespace, settings: Settings) -> tuple[Findings, Provenance, Words]:
    """The findings, where their data come from, and the words for their regions."""
    if args.rates:
        case = cases.from_table(read_counts(args.rates))
        return analyse(case, settings.analysis), Provenance(), Words(settings)
    if args.suzuki:
        case = cases.suzuki_1970(*map(pd.read_csv, args.suzuki))
        return analyse(case, settings.analysis), Provenance(credits=["suzuki"]), Words(settings)
    assumed = stored.read(args)
    findings = analyse_base_year(assumed, settings.analysis)
    known = known_at(inputs.load(args), settings.data_cutoff)
    add_momentum(findings, cases.national_years(known, assumed), settings.analysis)
    if args.national:
        add_growth_check(findings, assumed, Cube.read(args.national))
    return findings, Provenance.of(assumed.base), Words(settings, regions=assumed.base.regions)


if __name__ == "__main__":
    parser = commands.step_parser(
        "analyse", __doc__, _("an .xlsx file; or a .csv, for the summary alone")
    )
    parser.add_argument(
        "--rates", type=Path, help=_("a year's population, births, deaths and moves")
    )
    parser.add_argument(
        "--suzuki",
        type=Path,
        nargs=4,
        metavar=("TABLE1", "TABLE2B", "TABLE4A", "FERTILITY"),
        help=_("his figures in resources/"),
    )
    parser.add_argument(
        "--national", type=Path, help=_("national.py's --components, to check its ages")
    )
    parser.add_argument("--summary", type=Path, help=_("also write measure,region,value as .csv"))
    script.add_outputs_of(parser, "update", "update")
    script.run(main, parser)

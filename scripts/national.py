"""Project the nation, and write the control that prefectures are adjusted to."""

import argparse
from dataclasses import replace
from pathlib import Path

from suikei.language import _
from suikei.methods.axes import nation
from suikei.runs import control, regional, results
from suikei.settings.parse import from_argument
from suikei.tables.geography import NATION
from suikei.tables.metadata import ControlMetadata
from suikei.workflow import commands, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    assumed = stored.read(args, settings)
    official = commands.read_inputs(args, settings).get("control")
    accounts = regional.national(assumed, settings)
    totals = control.build(accounts, assumed.step_rates([NATION]), assumed.base, official)

    base = replace(assumed.base, regions=[NATION], counts=nation(assumed.base.counts))
    population = results.population_cube(base, accounts.end)
    components = results.components_cube(base, accounts)
    (results.without_nationality(population) if args.total else population).write(args.output)
    if args.components:
        components.write(args.components)
    if args.control:
        kind = ControlMetadata("own" if official is None else "official")
        replace(components, values=dict(totals)).with_metadata(kind).write(args.control)
    script.log.info("%s: %s", components.axes["year"][-1], f"{accounts.end[-1].sum():,.0f}")


if __name__ == "__main__":
    parser = commands.step_parser("national", __doc__, _("the population, as .parquet"))
    parser.add_argument(
        "--total", action="store_true", help=_("add the nationalities up in --output")
    )
    parser.add_argument("--components", type=Path, help=_("also write every component"))
    parser.add_argument("--control", type=Path, help=_("also write the control"))
    script.run(main, parser)

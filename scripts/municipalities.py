"""Project the municipalities, and adjust them to their prefectures."""

import argparse
from dataclasses import replace
from pathlib import Path

from suikei.assumptions.municipal import censuses as municipal
from suikei.errors import InputError
from suikei.runs import results
from suikei.runs.municipal import project
from suikei.tables.cube import Cube
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    assumed, components = stored.read(args), Cube.read(args.prefectures)
    prefectures, codes = results.accounts_of(components), assumed.base.regions
    with commands.building(args) as (tables, settings, _):
        if settings.migration.model == "rogers" or assumed.base.step != 5:
            raise InputError("Municipalities need `step: 5`, and another model than rogers.")
        base = replace(assumed.base, attrs=components.attrs)
        censuses = municipal.censuses(tables, base, len(settings.municipalities.period_weights))
    rates = assumed.step_rates(codes)
    accounts = project(censuses, prefectures, rates, codes, settings, settings.adjustment.method)
    results.population_cube(censuses.base, accounts.end).write(args.output)
    if args.components:
        results.components_cube(censuses.base, accounts).write(args.components)
    if args.unadjusted:
        free = project(censuses, prefectures, rates, codes, settings, "none")
        results.population_cube(censuses.base, free.end).write(args.unadjusted)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    stored.add_arguments(parser, flows=None)
    parser.add_argument("--prefectures", type=Path, required=True, help="adjust.py's --components")
    inputs.add_arguments(parser, "municipalities")
    parser.add_argument("--output", type=Path, required=True, help="the population, as .parquet")
    parser.add_argument("--components", type=Path, help="also write every component")
    parser.add_argument("--unadjusted", type=Path, help="also write the population not adjusted")
    script.run(main, parser)

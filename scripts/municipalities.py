"""Project the municipalities in five-year steps, and adjust them to their prefectures."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from suikei.assumptions.municipal.stored import all_towns, from_cube
from suikei.language import _
from suikei.projection.engine import Accounts
from suikei.runs import results
from suikei.runs.municipal import Prefectures
from suikei.tables.cube import Cube
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    assumed, components = stored.read(args), Cube.read(args.prefectures)
    with commands.building(args) as (tables, settings, __):
        prefectures = Prefectures(assumed, settings, results.accounts_of(components))
        towns = from_cube(Cube.read(args.towns)) if args.towns else prefectures.build_towns(tables)
    base, method = all_towns(towns), settings.adjustment.method
    credits = sorted({*components.attrs.get("credits", []), *base.attrs.get("credits", [])})
    base = replace(base, attrs=base.attrs | components.attrs | {"credits": credits})
    accounts = prefectures.project(towns, method)
    results.population_cube(base, accounts.end).write(args.output)
    if args.components:
        results.components_cube(base, accounts).write(args.components)
    if args.unadjusted:
        results.population_cube(base, prefectures.project(towns, "none").end).write(args.unadjusted)

    whole = prefectures.accounts
    if settings.towns_targets:  # what they add comes from outside, and adds to the prefecture
        usual = prefectures.project(towns, method, with_targets=False)
        is_member = np.equal.outer([town[:2] for town in base.regions], prefectures.base.regions)
        whole = Accounts._make(
            sums + (own - other) @ is_member
            for sums, own, other in zip(whole, accounts, usual, strict=True)
        )
    totals = replace(
        prefectures.base,
        nationalities=base.nationalities,
        counts=prefectures.base.counts.sum(axis=0, keepdims=True),
        attrs=components.attrs,
    )
    if args.sums:
        results.population_cube(totals, whole.end).write(args.sums)
    if args.sum_components:
        results.components_cube(totals, whole).write(args.sum_components)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    stored.add_arguments(parser, flows=None)
    parser.add_argument(
        "--prefectures", type=Path, required=True, help=_("adjust.py's --components")
    )
    parser.add_argument(
        "--towns", type=Path, help=_("what towns.py wrote; or else give its inputs")
    )
    inputs.add_arguments(parser, "towns")
    parser.add_argument("--output", type=Path, required=True, help=_("the population, as .parquet"))
    parser.add_argument("--components", type=Path, help=_("also write every component"))
    parser.add_argument("--unadjusted", type=Path, help=_("also write the population not adjusted"))
    parser.add_argument("--sums", type=Path, help=_("also write the prefectures in the same steps"))
    parser.add_argument("--sum-components", type=Path, help=_("and their components"))
    script.run(main, parser)

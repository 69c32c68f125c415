"""Reading a scenario's stored assumptions, for the scripts that project."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Literal

from suikei.language import _
from suikei.runs.regional import Assumptions
from suikei.tables.cube import Cube
from suikei.tables.tidy import read_table
from suikei.workflow.commands import add_builds, read_base


def add_arguments(
    parser: argparse.ArgumentParser,
    flows: Literal["required", "optional"] | None = "required",
    required: bool = True,
) -> None:
    add_builds(parser, ["base", "fertility", "mortality", "international"], required)
    parser.set_defaults(migration=None, between=None)
    add_builds(parser, ["update"], required=False)
    if flows:
        add_builds(parser, ["migration"], required=flows == "required")
        parser.add_argument(
            "--between", type=Path, metavar="FILE", help=_("for rogers: migration.py's --between")
        )


def read(args: argparse.Namespace) -> Assumptions:
    base = read_base(args.base)
    cubes = [Cube.read(path) for path in (args.fertility, args.mortality, args.international)]
    flows = args.migration and Cube.read(args.migration).select(**base.axes)
    between = Cube.of(table) if args.between and len(table := read_table(args.between)) else None
    update = Cube.read(args.update).select(**base.axes) if args.update else None
    marks = [base.attrs, *(cube.attrs for cube in [*cubes, flows, update] if cube)]
    credits = sorted({name for attrs in marks for name in attrs.get("credits", [])})
    base = replace(
        base, attrs=base.attrs | {"credits": ["headline"] if base.attrs.get("sample") else credits}
    )
    ends = ("last_observed", "observed_until", "updated_to")
    base.attrs["observed_to"] = max(base.year, *(m.get(end) or 0 for m in marks for end in ends))
    if update:
        base.attrs.update({key: update.attrs[key] for key in update.attrs if "updated" in key})
    years = cubes[1].axes["year"]
    return Assumptions(
        base,
        cubes[0].select(year=years),
        cubes[1],
        cubes[2].select(year=years[1:]),
        flows,
        between,
        update,
    )

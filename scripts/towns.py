"""Build the municipalities' base population, and their rates relative to their prefecture's."""

import argparse

from suikei.assumptions.municipal.stored import as_cube
from suikei.checks.completeness import check_register
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.runs import regional
from suikei.runs.municipal import Prefectures
from suikei.tables.tidy import town_names
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    assumed, names = (
        stored.read(args),
        town_names(inputs.read("municipal_census", args.input_municipal_census)),
    )
    base = assumed.base
    first_step = assumed.between_years(base.year, base.year + CENSUS_INTERVAL, base.counts)
    with commands.building(args) as (tables, settings, marked):
        if "municipal_register" in tables:
            check_register(tables["municipal_register"], total_serves=True)
        prefectures = Prefectures(first_step, settings, regional.project(first_step, settings))
        cube = as_cube(prefectures.build_towns(tables))
        cube.attrs["names"] = names
        marked(cube).write(args.output)


if __name__ == "__main__":
    parser = commands.step_parser("towns", __doc__)
    stored.add_arguments(parser)
    script.run(main, parser)

"""Build the municipalities' base population, and their rates relative to their prefecture's."""

import argparse

from suikei import notes
from suikei.assumptions.municipal.stored import as_cube
from suikei.checks.completeness import check_companions, check_register
from suikei.runs.municipal import Prefectures
from suikei.settings.parse import from_argument
from suikei.tables.tidy import source_of, town_names
from suikei.workflow import commands, inputs, script, stored


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    assumed = stored.read(args, settings)
    names = town_names(inputs.read("municipal_census", args.input_municipal_census))
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        if "municipal_register" in tables:
            check_register(tables["municipal_register"], total_serves=True)
        if (flows := tables.get("municipal_flows")) is not None:
            check_companions(flows, source_of(flows), of_towns=True)
        cube = as_cube(Prefectures.over_first_step(assumed, settings).build_towns(tables), names)
    cube.with_metadata(commands.build_notes(noted, tables, settings)).write(args.output)


if __name__ == "__main__":
    parser = commands.step_parser("towns", __doc__)
    script.add_outputs_of(parser, "update", "update")
    script.run(main, parser)

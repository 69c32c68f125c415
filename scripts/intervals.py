"""Put ranges on the totals and broad age groups.

By default they come from stochastic trajectories around the scenario's own components. With
--errors they are the 80% ranges of past errors, which hold given the national path.
"""

import argparse

import pandas as pd

from suikei.errors import InputError
from suikei.evaluation import intervals
from suikei.evaluation.trajectories import central, ranges
from suikei.language import _
from suikei.settings.parse import from_argument
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from suikei.tables.metadata import IntervalsMetadata
from suikei.tables.tidy import write_table
from suikei.workflow import commands, inputs, script

WITHHELD = {
    "local": _("its `local` targets are aims, which no past can put a range on"),
    "observed": _("all of its years are observed"),
}


def from_trajectories(args: argparse.Namespace, population: Cube) -> pd.DataFrame:
    settings, files = (
        from_argument(args.settings),
        (args.components, args.fertility, args.international),
    )
    if not all(files) or settings.ranges.method != "trajectories":
        raise InputError(
            "For ranges.method: trajectories give --components, --fertility and "
            "--international. For past_errors give --errors."
        )
    components = Cube.read(args.components, central.COMPONENTS)
    fertility, international = map(Cube.read, files[1:])
    known = known_at(inputs.load(args), settings.data_cutoff)
    table = ranges.of_scenario(population, components, fertility, international, known, settings)
    metadata = IntervalsMetadata.of(table)
    if reason := metadata.withheld:
        script.log.info(
            _(
                "{path}: the scenario has no ranges, as {reason}.",
                path=args.output,
                reason=WITHHELD[reason],
            )
        )
    elif not settings.migration.closed:
        for name in (name for name, varies in metadata.varied.items() if not varies):
            script.log.warning(
                _(
                    "{path}: `{name}` has too short a past to vary, so the ranges are too narrow.",
                    path=args.output,
                    name=name,
                )
            )
    return table


def main(args: argparse.Namespace) -> None:
    population = Cube.read(args.population)
    if args.errors:
        fitted = read_json(args.errors)
        widths = {group: intervals.Width(**width) for group, width in fitted.items()}
        write_table(intervals.ranges(population, widths), args.output)
    else:
        write_table(from_trajectories(args, population), args.output)


if __name__ == "__main__":
    parser = commands.step_parser("intervals", __doc__, _("a .csv or .parquet file"))
    script.add_outputs_of(parser, "adjust", "population", required=True)
    script.add_outputs_of(parser, "adjust", "components")
    script.add_outputs_of(parser, "past_errors", "errors")
    script.run(main, parser)

"""Fit a Rogers-Castro curve to each region's migration by nationality and sex.

Writes the parameters, the measure E, the curve's indicators, its classes and the nearest standard
family. The population must be of the moves' own year; for a census's five-year transitions, of the
years at their start and end.
"""

import argparse
from pathlib import Path

import numpy as np

from suikei.assumptions.internal import schedules
from suikei.language import _
from suikei.tables.tidy import write_table
from suikei.workflow import inputs, script


def main(args: argparse.Namespace) -> None:
    moves, census = inputs.read("moves_by_age", args.moves), inputs.read("census", args.population)
    observed = schedules.choose_schedules(moves, census, args.counts, args.direction)
    fits, table = schedules.fitted(observed, args.parameters)
    write_table(table, args.output)
    script.log.info(
        _(
            "{converged} of {count} converged; median E {median:.1f}%.",
            converged=fits.converged.sum(),
            count=len(fits.error),
            median=np.median(fits.error),
        )
    )


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--moves", type=Path, required=True, help=_("migrants in and out, by age"))
    parser.add_argument("--population", type=Path, required=True, help=_("by region, sex and age"))
    parser.add_argument("--counts", choices=["moves", "transitions"], default="moves")
    parser.add_argument("--direction", choices=["out", "in"], default="out")
    parser.add_argument("--parameters", type=int, choices=[7, 11, 13], default=7)
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    script.run(main, parser)

"""Put 80% ranges on each region's total and broad age groups.

They hold given the national path, from five years ahead and only as far as the backtests reach.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.evaluation import intervals
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table, write_table
from suikei.workflow import script

SHORTEST_HORIZON = 5


def main(args: argparse.Namespace) -> None:
    population = Cube.read(args.population)
    widths = json.loads(args.errors.read_text(encoding="utf-8"))
    years, regions = population.axes["year"], population.axes["region"]
    horizon = np.array(years)[:, None] - years[0]
    tables = []
    for group, size in intervals.in_groups(
        population["population"].sum(axis=1), population.axes["age"]
    ).items():
        width = intervals.Width(**widths[group])
        factor = np.exp(width.at(np.maximum(horizon, 1), size))
        table = to_table(
            {"year": years, "region": regions, "group": [group]},
            lower=(size / factor)[..., None],
            upper=(size * factor)[..., None],
        )
        tables.append(
            table[
                table["year"].between(years[0] + SHORTEST_HORIZON, years[0] + width.longest_horizon)
            ]
        )
    write_table(pd.concat(tables, ignore_index=True), args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--population", type=Path, required=True)
    parser.add_argument("--errors", type=Path, required=True, help="what past_errors.py wrote")
    parser.add_argument("--output", type=Path, required=True, help="a .parquet or .csv file")
    script.run(main, parser)

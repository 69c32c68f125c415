"""The ranges from 5-year steps beside those from single years and ages, from the same seed.

Usage: ranges.py DATA_DIR
"""

import sys
import tempfile
from contextlib import chdir
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS.parent / "scripts")]


import numpy as np
import pandas as pd

from planned import parser_and_main, planned_jobs
from suikei.evaluation.trajectories import ranges
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.workflow import inputs
from support import ROOT, snakemake


def compare(words):
    """By group and years ahead: the ratio of the widths, as its median and its ends over areas."""
    args = parser_and_main("intervals")[0].parse_args(words)
    files = (args.population, args.components, args.fertility, args.international)
    given = *map(Cube.read, files), inputs.load(args), from_argument(args.settings)
    coarse, fine = (ranges.of_scenario(*given, step=step) for step in (5, 1))
    ratios = {
        level: (coarse[upper] - coarse[lower]) / (fine[upper] - fine[lower])
        for level, lower, upper in ((80, "lower", "upper"), (95, "lower_95", "upper_95"))
    }
    table = coarse.assign(ahead=coarse["year"] - coarse.attrs["start"])
    table = pd.concat([table.assign(level=level, ratio=ratios[level]) for level in ratios])
    table = table[np.isin(table["ahead"], [1, 3, 5, 7, 10, 20, 45])]
    return table.pivot_table("ratio", ["level", "group"], "ahead", ["median", "min", "max"])


if __name__ == "__main__":
    data = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        results = Path(scratch) / "results"
        target, settings = results / "medium/intervals.parquet", ROOT / "config/japan2025.yaml"
        snakemake(results, target, "--configfile", settings, config=[f"data_dir={data}"])
        config = {"data_dir": str(data), "results_dir": str(results)}
        job = planned_jobs(config, [target], [settings])[-1]
        print(compare(job.words).round(2).to_string())

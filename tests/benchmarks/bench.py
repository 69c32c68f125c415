"""Print each speed and memory figure beside its target. Ratios come from this one run.

Usage: bench.py [DATA_DIR]. Whole runs need the real files and git's history,
and peak memory needs Linux.
"""

import os
import sys
import tempfile
from itertools import chain
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS.parent / "scripts")]
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as Snakemake sets it for a job of one thread

import engine
import many_districts

import workflow
from support import JAPAN


def main():
    data_dir = Path(sys.argv[1]).resolve() if sys.argv[1:] else JAPAN
    with tempfile.TemporaryDirectory() as scratch:
        rows = chain(
            engine.against_bare_loop(), engine.scaling(), many_districts.scaling(Path(scratch))
        )
        if data_dir.is_dir():
            rows = chain(rows, workflow.Runs(Path(scratch), data_dir).measure())
        else:
            print(f"Whole runs are skipped: there is no folder {data_dir}.")
        for name, figure, target, detail in rows:
            verdict = "ok" if figure <= target else "MISSED"
            print(
                f"{name:<58} {figure:8.2f}  at most {target:<5} {verdict:<6} {detail}", flush=True
            )


if __name__ == "__main__":
    main()

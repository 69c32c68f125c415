"""The districts' step against itself, with ten times the districts."""

import os
import subprocess
import sys
import time

import small_register
from suikei.tables.tidy import write_table
from support import ROOT

WARD = 100  # districts


def measure(folder, districts):
    """Seconds and peak GB, for sixteen yearly registers and every output."""
    names = [f"町{number}" for number in range(districts)]
    write_table(small_register.register(range(2006, 2022), names), folder / "register.parquet")
    words = "--input-town-register register.parquet --output projection.parquet "
    words += "--population population.csv --backtest backtest.csv --errors errors.json"
    start = time.perf_counter()
    command = [sys.executable, ROOT / "scripts/districts.py", *words.split()]
    job = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(job.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def scaling(folder):
    (short, _), (long, peak) = measure(folder, WARD), measure(folder, 10 * WARD)
    yield "Districts, ten times as many: time", long / short, 12, f"{long:.1f} s / {short:.1f} s"
    yield "Districts, ten times as many: GB", peak, 2, f"{10 * WARD:,} districts"

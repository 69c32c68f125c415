"""A town's whole run against itself, with ten times the districts."""

import os
import subprocess
import time

import small_register
from support import ROOT
from workflow import SUIKEI

WARD = 100  # districts
SETTINGS = 'data_dir: .\ninputs: {town_register: "*.csv"}\n'


def write_registers(folder, districts):
    """Sixteen yearly files, with the ages across."""
    names = [f"町{number}" for number in range(districts)]
    table = small_register.register(range(2006, 2022), names)
    table["population"] = table["population"].round().astype(int)
    for date, rows in table.groupby("date"):
        across = rows.pivot(index=["date", "district", "sex"], columns="age", values="population")
        across.to_csv(folder / f"{date}.csv")


def measure(folder, districts):
    """Seconds from the files to the workbook, and the peak GB of any job."""
    folder.mkdir()
    write_registers(folder, districts)
    (folder / "config.yaml").write_text(SETTINGS, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts"), "SUIKEI_PRELOAD": "0"}
    start = time.perf_counter()
    run = subprocess.Popen([*SUIKEI, "run"], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(run.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def scaling(folder):
    (short, _), (long, peak) = (measure(folder / f"town{n}", n) for n in (WARD, 10 * WARD))
    yield "Districts, ten times as many: time", long / short, 12, f"{long:.1f} s / {short:.1f} s"
    yield "Districts, ten times as many: GB", peak, 2, f"{10 * WARD:,} districts"

"""Whole runs against workflows that do no work, and each job's peak memory."""

import re
import shutil
import sys
import time
from statistics import mean

from support import ROOT, snakemake

# Every job ends through os._exit, so Python's start-up file makes that note its own peak.
_MEMORY_PROBE = """
import os, sys
_exit = os._exit
def _noting_exit(status):
    with open("/proc/self/status") as own, open(os.environ["PEAKS"], "a") as peaks:
        peak = next(line.split()[1] for line in own if line.startswith("VmHWM"))
        peaks.write(f"{os.path.basename(sys.argv[0])} {peak}\\n")
    _exit(status)
os._exit = _noting_exit
"""


def timed(*arguments, **options):
    start = time.perf_counter()
    snakemake(*arguments, **options)
    return time.perf_counter() - start


def hollow_copy(graph, folder):
    """A Snakefile with the graph's jobs and edges, in which each job only imports pandas."""
    jobs = re.findall(r'^\s*(\d+)\[label = "(\w+)', graph, re.MULTILINE)
    edges = re.findall(r"^\s*(\d+) -> (\d+)", graph, re.MULTILINE)
    rules = [f"rule all:\n    input: {[f'{job}.txt' for job, name in jobs if name != 'all']}"]
    for job, name in jobs:
        if name != "all":
            rules.append(
                f"rule job{job}:\n    input: {[f'{a}.txt' for a, b in edges if b == job]}\n   "
                f" output: touch('{job}.txt')\n    shell: \"'{sys.executable}' -c 'import pandas'\""
            )
    folder.mkdir()
    (folder / "Snakefile").write_text("\n".join(rules) + "\n", encoding="utf-8")
    return len(rules) - 1


class Runs:
    def __init__(self, scratch, data_dir):
        self.scratch, self.data = scratch, [f"data_dir={data_dir}"]
        (scratch / "sitecustomize.py").write_text(_MEMORY_PROBE, encoding="utf-8")

    def run(self, name, settings, *arguments, probe=None, config=()):
        (self.scratch / name).mkdir(exist_ok=True)
        env = probe and {"PYTHONPATH": str(self.scratch), "PEAKS": str(self.scratch / probe)}
        arguments = (*arguments, "--configfile", ROOT / "config" / settings)
        return timed(
            self.scratch / name / "results", *arguments, config=[*self.data, *config], env=env
        )

    def workbooks(self, name, scenarios):
        return [
            self.scratch / name / "results" / scenario / "tables.xlsx" for scenario in scenarios
        ]

    def from_nothing(self):
        """Seconds for one scenario, for its hollow copy and for nine variants; and its jobs."""
        for name in ("one", "hollow", "nine"):
            shutil.rmtree(self.scratch / name, ignore_errors=True)
        target = self.workbooks("one", ["medium"])
        one = self.run("one", "japan2020.yaml", *target)
        settings = ("--configfile", ROOT / "config/japan2020.yaml")
        graph = snakemake(
            self.scratch / "one/results", *target, *settings, "--dag", "dot", config=self.data
        )
        jobs = hollow_copy(graph.stdout, self.scratch / "hollow")
        hollow = timed(self.scratch / "hollow/results", root=self.scratch / "hollow")
        levels = ("medium", "high", "low")
        names = ["medium", *[f"{births}_{deaths}" for births in levels for deaths in levels][1:]]
        nine = self.run("nine", "variants.yaml", *self.workbooks("nine", names))
        return one, hollow, nine, jobs

    def with_and_without_ranges(self):
        """Seconds from nothing to the workbook of one scenario."""
        for is_on in (True, False):
            shutil.rmtree(self.scratch / "ranges", ignore_errors=True)
            target = self.workbooks("ranges", ["medium"])
            yield self.run("ranges", "japan2020.yaml", *target, config=[f"intervals={is_on}"])

    def ranges(self):
        drawn, plain = map(
            mean, zip(*([*self.with_and_without_ranges()] for _ in range(3)), strict=True)
        )
        return "1,000 trajectories / none", drawn / plain, 2, f"{drawn:.1f} s / {plain:.1f} s"

    def measure(self):
        one, hollow, nine, jobs = map(
            mean, zip(*(self.from_nothing() for _ in range(3)), strict=True)
        )
        yield (
            f"Real run to its workbook / {jobs} jobs that import pandas",
            one / hollow,
            2,
            f"{one:.1f} s / {hollow:.1f} s",
        )
        yield "Nine variants / one", nine / one, 3, f"{nine:.1f} s / {one:.1f} s"
        yield self.ranges()

        self.run("one", "japan2020.yaml")
        (bare := self.scratch / "bare").mkdir()
        (bare / "Snakefile").write_text(
            "rule one:\n    output: touch('one.txt')\n", encoding="utf-8"
        )
        pairs = [
            (self.run("one", "japan2020.yaml"), timed(bare / "results", root=bare))
            for _ in range(21)
        ][1:]
        idle, floor = map(min, zip(*pairs, strict=True))
        yield (
            "Nothing to do / one rule with nothing to do",
            idle / floor,
            1.3,
            f"{idle:.2f} s / {floor:.2f} s",
        )

        for what, limit, files in (
            ("prefectures", 500, ["migration_models.yaml", "japan2020.yaml", "backtest.yaml"]),
            ("municipalities", 2000, ["municipalities.yaml"]),
        ):
            for settings_file in files:
                self.run(what, settings_file, probe=f"{what}.txt")
            lines = (self.scratch / f"{what}.txt").read_text(encoding="utf-8").splitlines()
            peak, script = max(
                (int(kilobytes), script) for script, kilobytes in map(str.split, lines)
            )
            yield f"Peak memory of any job, {what} (MB)", peak * 1024 / 1e6, limit, script

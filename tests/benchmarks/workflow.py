"""Whole runs against the last release and against each other, and each job's peak memory."""

import compileall
import os
import shutil
import subprocess
import sys
import time
from statistics import mean

from support import ROOT, snakemake, write_settings

RELEASE = "d0c1c27"
TURNS = 3
UNFORKED = {"SUIKEI_PRELOAD": "0"}
SUIKEI = [sys.executable, "-c", "import sys; from suikei.cli import main; sys.exit(main())"]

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


def timed(*arguments, env=None, **options):
    start = time.perf_counter()
    snakemake(*arguments, env=env or {}, **options)
    return time.perf_counter() - start


def row(name, seconds, against, target):
    return name, seconds / against, target, f"{seconds:.2f} s / {against:.2f} s"


class Runs:
    def __init__(self, scratch, data_dir):
        self.scratch, self.data_dir, self.data = scratch, data_dir, [f"data_dir={data_dir}"]
        (scratch / "sitecustomize.py").write_text(_MEMORY_PROBE, encoding="utf-8")
        self.release, archive = scratch / RELEASE, scratch / "release.tar"
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, self.release)
        for root in (self.release, ROOT):  # as an installation does
            compileall.compile_dir(root / "scripts/suikei", quiet=1)

    def run(self, name, settings, *arguments, probe=None, config=(), root=ROOT, env=None):
        (self.scratch / name).mkdir(exist_ok=True)
        if probe:
            env = {"PYTHONPATH": str(self.scratch), "PEAKS": str(self.scratch / probe)}
        arguments = (*arguments, "--configfile", root / "config" / settings)
        results = self.scratch / name / "results"
        return timed(results, *arguments, config=[*self.data, *config], env=env, root=root)

    def from_nothing(self, settings, scenarios=("medium",), intervals=False, **options):
        """Seconds to those scenarios' workbooks."""
        shutil.rmtree(self.scratch / "fresh", ignore_errors=True)
        books = [self.scratch / "fresh/results" / name / "tables.xlsx" for name in scenarios]
        return self.run("fresh", settings, *books, config=[f"intervals={intervals}"], **options)

    def whole_runs(self):
        levels = ("medium", "high", "low")
        names = ["medium", *[f"{births}_{deaths}" for births in levels for deaths in levels][1:]]
        turns = [
            (
                self.from_nothing("japan2020.yaml"),
                self.from_nothing("japan2020.yaml", root=self.release),
                self.from_nothing("japan2020.yaml", env=UNFORKED),
                self.from_nothing("japan2020.yaml", env=UNFORKED, root=self.release),
                self.from_nothing("japan2020.yaml", intervals=True),
                self.from_nothing("variants.yaml", names),
            )
            for _ in range(TURNS)
        ]
        one, release, unforked, release_unforked, drawn, nine = map(mean, zip(*turns, strict=True))
        yield row(f"Real run to its workbook / {RELEASE}", one, release, 1)
        yield row("The same, both without preloading", unforked, release_unforked, 0.75)
        yield row("1,000 trajectories / none", drawn, one, 2)
        yield row("Nine variants / one", nine, one, 3)

    def changed_vision(self):
        """A town's and its prefecture's, after a change of the town's target."""
        books = [self.scratch / f"vision/results/visions/{code}.xlsx" for code in ("05", "05201")]

        def run(per_year):
            added = {"years": [2027, 2040], "ages": [20, 34], "per_year": per_year}
            settings = {"extends": "municipalities2025.yaml", "visions": ["秋田県", "秋田市"]}
            settings["scenarios"] = {"mine": {"local": {"秋田市": {"added_migrants": [added]}}}}
            return self.run("vision", write_settings(self.scratch / "own.yaml", settings), *books)

        run(100)
        turns = [(run(200 + turn), run(200 + turn)) for turn in range(TURNS)]
        return row("A changed vision / nothing to do", *map(mean, zip(*turns, strict=True)), 4)

    def command(self, folder, *words):
        """Seconds that `suikei` takes in that folder."""
        start, environment = time.perf_counter(), os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
        subprocess.run(
            [*SUIKEI, *map(str, words)],
            cwd=folder,
            env=environment,
            capture_output=True,
            check=True,
        )
        return time.perf_counter() - start

    def check_and_run(self):
        """Each from nothing, on the sample and in a working folder of the publishers' files."""
        folders = {"the sample": self.scratch / "sample", "real downloads": self.scratch / "office"}
        folders["the sample"].mkdir()
        self.command(self.scratch, "init", "office", "--data", self.data_dir / "published")
        for name, folder in folders.items():

            def from_nothing(*commands, folder=folder):
                for made in ("results", ".snakemake"):
                    shutil.rmtree(folder / made, ignore_errors=True)
                return sum(self.command(folder, command) for command in commands)

            turns = [(from_nothing("check", "run"), from_nothing("run")) for _ in range(TURNS)]
            yield row(f"Check and run / run, on {name}", *map(mean, zip(*turns, strict=True)), 1.5)

    def first_vision(self):
        """From nothing, in the working folder that `check_and_run` made."""
        folder = self.scratch / "office"

        def from_nothing(*words):
            for made in ("results", ".snakemake"):
                shutil.rmtree(folder / made, ignore_errors=True)
            return self.command(folder, *words)

        turns = [
            (from_nothing("vision", "高松市"), from_nothing("run", "--config", "visions=[高松市]"))
            for _ in range(TURNS)
        ]
        times = map(mean, zip(*turns, strict=True))
        return row("A first `suikei vision` / a whole run with that vision", *times, 0.6)

    def ward(self):
        """Each from nothing. Totsuka has the largest files of the wards."""
        registers = self.data_dir.parent / "registers/yokohama/totsuka"
        dates = "--date-in-name", "YYMM", "--day", "last"
        self.command(self.scratch, "init", "ward", "--data", registers, *dates)

        def from_nothing(folder):
            for made in ("results", ".snakemake"):
                shutil.rmtree(folder / made, ignore_errors=True)
            folder.mkdir(exist_ok=True)
            return self.command(folder, "run")

        turns = [
            (from_nothing(self.scratch / "ward"), from_nothing(self.scratch / "sample"))
            for _ in range(TURNS)
        ]
        return row(
            "A ward's districts / the national sample", *map(mean, zip(*turns, strict=True)), 1
        )

    def measure(self):
        yield from self.whole_runs()
        yield from self.check_and_run()
        yield self.first_vision()
        yield self.changed_vision()
        yield self.ward()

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
        yield row("Nothing to do / one rule with nothing to do", idle, floor, 1.3)

        yield from self.peaks()

    def peaks(self):
        for name in ("migration_models", "japan2020", "backtest", "municipalities2025"):
            self.run(f"peak-{name}", f"{name}.yaml", probe=f"{name}.txt")
            lines = (self.scratch / f"{name}.txt").read_text(encoding="utf-8").splitlines()
            by_limit = {}
            for script, kilobytes in map(str.split, lines):
                is_large = name.startswith("municipal") or script in ("intervals.py", "backtest.py")
                by_limit.setdefault(2000 if is_large else 500, []).append((int(kilobytes), script))
            for limit, jobs in by_limit.items():
                peak, script = max(jobs)
                yield f"Peak memory of a job of {name} (MB)", peak * 1024 / 1e6, limit, script

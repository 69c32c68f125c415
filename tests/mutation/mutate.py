"""Try the tests on a seeded sample of mutants. Prints each survivor and the share caught."""

import argparse
import importlib
import json
import os
import random
import sys
from pathlib import Path

from mutants import mutants_of
from trial import forked, is_caught, survey

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["methods", "assumptions", "projection", "runs", "checks", "analysis", "evaluation"]
SURVEY, SURVIVORS = Path("build/mutation/survey.json"), Path("build/mutation/survivors.json")
# Imported once, before the forks. The package itself is imported anew for each mutant.
LIBRARIES = ["pandas", "pyarrow.parquet", "scipy.optimize", "openpyxl", "pydantic.main", "yaml"]


def draw(args):
    paths = [
        path.as_posix()
        for folder in FOLDERS
        for path in sorted(Path("scripts/suikei", folder).rglob("*.py"))
        if any(part in path.as_posix() for part in args.only)
    ]
    if args.survivors:
        if not SURVIVORS.exists():
            sys.exit(f"There is no {SURVIVORS}. Run without --survivors first.")
        keys = set(json.loads(SURVIVORS.read_text("utf-8")))
        paths = [path for path in paths if any(key.startswith(path) for key in keys)]
    mutants = [one for path in paths for one in mutants_of(path, Path(path).read_text("utf-8"))]
    if args.survivors:
        sample = [mutant for mutant in mutants if mutant.key in keys]
        print(f"{len(sample)} mutants match the last run's {len(keys)} survivors.")
        return sample
    sample = random.Random(args.seed).sample(mutants, min(args.size, len(mutants)))
    print(f"{len(sample)} of {len(mutants)} mutants, drawn with seed {args.seed}.")
    return sample


def surviving(sample, jobs, seconds, lines):
    waiting, running = sample[::-1], {}
    while waiting or running:
        while waiting and len(running) < jobs:
            mutant = waiting.pop()
            running[forked(is_caught, mutant, seconds, lines)] = mutant
        pid, status = os.wait()
        mutant = running.pop(pid)
        if os.waitstatus_to_exitcode(status) == os.EX_SOFTWARE:
            sys.exit(f"Could not try {mutant.diff}")
        if status == 0:
            yield mutant


def main(args):
    os.chdir(ROOT)
    os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    if not (sample := draw(args)):
        sys.exit("There is no mutant to try.")
    for library in LIBRARIES:
        importlib.import_module(library)
    SURVEY.parent.mkdir(parents=True, exist_ok=True)
    tests = args.tests or [str(path) for name in FOLDERS if (path := Path("tests", name)).exists()]
    if os.waitpid(forked(survey, tests, sorted({one.path for one in sample}), SURVEY), 0)[1]:
        sys.exit("The tests fail without any mutant. Mend them first.")
    survivors = []
    for mutant in surviving(sample, args.jobs, **json.loads(SURVEY.read_text("utf-8"))):
        print(f"\nSurvived: {mutant.diff}", flush=True)
        survivors.append(mutant.key)
    SURVIVORS.write_text(json.dumps(survivors), encoding="utf-8")
    caught = len(sample) - len(survivors)
    print(f"\nCaught {caught} of {len(sample)} ({caught / len(sample):.1%}).")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--size", type=int, default=200, help="how many mutants to draw")
    parser.add_argument(
        "--only",
        nargs="+",
        default=[""],
        metavar="TEXT",
        help="files whose path holds any of these",
    )
    parser.add_argument("--tests", nargs="+", metavar="PATH", help="run just these tests")
    parser.add_argument("--survivors", action="store_true", help="try the last survivors again")
    parser.add_argument("--jobs", type=int, default=1, help="mutants to try at once")
    main(parser.parse_args())

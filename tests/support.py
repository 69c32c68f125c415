"""Paths and helpers that tests share."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import forked

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
JAPAN = DATA / "japan"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


def run_script(name, *arguments):
    command = [sys.executable, ROOT / "scripts" / f"{name}.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def snakemake(results, *arguments, config=(), root=ROOT, cwd=None, check=True, env=None):
    """Run the workflow from a scratch folder, with its results in `results`.

    With an `env`, even an empty one, it starts a Python of its own, as a user's command does.
    """
    words = [*map(str, arguments), "--cores", "2", "--snakefile", str(root / "Snakefile")]
    words += ["--config", f"results_dir={results}", *config]
    cwd = cwd or Path(results).parent
    if env is None and forked.IS_POSSIBLE:
        done = forked.snakemake(words, cwd)
    else:
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *words],
            cwd=cwd,
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    assert not check or done.returncode == 0, done.stdout[-4000:]
    return done


def copy_of_the_code(folder):
    for name in ("rules", "scripts", "resources", "config"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def step_of(rule):
    """`ingest_with_census` runs the step `ingest`."""
    return rule.partition("_with_")[0]


def rules_run(done):
    """The steps of the rules that a run, or a dry run, lists."""
    rules = re.findall(r"^(?:local)?rule (\w+):", done.stdout, re.MULTILINE)
    return sorted(set(map(step_of, rules)) - {"all"})


def write_settings(path, settings):
    path.write_text(yaml.safe_dump(settings, allow_unicode=True), encoding="utf-8")
    return path

# What all rules share.
#
# Each job is one function of the wildcards, which returns a `Job`: files by flag, and other
# arguments. `files_of` and `command_of` give Snakemake both halves, so a script cannot be handed a
# file or a setting that Snakemake does not watch.

import re
import shutil
import sys
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.settings.types import DeploymentMethod

from suikei.errors import InputError
from suikei.workflow.code import code_of, path_of
from suikei.workflow.plan import Job, Plan

try:
    PLAN = Plan(config, [*(Path(file).parent for file in workflow.configfiles), Path()])
except InputError as error:
    sys.exit(f"ERROR: {error}")

RESULTS = PLAN.results
SCENARIO = RESULTS / "{scenario}"
LOGS = RESULTS / "logs"
# By one name, however Snakemake was started: a change of the command would re-run every job.
PYTHON = shutil.which("python", path=Path(sys.executable).parent) or sys.executable
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    PYTHON = "python"

# Bad input stops a run before anything is projected. Jobs that read input go first and hold one
# part of this gate each, and the national projection needs all of it. A dependency would re-run
# the nation for input that it does not use; an `ancient` one hides later jobs' changes.
GATE = 1000
workflow.register_resource("gate", GATE)

# In a run of municipalities the usual names are theirs, and their prefectures' take these.
UNADJUSTED, POPULATION, COMPONENTS = (
    ("prefectures_unadjusted.parquet", "prefectures.parquet", "prefecture_components.parquet")
    if PLAN.is_municipal
    else ("unadjusted.parquet", "population.parquet", "components.parquet")
)


wildcard_constraints:
    scenario="|".join(map(re.escape, PLAN.scenarios)),
    key=r"[a-z_]*-[0-9a-f]*",


def files_of(job):
    return lambda wildcards: job(wildcards).inputs()


def command_of(script, job):
    return lambda wildcards: [PYTHON, path_of(script), *job(wildcards).arguments()]


def shared(kind):
    """The job function of work that scenarios share."""
    return lambda wildcards: PLAN.shared[kind, wildcards.key]


def own(*scenarios, **names):
    """Files in the scenarios' folders, by flag."""
    return {
        f"--{flag}".replace("_", "-"): [PLAN.path(scenario, name) for scenario in scenarios]
        for flag, name in names.items()
    }


def default_targets():
    for_each = {
        "tables": ["tables.xlsx", "tables.csv", *["municipalities"] * PLAN.is_municipal],
        "assumptions": ["assumptions.xlsx"],
    }
    once = {
        "comparison": "comparison.xlsx",
        "report": "report.html",
        "analysis": "analysis/analysis.xlsx",
        "backtest": "backtest/backtest.xlsx",
    }
    outputs = PLAN.settings.outputs
    files = [file for output in outputs for file in for_each.get(output, [])]
    targets = [PLAN.path(once[output]) for output in outputs if output in once]
    if "analysis" in outputs:
        targets.append(PLAN.path("analysis/summary.csv"))
    if "backtest" in outputs:
        targets.append(PLAN.path("backtest/errors.csv"))
    if files or "report" in outputs or "comparison" in outputs:
        for name in PLAN.scenarios:
            targets += [*stages(name), *(PLAN.path(name, file) for file in files)]
    return list(dict.fromkeys(targets))


def stages(name):
    """Snakemake does not miss a file that a failed job took with it, unless it is a target."""
    files = ["record.json", "national.parquet", UNADJUSTED, POPULATION, COMPONENTS, "checks.json"]
    files += ["population.parquet", "components.parquet"]
    earlier = PLAN.prepared(name)
    if PLAN.scenarios[name].intervals:
        earlier.append(PLAN.past_errors(name))
        files.append("intervals.parquet")
    return [*earlier, *(PLAN.path(name, file) for file in files)]


onstart:
    # The system frees this lock when the run ends in any way, which Snakemake's own does not.
    global LOCK
    LOCK = FileLock(RESULTS / "logs" / "run.lock")
    try:
        LOCK.acquire(timeout=0)
    except Timeout:
        sys.exit(
            f"ERROR: another run is writing to {RESULTS}. Wait for it, or change results_dir."
        )
    except OSError as error:
        sys.exit(f"ERROR: {RESULTS} cannot be written ({error.strerror}). Change results_dir.")

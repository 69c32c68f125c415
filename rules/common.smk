# What all rules share.

import re
import shutil
import sys
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.logging import logger
from snakemake.settings.types import DeploymentMethod

from suikei import language
from suikei.errors import InputError
from suikei.language import _, term
from suikei.settings.parse import workflow_folder
from suikei.workflow import journal, preload
from suikei.workflow.command_line import of_snakemake
from suikei.workflow.jobs import RUN_SCRIPT, complete_rules, take_prefix
from suikei.workflow.plan import Plan

journal.follow(workflow, logger)
try:
    PLAN = Plan(of_snakemake(config, workflow, sys.argv), [], take_prefix(workflow))
except InputError as error:
    journal.stop(str(error))
# Jobs take it from the environment, so that a change of language re-runs only what publishes.
language.use(PLAN.settings.language)

RESULTS = PLAN.results
SCENARIO = RESULTS / "{scenario}"
RESOURCES = workflow_folder() / "resources"
# By one name, however Snakemake was started: a change of the command would re-run every job.
PYTHON = shutil.which("python", path=Path(sys.executable).parent) or sys.executable
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    PYTHON = "python"

# Bad input stops a run before anything is projected. Jobs that read input go first and hold one
# part of this gate each, and the national projection needs all of it. A dependency would re-run
# the nation for input that it does not use; an `ancient` one hides later jobs' changes.
GATE = 1000
workflow.register_resource("gate", GATE)
SMALL = {"mem_mb": 500, "runtime": 10}
READS_INPUT = SMALL | {"gate": 1}

# In a run of municipalities the usual names are theirs. Their prefectures' take these, and
# prefectures.parquet holds the same in the towns' five-year steps.
UNADJUSTED, POPULATION, COMPONENTS = (
    (
        "prefectures_unadjusted.parquet",
        "prefectures_in_full.parquet",
        "prefecture_components_in_full.parquet",
    )
    if PLAN.is_municipal
    else ("unadjusted.parquet", "population.parquet", "components.parquet")
)
VISIONS = [
    PLAN.path("visions", f"{code}.{kind}")
    for code in PLAN.settings.visions
    for kind in ("xlsx", "csv")
]

journal.tell(
    "plan", results=str(RESULTS.absolute()), scenarios=list(PLAN.scenarios), population=POPULATION
)


wildcard_constraints:
    scenario="|".join(map(re.escape, PLAN.scenarios)),
    key=r"[a-z_]*-[0-9a-f]*",


def is_municipal(settings):
    return PLAN.is_municipal


def has_towns(settings):
    return PLAN.has_towns


def has_town_visions(settings):
    return any(len(code) > 2 for code in settings.visions)


def draws_trajectories(settings):
    return settings.ranges.method == "trajectories"


def is_updated(settings):
    """Whether any series could show the population since the census."""
    series = {"estimates", "register_ages"} & set(settings.inputs)
    return series and settings.observed.population and not settings.migration.closed


def is_like_medium(name):
    """A scenario whose lines were lost, or indented into another's."""
    own, medium = (PLAN.scenarios[each] for each in (name, "medium"))
    alike = {"intervals": medium.intervals, "accept": medium.accept}
    return name != "medium" and own.model_copy(update=alike) == medium


def shown(path, caption, category):
    """An output that `snakemake --report` gathers."""
    scenario = "{scenario}" if path.parent == SCENARIO else None
    caption, labels = f"captions/{caption}.rst", {"file": path.name}
    return report(path, caption=caption, category=category, subcategory=scenario, labels=labels)


def workbooks():
    """Those that the settings ask for."""
    for_each = {
        "tables": ["tables.xlsx", *["municipalities"] * PLAN.is_municipal],
        "assumptions": ["assumptions.xlsx"],
    }
    once = {
        "comparison": "comparison.xlsx",
        "analysis": "analysis/analysis.xlsx",
        "backtest": "backtest/backtest.xlsx",
    }
    outputs = PLAN.settings.outputs
    files = [file for output in outputs for file in for_each.get(output, [])]
    return [
        *(PLAN.path(name, file) for name in PLAN.scenarios for file in files),
        *(PLAN.path(once[output]) for output in outputs if output in once),
        *(path for path in VISIONS if path.endswith(".xlsx")),
    ]


def default_targets(wildcards):
    outputs = PLAN.settings.outputs
    targets = workbooks() + VISIONS
    if "report" in outputs:
        targets.append(PLAN.path("report.html"))
    if "tables" in outputs:
        targets += [PLAN.path(name, "tables.csv") for name in PLAN.scenarios]
    if "analysis" in outputs:
        targets.append(PLAN.path("analysis/summary.csv"))
    if "backtest" in outputs:
        targets.append(PLAN.path("backtest/errors.csv"))
    if {"tables", "assumptions", "report", "comparison"} & set(outputs):
        targets += [path for name in PLAN.scenarios for path in stages(name)]
    return list(dict.fromkeys(targets))


def stages(name):
    """Snakemake does not miss a file that a failed job took with it, unless it is a target."""
    files = ["record.json", "national.parquet", UNADJUSTED, POPULATION, COMPONENTS, "checks.json"]
    files += ["population.parquet", "components.parquet"]
    steps, case = ["record", "export_assumptions"], PLAN.case({"scenario": name})
    if PLAN.scenarios[name].intervals:
        steps.append("intervals")
        files.append("intervals.parquet")
    shared = [path for step in steps for path in PLAN.shared_behind(step, case)]
    return [*shared, *(PLAN.path(name, file) for file in files)]


def results_and_assumptions(name):
    """A scenario's checked population, its record, and the stored files that the record names."""
    own = [PLAN.path(name, file) for file in (POPULATION, "checks.json", "record.json")]
    return own + PLAN.shared_behind("record", PLAN.case({"scenario": name}))


onstart:
    preload.start(workflow)
    # The system frees this lock when the run ends in any way, which Snakemake's own does not.
    global LOCK
    LOCK = FileLock(RESULTS / "logs" / "run.lock")
    try:
        LOCK.acquire(timeout=0)
    except Timeout:
        journal.stop(
            _(
                "Another run is writing to {folder}. Wait for it, or change results_dir.",
                folder=RESULTS,
            )
        )
    except OSError as error:
        journal.stop(
            _(
                "{folder} cannot be written ({reason}). Change results_dir.",
                folder=RESULTS,
                reason=term(error.strerror),
            )
        )

# What all rules share: the plan of the run, and the functions that hand a script its arguments.

import json
import os
import re
import shutil
import sys
import threading
import time
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.logging import logger

from suikei import language
from suikei.errors import InputError
from suikei.language import _, listed, localised, term
from suikei.settings.parse import workflow_folder
from suikei.steps import (
    HOUSEHOLD_FIGURES,
    STEPS,
    draws_trajectories,
    has_town_visions,
    has_towns,
    is_updated,
    read_together,
)
from suikei.tables.files import require_closed
from suikei.workflow import arguments, batches, journal, out_of_date, overlooked, preload, sources
from suikei.workflow.code import code_of
from suikei.workflow.command_line import of_snakemake
from suikei.workflow.plan import AREAS_VARIABLE, TRIAL_VARIABLE, Plan
from suikei.workflow.working_folder import date_back, require_usable

if workflow.is_main_process:
    journal.follow(logger)
try:
    AREAS = json.loads(os.environ.get(AREAS_VARIABLE) or "[]")
    PLAN = Plan(of_snakemake(config, workflow, sys.argv), AREAS)
except InputError as error:
    journal.stop(error.text)
SETTINGS = PLAN.settings
# Jobs take it from the environment, so that a change of language re-runs only what publishes.
language.use(SETTINGS.language)
if workflow.is_main_process:
    journal.warn(PLAN.warnings + overlooked.warnings(PLAN))

# `suikei check` keeps the work that scenarios share, and has the rest written to a scratch folder.
SHARED = PLAN.results
RESULTS = Path(os.environ.get(TRIAL_VARIABLE) or SHARED)
IS_TRIAL = RESULTS != SHARED
SCENARIO, MEDIUM, LOGS = RESULTS / "{scenario}", RESULTS / "medium", RESULTS / "logs"
SCRIPTS, RESOURCES = workflow_folder() / "scripts", workflow_folder() / "resources"

# Snakemake's own Python, unless a rule's conda environment puts another in front of it.
PYTHON = "python" if shutil.which("python", path=Path(sys.executable).parent) else "python3"
if Path(shutil.which(PYTHON) or "").parent != Path(sys.executable).parent:
    os.environ.update(PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))
preload.forget()
# Every parameter of a rule is one word of its command.
RUN_SCRIPT = PYTHON + preload.launcher() + " {input.script:q} {params:q} --log {log:q}"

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
    if SETTINGS.is_municipal
    else ("unadjusted.parquet", "population.parquet", "components.parquet")
)

MADE = set()  # the outputs of this run's jobs, whether or not they have to run
journal.tell(
    "plan",
    results=str(RESULTS.absolute()),
    scenarios=list(PLAN.scenarios),
    of_towns=[name for name in PLAN.scenarios if name not in PLAN.of_prefectures],
    same_as_medium=PLAN.same_as_medium,
    of_other_areas=PLAN.of_other_areas,
    population=POPULATION,
    asked=PLAN.asked,
    tfr=SETTINGS.vision.tfr,
    medium=PLAN.values["medium"],
)


wildcard_constraints:
    scenario="|".join(map(re.escape, PLAN.scenarios)),
    digest=r"[a-z_]*-[0-9a-f]*",


def scenario_of(wildcards):
    """The settings that a job works with."""
    return PLAN.scenarios[PLAN.case(wildcards).scenario]


def inputs_for(step):
    """An input function for the tables and builds that suikei/steps.py declares for a step."""
    return lambda wildcards: PLAN.inputs(declared(step), PLAN.case(wildcards))


def built(step):
    """An input function for the file that a shared step writes for the job's scenario."""
    return lambda wildcards: PLAN.built(declared(step), PLAN.case(wildcards))


def settings_for(step, watch=lambda wildcards: [], **more):
    """A parameter with the settings that suikei/steps.py declares for a step, and any `more`.

    Snakemake re-runs the job when it changes, so it also changes with the script, the modules that
    this imports, and the contents of the files that `watch` gives, whose dates tell little.
    """

    def parameter(wildcards):
        values = PLAN.setting_values(declared(step), PLAN.case(wildcards)) | more
        words = ["--settings", json.dumps(values, sort_keys=True)] if values else []
        contents = [PLAN.fingerprint(Path(path)) for path in watch(wildcards)]
        return in_file(words, watched=[code_of(step), *contents])

    return parameter


def named_files(wildcards, input, output):
    """A parameter with each named input and output as the flag of that name.

    The first output is `--output`; or their folder is, if several have no names. A job only waits
    for an input without a name.
    """
    inputs, outputs = dict(input.items()), list(output.items())
    inputs.pop("script", None)
    first = Path(output[0]).parent.as_posix() if len(output) > 1 and not outputs else output[0]
    MADE.update(paths := [Path(path).absolute() for path in output])
    journal.tell("files", paths=[*map(str, paths)])
    return in_file(arguments.flags(inputs | {"output": first} | dict(outputs[1:])))


def in_file(words, watched=None):
    return arguments.in_file(words, watched, workflow.dryrun)


def declared(step):
    if step not in STEPS:
        journal.stop(_("The step {step} is not in suikei/steps.py. Declare it there.", step=step))
    return step


def ours(paths):
    """Without the user's inputs, which may lie among our files. Any that we ship stays ours."""
    by_scenario = [] if PLAN.is_sample else PLAN.sources.values()
    named = [path for by_role in by_scenario for files in by_role.values() for path in files]
    theirs = {path.resolve() for path in [*named, *PLAN.analysis_rates]}
    read = {Path(path) for job in workflow.dag.jobs for path in job.input}
    shipped = {path for path in read if path.parent == RESOURCES}
    return [path for path in paths if path in shipped or path.resolve() not in theirs]


def stop_timers():
    """Snakemake's limit on jobs per second leaves one running, which Python would wait for."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


onerror:
    stop_timers()


onstart:
    preload.start()
    # The system frees this lock when the run ends in any way, which Snakemake's own does not.
    global LOCK
    LOCK = FileLock(SHARED / "logs/run.lock")
    try:
        LOCK.acquire(timeout=0)
    except Timeout:
        journal.stop(
            _(
                "Another run is writing to {folder}. Wait for it, or change results_dir.",
                folder=SHARED,
            )
        )
    except OSError as error:
        journal.stop(
            _(
                "{folder} cannot be written ({reason}). Change results_dir.",
                folder=SHARED,
                reason=term(error.strerror),
            )
        )
    # Snakemake removes a job's old outputs as it starts, and would stop halfway through them.
    OUTDATED = [str(path) for job in workflow.dag.needrun_jobs() for path in job.output]
    try:
        require_usable(Path.cwd(), OUTDATED)
        require_closed(map(Path, OUTDATED))
        date_back(ours([*SCRIPTS.glob("*.py"), *RESOURCES.iterdir()]))
        date_back(ours(MADE | out_of_date.earlier_files(SHARED.absolute(), PLAN.scenarios)))
    except InputError as error:
        journal.stop(error.text)

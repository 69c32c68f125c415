"""A run's own jobs, one after another in this process, with nothing published and nothing kept.

The rules alone say what each job reads, so a rehearsal meets the faults that the run would.
"""

import io
import json
import logging
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from snakemake.api import SnakemakeApi
from snakemake.settings.enums import Quietness
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings
from tqdm import tqdm

from suikei.errors import InputError
from suikei.language import _, localised
from suikei.publish.figures import published_years
from suikei.settings.parse import workflow_folder
from suikei.settings.schema import Settings
from suikei.tables.files import read_json, write_json
from suikei.tables.tidy import labels, read_marks, read_table, write_table
from suikei.workflow import script
from suikei.workflow.code import path_of
from suikei.workflow.plan import Case

# These only write out what other jobs have computed and checked.
_WRITERS = ("record", "compare", "report", "export")
_FEWEST_TRAJECTORIES = 100

# By scenario and input; None for one that cannot be read.
Tables = Mapping[tuple[str, str], pd.DataFrame | None]


@dataclass
class Outcome:
    """Each text, with the scenarios that it was said of."""

    faults: dict[str, list[str]] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    fallbacks: dict[str, list[str]] = field(default_factory=dict)
    is_whole: bool = True  # no job was left out because one before it failed


def rehearse(settings: Settings, tables: Tables) -> Outcome:
    """Inputs that are not among `tables` are read by their own jobs."""
    outcome = Outcome()
    with TemporaryDirectory(prefix="suikei-") as scratch:
        results = Path(scratch, "results").as_posix()

        def say(texts: dict[str, list[str]], text: str, scenario: str) -> None:
            text = localised(text).replace(results, settings.results_dir)
            texts[text] = list(dict.fromkeys([*texts.get(text, []), scenario]))

        with _planned(settings, tables, Path(scratch)) as (plan, jobs):
            failed: set[Any] = set()
            for job in tqdm(jobs, localised(_("Checking")), leave=False, disable=None):
                case = plan.case(job.wildcards)
                is_unread = tables.get((case.scenario, case.role), ()) is None
                if is_unread or not failed.isdisjoint(jobs[job]):
                    failed.add(job)
                    outcome.is_whole = False
                    continue
                own, scenario = plan.scenarios[case.scenario], _served(case, plan.scenarios)
                try:
                    with _listening() as logged:
                        _do(job, own, tables.get((case.scenario, case.role)))
                except Exception as error:
                    failed.add(job)
                    say(outcome.faults, _fault(job.rule.name, error), scenario)
                    continue
                marks = _marks(job)
                for warning in marks.get("warnings", []):
                    if warning["name"] not in own.accept:
                        text = f"{warning['message']} [{warning['name']}]"
                        say(outcome.warnings, text, scenario)
                for text in [] if "warnings" in marks else logged:
                    say(outcome.warnings, text, scenario)
                for text in marks.get("fallbacks", []):
                    say(outcome.fallbacks, text, scenario)
    return outcome


def _served(case: Case, scenarios: Mapping[str, Settings]) -> str:
    """One scenario's build may be made for another, which ends in another year."""
    names = (case.scenario, *scenarios)
    return next(name for name in names if scenarios[name].end_year == case.end_year)


def _do(job: Any, settings: Settings, table: pd.DataFrame | None) -> None:
    name = job.rule.name
    if name == "ingest" and table is not None:
        write_table(table, Path(job.output[0]))
    elif not name.startswith(_WRITERS):
        script.call(path_of(name), read_json(Path(job.params.command[-1])))
    elif settings.publish.years and name in ("export", "export_municipalities", "report"):
        words = read_json(Path(job.params.command[-1]))
        population = read_table(Path(words[words.index("--population") + 1]))
        published_years(labels(population, "year"), settings.publish.years)


def _marks(job: Any) -> dict[str, Any]:
    """What a job has stored of its warnings and fallbacks."""
    path = Path(job.output[0])
    if not path.is_file() or path.suffix not in (".json", ".parquet"):
        return {}
    return read_json(path) if path.suffix == ".json" else read_marks(path)


def _fault(rule: str, error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return _("The step {rule} fails unexpectedly: {error!r}", rule=rule, error=error)


@contextmanager
def _planned(
    settings: Settings, tables: Tables, scratch: Path
) -> Iterator[tuple[Any, dict[Any, list[Any]]]]:
    """The plan; and the jobs in an order that works, each with those that it needs."""
    file = scratch / "settings.json"
    write_json(_for_rehearsal(settings, tables, scratch), file)
    # The Snakefile looks at the command line for Snakemake's options.
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        with SnakemakeApi(OutputSettings(quiet={Quietness.ALL})) as api:
            loaded = api.workflow(
                ResourceSettings(cores=1),
                ConfigSettings(configfiles=[file]),
                snakefile=workflow_folder() / "Snakefile",
            )
            loaded.dag(DAGSettings())
            workflow = loaded._workflow
            workflow._prepare_dag(forceall=True, ignore_incomplete=True, lock_warn_only=True)
            workflow._build_dag()
            needs = {
                job: list(workflow.dag.dependencies[job])
                for job in sorted(workflow.dag.jobs, key=lambda job: list(map(str, job.output)))
                if job.output
            }
            order = TopologicalSorter(needs).static_order()
            yield workflow.globals["PLAN"], {job: needs[job] for job in order}
    finally:
        sys.argv = arguments


def _for_rehearsal(settings: Settings, tables: Tables, scratch: Path) -> dict[str, Any]:
    """With few trajectories, and with an empty file for each input that cannot be read."""
    values = json.loads(settings.model_dump_json())
    values["results_dir"] = (scratch / "results").as_posix()
    (stand_in := scratch / "unread").touch()
    for scenario, role in (key for key in tables if tables[key] is None):
        own = (values["scenarios"].get(scenario) or {}).get("inputs") or {}
        (own if role in own else values["inputs"])[role] = str(stand_in)
    has_own_ranges = any("ranges" in (own or {}) for own in settings.scenarios.values())
    if settings.ranges.method == "trajectories" and not has_own_ranges:
        values["ranges"]["trajectories"] = _FEWEST_TRAJECTORIES
    return values


class _Listener(logging.Handler):
    def __init__(self, hear: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._hear = hear

    def emit(self, record: logging.LogRecord) -> None:
        self._hear(record.getMessage())


@contextmanager
def _listening() -> Iterator[list[str]]:
    """The warnings that are logged meanwhile. Nothing reaches the screen."""
    logged: list[str] = []
    listener = _Listener(logged.append)
    script.log.addHandler(listener)
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield logged
    finally:
        script.log.removeHandler(listener)

"""The workflow's jobs as Snakemake plans them, without the cost of a process for each."""

import logging
import os
import runpy
import shlex
import sys
from contextlib import contextmanager
from typing import NamedTuple
from unittest import mock

from snakemake.api import SnakemakeApi
from snakemake.logging import logger
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings

from suikei.workflow import arguments, script
from support import ROOT, step_of


class Job(NamedTuple):
    rule: str
    command: str
    words: list[str]  # the script's arguments, with those that travel in files


class _Jobs(logging.Handler):
    def __init__(self):
        super().__init__()
        self.records = []

    def emit(self, record):
        if getattr(record, "event", None) == "job_info":
            self.records.append(record)


@contextmanager
def loaded(config, configfiles=(), snakefile=ROOT / "Snakefile"):
    """The workflow, through Snakemake's API. It keeps its own records in the current folder."""
    with mock.patch.dict(os.environ), SnakemakeApi(OutputSettings(dryrun=True)) as api:
        yield api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config=config, configfiles=list(configfiles)),
            snakefile=snakefile,
        )


def dry_run(config, targets=(), configfiles=()):
    """Snakemake's log record of each job, in an order that works."""
    jobs, in_file = _Jobs(), arguments.in_file
    with (
        mock.patch.object(arguments, "in_file", lambda *given: in_file(*given[:2], False)),
        loaded(config, configfiles) as workflow,
    ):
        dag = workflow.dag(DAGSettings(targets=set(map(str, targets)), forceall=True))
        logger.addHandler(jobs)
        try:
            dag.execute_workflow(executor="dryrun")
        finally:
            logger.removeHandler(jobs)
    return [record for record in jobs.records if record.shellcmd]


def planned_jobs(config, targets=(), configfiles=()):
    jobs = []
    for record in dry_run(config, targets, configfiles):
        words = shlex.split(record.shellcmd)
        start = next(i for i, word in enumerate(words) if word.startswith("--arguments"))
        given = script.with_arguments_file(words[start:])
        jobs.append(Job(step_of(record.rule_name), record.shellcmd, given))
    return jobs


def parser_and_main(name):
    """What a script hands to `script.run`."""
    with mock.patch.object(script, "run") as run, mock.patch.object(sys, "argv", [name]):
        runpy.run_path(str(ROOT / "scripts" / f"{name}.py"), run_name="__main__")
    main, parser = run.call_args.args
    return parser, main


def call_script(name, *words):
    parser, main = parser_and_main(name)
    main(parser.parse_args(script.with_arguments_file(list(map(str, words)))))

"""The workflow's jobs as Snakemake plans them, without the cost of a process for each."""

import json
import os
import runpy
import sys
from contextlib import contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from unittest import mock

from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings

from suikei.workflow import script
from support import ROOT


@contextmanager
def loaded(config, targets=(), configfiles=()):
    """Snakemake's workflow object. It keeps its own records in the current folder."""
    with mock.patch.dict(os.environ), SnakemakeApi(OutputSettings()) as api:
        workflow = api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config=config, configfiles=list(configfiles)),
            snakefile=ROOT / "Snakefile",
        )
        workflow.dag(DAGSettings(targets=set(map(str, targets))))
        yield workflow._workflow


def planned_jobs(config, targets=(), configfiles=()):
    """(rule, command, the words in its file of arguments) for each job, in an order that works."""
    with loaded(config, targets, configfiles) as workflow:
        workflow._prepare_dag(forceall=True, ignore_incomplete=True, lock_warn_only=True)
        workflow._build_dag()
        order = TopologicalSorter(
            {job: workflow.dag.dependencies[job] for job in workflow.dag.jobs}
        )
        return [
            (job.rule.name, job.shellcmd, json.loads(Path(job.params.command[-1]).read_bytes()))
            for job in order.static_order()
            if job.shellcmd
        ]


def parser_and_main(name):
    """What a script hands to `script.run`."""
    with mock.patch.object(script, "run") as run, mock.patch.object(sys, "argv", [name]):
        runpy.run_path(str(ROOT / "scripts" / f"{name}.py"), run_name="__main__")
    main, parser = run.call_args.args
    return parser, main


def call_script(name, *words):
    parser, main = parser_and_main(name)
    main(parser.parse_args(script.with_arguments_file(list(map(str, words)))))

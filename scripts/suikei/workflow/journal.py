"""What Snakemake and its jobs tell `suikei run`: lines of JSON, added to a file that it names.

Under plain `snakemake` no file is named, and nothing is written.
"""

import atexit
import json
import logging
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from suikei.language import localised

VARIABLE = "SUIKEI_JOURNAL"


def tell(kind: str, **values: Any) -> None:
    if name := os.environ.get(VARIABLE):
        # One unbuffered write, so that jobs' lines do not mix. No job fails over its journal.
        with suppress(OSError), Path(name).open("ab", buffering=0) as file:
            file.write(json.dumps({"kind": kind, **values}).encode() + b"\n")


def stop(message: str) -> NoReturn:
    """End the Snakefile with an error."""
    tell("error", text=message)
    sys.exit(f"ERROR: {localised(message)}")


class OfScript(logging.Handler):
    """A script's warnings and errors. One line of code gives one sort of warning."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.ERROR:
            tell("error", text=record.getMessage())
        elif record.levelno >= logging.WARNING:
            tell("warning", text=record.getMessage(), sort=f"{record.pathname}:{record.lineno}")


class _OfSnakemake(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        if fields.get("event") == "progress":
            tell("progress", done=fields["done"], total=fields["total"])
        elif fields.get("event") == "job_error":
            tell("failed_job", rule=fields["rule_name"])
        elif record.levelno >= logging.ERROR:
            tell("snakemake_error", text=record.getMessage())


def follow(workflow: Any, logger: logging.Logger) -> None:
    """Tell Snakemake's progress and errors, and at last the files that the targets stand on."""

    def tell_files() -> None:
        if workflow.dag:
            files = [path for job in workflow.dag.jobs for path in job.output]
            tell("files", paths=sorted(str(folder / path) for path in files))

    if VARIABLE in os.environ and workflow.is_main_process:
        folder = Path.cwd()
        logger.addHandler(_OfSnakemake())
        atexit.register(tell_files)

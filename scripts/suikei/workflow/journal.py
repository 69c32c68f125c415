"""What Snakemake and its jobs tell the `suikei` command: lines of JSON, in a file that it names.

Under plain `snakemake` no file is named, and nothing is written.
"""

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


def warn(messages: list[str]) -> None:
    """The Snakefile's own warnings, which no job gives."""
    for text in map(localised, messages):
        tell("warning", text=text, sort=text, output="")
        print(f"WARNING: {text}", file=sys.stderr)


class OfScript(logging.Handler):
    """A script's warnings and errors. One line of code gives one sort of warning."""

    def __init__(self, output: Path) -> None:
        super().__init__(logging.WARNING)
        self._output = str(output)

    def emit(self, record: logging.LogRecord) -> None:
        kind = "error" if record.levelno >= logging.ERROR else "warning"
        sort = f"{record.pathname}:{record.lineno}"
        output = str(vars(record).get("output", self._output))  # of a job that has several
        tell(kind, text=record.getMessage(), sort=sort, output=output)


class _OfSnakemake(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        if fields.get("event") == "progress":
            tell("progress", done=fields["done"], total=fields["total"])
        elif fields.get("event") == "job_error":
            # Snakemake has removed the old log, and opening it is a script's first act.
            logs = [Path(log) for log in fields["log"]]
            tell(
                "failed_job",
                rule=fields["rule_name"],
                outputs=list(map(str, fields["output"])),
                has_started=not logs or any(map(Path.exists, logs)),
            )
        elif record.levelno >= logging.ERROR:
            tell("snakemake_error", text=record.getMessage())


def follow(logger: logging.Logger) -> None:
    """Tell Snakemake's progress and errors."""
    if VARIABLE in os.environ:
        logger.addHandler(_OfSnakemake())

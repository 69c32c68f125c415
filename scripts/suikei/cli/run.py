"""`suikei run`: run the workflow in this folder, and show only what a planner needs."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO

from suikei import language
from suikei.cli import failure, last_run, levers, run_options, summary, watching
from suikei.cli.folder import own_settings
from suikei.language import _, localised
from suikei.workflow import command_line
from suikei.workflow.working_folder import require_usable


def run(options: list[str]) -> int:
    """Snakemake, with this folder's settings below any that the options give."""
    given, options = command_line.split(options, own_settings())
    layers = given.layers()
    if layers:
        language.use(given.settings().get("language"))
    require_usable(Path.cwd())
    noted = ["--configfile", str(given.noted())] if layers else []
    # A later --cores wins; and as an option with one value ends the list, a target may follow.
    options = [*noted, *watching.USUAL_OPTIONS, *options]
    if run_options.ask_for_output(options):
        command = [*watching.SNAKEMAKE, *run_options.for_snakemake(options)]
        return subprocess.call(command, env=os.environ | {"PYTHONUTF8": "1"})
    is_verbose = run_options.are_verbose(options)
    status, watch, log = watching.snakemake(run_options.for_snakemake(options), is_verbose)
    return ended(status, watch, None if is_verbose else log, summary.of_success, given)


def ended(
    status: int,
    watch: watching.Watch,
    log: Path | None,
    of_success: Callable[[watching.Watch], list[str]],
    given: command_line.Given,
) -> int:
    """Say how a run ended, and give its status back."""
    if status == 0:
        lines = of_success(watch) + summary.of_earlier_runs(watch)
        for plan in watch.events["plan"][:1]:
            lines[1:1] = [f"WARNING: {text}" for text in last_run.forgotten(given, plan)]
        _show([levers.located(line, given) for line in lines], sys.stdout)
    elif status == watching.INTERRUPTED:
        _show([_("Stopped. The next `suikei run` goes on from here.")], sys.stderr)
    else:
        lines = failure.of_failure(watch, log)
        _show([levers.located(line, given) for line in lines], sys.stderr)
    return status


def _show(lines: list[str], stream: IO[str]) -> None:
    """A reader that has gone, as `head` does, changes nothing about how the run ended."""
    try:
        print(localised("\n".join(lines)), file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

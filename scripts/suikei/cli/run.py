"""`suikei run`: run the workflow in this folder, and show only what a planner needs."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from suikei import language
from suikei.cli import run_options, summary
from suikei.cli.folder import own_settings
from suikei.cli.watching import Watch
from suikei.errors import InputError
from suikei.language import _, localised
from suikei.settings import parse
from suikei.workflow import command_line, journal

LOGS = Path(".snakemake/log")
_INTERRUPTED = 130
_PATIENCE = 5  # seconds


def run(options: list[str]) -> int:
    """Snakemake, with this folder's settings below any that the options give."""
    given, options = command_line.split(options, own_settings())
    layers = given.layers()
    if layers:
        language.use(given.settings().get("language"))
    noted = ["--configfile", str(given.noted())] if layers else []
    snakefile = parse.workflow_folder() / "Snakefile"
    # A later --cores wins; and as an option with one value ends the list, a target may follow.
    command = [sys.executable, "-m", "snakemake", *noted, "--cores", "all"]
    command += ["--snakefile", str(snakefile), *run_options.for_snakemake(options)]
    environment = os.environ | {"PYTHONUTF8": "1"}
    if run_options.ask_for_output(options):
        return subprocess.call(command, env=environment)
    return _watched(command, environment, run_options.are_verbose(options))


def _watched(command: list[str], environment: dict[str, str], is_verbose: bool) -> int:
    log = LOGS / f"{time.strftime('%Y-%m-%dT%H%M%S')}.{os.getpid()}.suikei.log"
    events = log.with_suffix(".jsonl").absolute()
    try:
        LOGS.mkdir(parents=True, exist_ok=True)
        events.touch()
    except OSError as error:
        raise InputError(
            _(
                "{folder} cannot be written ({reason}). Run in a folder of your own.",
                folder=LOGS.absolute(),
                reason=error.strerror,
            )
        ) from None
    environment = environment | {journal.VARIABLE: str(events)}
    try:
        with Watch(events, has_bar=not is_verbose) as watch:
            if is_verbose:
                status = _wait(subprocess.Popen(command, env=environment), watch)
            else:
                with log.open("wb") as file:
                    process = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
                status = _wait(process, watch)
    finally:
        events.unlink(missing_ok=True)

    if status == 0:
        _show(summary.of_success(watch), sys.stdout)
    elif status == _INTERRUPTED:
        _show([_("Stopped. The next `suikei run` goes on from here.")], sys.stderr)
    else:
        _show(summary.of_failure(watch, None if is_verbose else log), sys.stderr)
    return status


def _wait(process: subprocess.Popen[bytes], watch: Watch) -> int:
    """Snakemake never outlives this command, as nobody would see that it still runs."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while process.poll() is None:
            watch.catch_up()
            time.sleep(0.1)
        watch.catch_up()
        return process.returncode
    except KeyboardInterrupt:
        # Ctrl-C has reached Snakemake too. A signal to this process alone has not.
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            process.wait(_PATIENCE)
        process.terminate()
        while process.poll() is None:
            with suppress(KeyboardInterrupt):
                process.wait()
        return _INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, usual)


def _show(lines: list[str], stream: IO[str]) -> None:
    """A reader that has gone, as `head` does, changes nothing about how the run ended."""
    try:
        print(localised("\n".join(lines)), file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

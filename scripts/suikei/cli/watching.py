"""Running Snakemake, and reading its journal as it grows, with a progress bar on a terminal."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, Self

from suikei.errors import InputError
from suikei.language import _, localised
from suikei.settings.parse import workflow_folder
from suikei.workflow import journal
from suikei.workflow.plan import TRIAL_VARIABLE

SNAKEMAKE = [sys.executable, "-m", "snakemake"]
USUAL_OPTIONS = ["--cores", "all", "--snakefile", str(workflow_folder() / "Snakefile")]
LOGS = Path(".snakemake/log")
INTERRUPTED = 130  # as a shell reports that signal
_PATIENCE = 5  # seconds
_BAR = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"


class Watch:
    """`events` holds the journal's entries by kind, in the order in which they came."""

    def __init__(self, path: Path, has_bar: bool, title: str) -> None:
        self.events: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._file, self._unfinished = path.open("rb"), b""
        self._bar = None
        if has_bar and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(
                desc=localised(title),
                bar_format="{desc} [{elapsed}]",
                leave=False,
                dynamic_ncols=True,
                mininterval=0.5,  # drawing is slow on Windows' console
                miniters=0,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()
        if self._bar is not None:
            self._bar.close()

    def catch_up(self) -> None:
        *lines, self._unfinished = (self._unfinished + self._file.read()).split(b"\n")
        for line in lines:
            with suppress(ValueError):  # a cluster's shared disk may garble one
                event = json.loads(line)
                self.events[event["kind"]].append(event)
        if self._bar is not None:
            for latest in self.events["progress"][-1:]:
                self._bar.n, self._bar.total = latest["done"], latest["total"]
                self._bar.bar_format = _BAR
            self._bar.update(0)


def snakemake(
    options: list[str],
    is_verbose: bool = False,
    trial: Path | None = None,
    variables: dict[str, str] | None = None,
) -> tuple[int, Watch, Path]:
    """Its exit status, its journal, and the log of all that it printed.

    With `trial`, all but the work that scenarios share is written to that folder.
    """
    log = LOGS / f"{time.strftime('%Y-%m-%dT%H%M%S')}.{os.getpid()}.suikei.log"
    events = log.with_suffix(".jsonl").absolute()
    try:
        LOGS.mkdir(parents=True, exist_ok=True)
        events.touch()
    except OSError as error:
        raise InputError(
            "{folder} cannot be written ({reason}). Run in a folder of your own.",
            folder=LOGS.absolute(),
            reason=error.strerror,
        ) from None
    usual = {"PYTHONUTF8": "1", journal.VARIABLE: str(events), TRIAL_VARIABLE: str(trial or "")}
    variables = usual | (variables or {})
    try:
        with (
            Watch(events, not is_verbose, _("Checking") if trial else _("Projecting")) as watch,
            nullcontext() if is_verbose else log.open("wb") as file,
        ):
            process = subprocess.Popen(
                [*SNAKEMAKE, *options], env=os.environ | variables, stdout=file, stderr=file
            )
            return _wait(process, watch), watch, log
    finally:
        events.unlink(missing_ok=True)


def _wait(process: subprocess.Popen[bytes], watch: Watch) -> int:
    """Snakemake never outlives this command, as nobody would see that it still runs."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while process.poll() is None:
            watch.catch_up()
            time.sleep(0.05)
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
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, usual)


def paths_in(watch: Watch, kind: str) -> set[Path]:
    """All that the entries of that kind name."""
    return {Path(path) for event in watch.events[kind] for path in event["paths"]}

"""Snakemake's command in a process that is forked from one which has already imported it.

The import is most of a short run's time. Nothing of suikei is loaded before the fork.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

IS_POSSIBLE = sys.platform == "linux"


def snakemake(words, cwd):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["snakemake.cli", "smart_open", "pydantic.main"])
    with tempfile.NamedTemporaryFile() as screen:
        process = context.Process(target=_run, args=(words, cwd, dict(os.environ), screen.name))
        process.start()
        process.join()
        said = Path(screen.name).read_text(encoding="utf-8", errors="replace")
    return subprocess.CompletedProcess(words, process.exitcode, said)


def _run(words, cwd, environment, screen):
    from snakemake.cli import main

    with Path(screen).open("ab") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["snakemake", *words]
    main()

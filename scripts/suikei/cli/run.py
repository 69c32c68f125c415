"""`suikei run`: run the workflow in this folder."""

import os
import subprocess
import sys

from suikei.cli.folder import own_settings
from suikei.settings import parse
from suikei.workflow import command_line


def run(options: list[str]) -> int:
    """Snakemake, with this folder's settings below any that the options give."""
    given, options = command_line.split(options, own_settings())
    noted = ["--configfile", str(given.noted())] if given.layers() else []
    snakefile = parse.workflow_folder() / "Snakefile"
    # A later --cores wins; and as an option with one value ends the list, a target may follow.
    command = ["-m", "snakemake", *noted, "--cores", "all", "--snakefile", str(snakefile), *options]
    return subprocess.call([sys.executable, *command], env=os.environ | {"PYTHONUTF8": "1"})

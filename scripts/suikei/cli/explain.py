"""`suikei explain`: split the difference between two results into its causes."""

import subprocess
import sys

from suikei.settings import parse


def explain(options: list[str]) -> int:
    script = parse.workflow_folder() / "scripts" / "explain.py"
    return subprocess.call([sys.executable, str(script), *options])

"""Importing the libraries once for a whole run, as loading them outlasts most steps' work.

`server.py` loads them and waits. A job's command is `client.py SCRIPT ...`, for which the server
forks a process that runs the script just as `python SCRIPT ...` would. Jobs share nothing but the
loaded code. Where there is no server, the client runs the script itself.
"""

import os
import shlex
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from suikei.workflow.preload.client import ADDRESS, PYTHON_FOLDER

_HERE = Path(__file__).parent
_servers: list[subprocess.Popen[bytes]] = []  # each ends when this process closes its input


def launcher() -> str:
    """What goes between `python` and a job's script. Forking is safe only on Linux."""
    return f" -I -S {shlex.quote(str(_HERE / 'client.py'))}" if sys.platform == "linux" else ""


def forget() -> None:
    """A job on a cluster has a Snakemake of its own, and must not use the one that submitted it."""
    os.environ.pop(ADDRESS, None)


def start() -> None:
    """Jobs that come before the server is ready wait for it."""
    if not launcher() or os.environ.get("SUIKEI_PRELOAD") == "0":
        return
    name = f"suikei-{os.urandom(16).hex()}"
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{name}")  # no file, so a killed run leaves nothing behind
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-m", f"{__name__}.server", str(listener.fileno())],
            cwd=_HERE.parents[2],
            env=os.environ | one_thread,
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _servers.append(server)
        os.environ.update({ADDRESS: name, PYTHON_FOLDER: str(Path(sys.executable).parent)})

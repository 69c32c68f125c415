"""Load what most steps import, and fork a process for each job, until the run ends."""

import gc
import importlib
import json
import os
import runpy
import signal
import socket
import socketserver
import struct
import sys
import threading
import traceback
from pathlib import Path
from typing import Any, NoReturn

from suikei.language import catalogue
from suikei.settings.schema import Settings

_COMMON = ("suikei.workflow.stored", "suikei.sources.requirements", "pyarrow.pandas_compat")


class Job(socketserver.StreamRequestHandler):
    """In a process of its own, which watches both the script and its client."""

    def handle(self) -> None:
        streams = socket.recv_fds(self.connection, 1, 2)[1]
        job = json.loads(self.rfile.readline())
        self.connection.sendall(b".")
        if not (script := os.fork()):
            self.connection.close()
            _run(job, streams)
        threading.Thread(target=self._end_with_client, args=[script], daemon=True).start()
        status = os.waitstatus_to_exitcode(os.waitpid(script, 0)[1])
        self.connection.sendall(bytes([status if status >= 0 else 128 - status]))

    def _end_with_client(self, script: int) -> None:
        self.connection.recv(1)
        os.kill(script, signal.SIGKILL)


class Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = 1000

    def verify_request(self, request: Any, client_address: Any) -> bool:
        """Only its own user's jobs."""
        peer = request.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("3i"))
        return struct.unpack("3i", peer)[1] == os.getuid()


def _run(job: dict[str, Any], streams: list[int]) -> NoReturn:
    """As `python SCRIPT ...` would, in the client's folder and environment, to its screen."""
    status = 1
    try:
        for own, clients in enumerate(streams, 1):
            os.dup2(clients, own)
        # The server's own streams remember that they could seek, which a pipe cannot.
        sys.stdout = os.fdopen(1, "w", encoding=sys.stdout.encoding, closefd=False)
        sys.stderr = os.fdopen(2, "w", 1, sys.stderr.encoding, "backslashreplace", closefd=False)
        os.chdir(job["cwd"])
        os.environ.clear()
        os.environ.update(job["env"])
        sys.argv, sys.path[0] = job["argv"], str(Path(job["argv"][0]).resolve().parent)
        runpy.run_path(sys.argv[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(status)


def _end_with_run() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_run, daemon=True).start()
    for module in _COMMON:
        importlib.import_module(module)
    catalogue()
    Settings()  # its validators are built at their first use
    gc.freeze()  # else each job's first collection would copy all that is loaded
    server = Server("", Job, bind_and_activate=False)
    server.socket = socket.socket(fileno=int(sys.argv[1]))
    server.serve_forever()

"""Have the server run a script, or else run it here. It imports little, to start at once."""

import os
import sys

ADDRESS = "SUIKEI_PRELOAD_ADDRESS"
PYTHON_FOLDER = "SUIKEI_PRELOAD_PYTHON"  # a job in a conda environment has another


def hand_over() -> None:
    """Returns only if no server has taken the job."""
    import json
    import socket

    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(f"\0{os.environ[ADDRESS]}")
            socket.send_fds(connection, [b"."], [1, 2])
            job = {"argv": sys.argv[1:], "cwd": os.getcwd(), "env": dict(os.environ)}  # noqa: PTH109
            connection.sendall(json.dumps(job).encode() + b"\n")
            is_taken = connection.recv(1)
        except (KeyError, OSError):
            return
        if is_taken:
            sys.exit((connection.recv(1) or b"\1")[0])


def main() -> None:
    if os.environ.get(PYTHON_FOLDER) == os.path.dirname(sys.executable):  # noqa: PTH120
        hand_over()
    os.execv(sys.executable, [sys.executable, *sys.argv[1:]])


if __name__ == "__main__":
    main()

"""The folders that Windows cannot run in, and files that are dated in the future."""

import base64
import os
import time
from collections.abc import Iterable
from pathlib import Path, PurePath, PureWindowsPath

from suikei.errors import InputError

_CLOCKS_DIFFER = 60 * 10**9  # nanoseconds, by which a file server may be ahead
_LONGEST_PATH = 259
_LONGEST_USUAL_OUTPUT = "results/assumptions/international/international-0123456789.parquet"


def require_usable(folder: PurePath, outputs: Iterable[str] = ()) -> None:
    """Refuse a working folder in which jobs could not start, or not write those files."""
    if not isinstance(folder, PureWindowsPath):
        return
    # cmd.exe starts every job, and the launcher. It leaves a share for Windows' own folder.
    if folder.drive.startswith("\\\\") or folder == PureWindowsPath(os.getenv("SYSTEMROOT", "")):
        raise InputError(
            "{folder}: Windows cannot run jobs in a network folder that has no drive letter, or in "
            "its own folder. Copy the working folder to this PC, or map a network drive to it.",
            folder=folder,
        )
    paths = [path for output in (_LONGEST_USUAL_OUTPUT, *outputs) for path in _written(output)]
    if (excess := max(len(str(folder / path)) for path in paths) - _LONGEST_PATH) > 0:
        raise InputError(
            "{folder}: paths in it would be {excess} characters too long for Windows. Move the "
            "working folder higher up, or shorten its name or the scenarios' names.",
            folder=folder,
            excess=excess,
        )


def _written(output: str) -> tuple[str, str]:
    """As long as an output's scratch file, and as Snakemake's record of it."""
    return f"{output}.part-", f".snakemake/incomplete/{base64.b64encode(output.encode()).decode()}"


def date_back(paths: Iterable[Path]) -> None:
    """Snakemake stops at a file from the future, as those unzipped in another time zone may be.
    These are ours, so all go back by the same time, which keeps their order."""
    dates = {path: path.stat().st_mtime_ns for path in paths if path.is_file()}
    ahead = max(dates.values(), default=0) - time.time_ns()
    for path, date in dates.items() if ahead > _CLOCKS_DIFFER else ():
        try:
            os.utime(path, ns=(date - ahead, date - ahead))
        except OSError:
            raise InputError(
                "{path}: it or a file beside it is dated in the future, and its date cannot be "
                "changed. Check the computer's clock, or copy the folder to one of your own.",
                path=path,
            ) from None

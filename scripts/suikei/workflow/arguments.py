"""A job's arguments travel in files, as a command that grew with the scenarios would be too long
for Windows."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress

from suikei.workflow.sources import CACHE


def input_name(flag: str) -> str:
    """What a rule calls the input for that flag. Snakemake keeps `update` for itself."""
    return flag + "_" * (flag == "update")


def flags(files: Mapping[str, str | Sequence[str]]) -> list[str]:
    """`--<name>` before each name's files. A name without files is left out."""
    words = []
    for name, paths in files.items():
        if paths:
            flag = "--" + name.rstrip("_").replace("_", "-")
            words += [flag, *([paths] if isinstance(paths, str) else paths)]
    return words


def in_file(words: Sequence[str], watched: object, is_dry_run: bool) -> str:
    """The one word that stands for these. It changes with them, and with `watched`.

    The file is named after its contents, so runs and cluster nodes may write it at once. A folder
    that cannot be written is no fault until a job has to run, which then says so.
    """
    text = json.dumps(words, indent=0).encode()
    digest = hashlib.sha256(text + repr(watched).encode()).hexdigest()[:16]
    path = CACHE / "arguments" / f"{digest}.json"
    with suppress(OSError):
        if not is_dry_run and (not path.is_file() or path.read_bytes() != text):
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch = path.with_suffix(f".{os.urandom(4).hex()}")
            try:
                scratch.write_bytes(text)
                scratch.replace(path)
            finally:
                scratch.unlink(missing_ok=True)
    return f"--arguments={path.as_posix()}"

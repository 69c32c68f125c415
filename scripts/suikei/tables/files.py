"""Writing a file whole or not at all, and telling what a file holds."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.language import listed, term

_SHARING_VIOLATION = 32  # among Windows' errors
_FORMULA = re.compile(r"\s*(?![-+][\d.]*$)[-+=@－＋＝＠]")
_DATE = re.compile(rb'^"?DATE\b|\d{4}-\d\d-\d\dT\d\d:\d\d')


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block ends well."""
    scratch = path.with_name(f".part-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            "{path}: cannot be written ({reason}). Close it if it is open in Excel, check "
            "that the disk has room and the folder is writable, and run again.",
            path=path,
            reason=term(error.strerror or error),
        ) from error


def require_closed(paths: Iterable[Path]) -> None:
    """Refuse to replace files, or folders of them, that another program has open."""
    files = [file for path in paths for file in (path.rglob("*.*") if path.is_dir() else [path])]
    if held := sorted(filter(_is_held_open, files)):
        raise InputError(
            "{paths}: open in Excel or another program, and so cannot be replaced. Close it, and "
            "run again.",
            paths=listed(held),
        )


def _is_held_open(path: Path) -> bool:
    """Windows renames no open file, even to its own name. Other systems let it be replaced."""
    try:
        if path.is_file():
            path.rename(path)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False


def as_text(cell: Any) -> Any:
    """For a CSV: text that Excel would take for a formula gets an apostrophe before it."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def as_written(cell: str) -> str:
    """A CSV's text, without the apostrophe that `as_text` put before it."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


def read_metadata(path: Path) -> dict[str, Any]:
    """A stored table's `attrs`, without its figures."""
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        return json.loads((pq.read_metadata(file).metadata or {}).get(b"suikei", "{}"))


def write_json(content: object, path: Path) -> None:
    with written_whole(path) as scratch:
        text = json.dumps(content, ensure_ascii=False, indent=2, allow_nan=False)
        scratch.write_text(text + "\n", encoding="utf-8", newline="\n")


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def undated_checksum(path: Path) -> str | None:
    """Of a reply of e-Stat's API, without the line that says when it was given."""
    with path.open("rb") as file:
        head = [file.readline(1000) for _line in range(10)]
        kept = b"".join(line for line in head if not _DATE.search(line))
        is_reply = b"RESULT" in head[0] and kept != b"".join(head)
        return hashlib.sha256(kept + file.read()).hexdigest() if is_reply else None


def has_checksum(path: Path, sha256: str) -> bool:
    return sha256.lower() in (checksum(path), undated_checksum(path))


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        raise InputError(
            "{path}: is not the JSON that a step wrote. Delete it, and run again.", path=path
        ) from None

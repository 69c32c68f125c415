"""What each file of a folder is. No file, whatever it holds, stops the others from being read."""

import logging
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from tqdm import tqdm

from suikei.errors import InputError
from suikei.language import _, localised
from suikei.sources import replies
from suikei.sources.diagnostics import Diagnostics
from suikei.sources.file_options import FileOptions
from suikei.sources.files import read_sheets
from suikei.sources.folder.download import Download
from suikei.sources.layout import find
from suikei.sources.own_files import is_ours
from suikei.sources.read import read_files
from suikei.sources.sheet import MAX_FILE_BYTES
from suikei.sources.workbook import ZIPPED
from suikei.tables.files import checksum

UNRELATED = _("It holds no table that suikei knows.")
COPY = _("It is a copy of another file.")
OURS = _("It is suikei's own result or sample, and no download.")
_WORTH_A_PROCESS = 4_000_000  # bytes
_MOST_PROCESSES = 8


def files_in(folder: Path, without: Path) -> list[Path]:
    """At any depth; but not those that the system or Excel hides, nor those under `without`."""
    paths = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [n for n in folders if n[0] != "." and Path(parent, n) != without]
        paths += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
    return sorted(filter(os.path.isfile, paths))


def recognise(paths: list[Path]) -> tuple[list[Download], dict[Path, str]]:
    """The tables, and for each other file the reason why it is none."""
    reasons, by_content = {}, dict[str, Path]()
    for path in paths:
        try:
            if reason := OURS if is_ours(path) else unfit(path):
                reasons[path] = reason
            elif by_content.setdefault(checksum(path), path) != path:
                reasons[path] = COPY
        except OSError as error:
            reasons[path] = _("It cannot be opened ({reason}).", reason=error.strerror)
    outcomes = _read_all(list(by_content.values()))
    for pages in _requests([path for path in outcomes if isinstance(outcomes[path], str)]):
        outcomes |= dict.fromkeys(pages, _read(*pages))
    reasons |= {path: outcome for path, outcome in outcomes.items() if isinstance(outcome, str)}
    tables = [outcomes[path] for path in paths if path not in reasons]
    return [table for table in dict.fromkeys(tables) if isinstance(table, Download)], reasons


def unfit(path: Path) -> str:
    """What can be told without reading it."""
    if path.stat().st_size > MAX_FILE_BYTES:
        return _("It is larger than {size} MB, which is the limit.", size=MAX_FILE_BYTES // 10**6)
    if any(letter in "{}" or not letter.isprintable() for letter in "".join(str(path).split())):
        return _("Its path has a brace, or letters that cannot be shown. Rename it.")
    return ""


def _read_all(paths: list[Path]) -> dict[Path, Download | str]:
    paths = sorted(paths, key=os.path.getsize, reverse=True)
    shares = sum(map(os.path.getsize, paths)) // _WORTH_A_PROCESS
    processes = min(os.cpu_count() or 1, shares, _MOST_PROCESSES)

    def shown(outcomes: Iterator[Download | str]) -> dict[Path, Download | str]:
        bar = tqdm(outcomes, localised(_("Reading")), len(paths), leave=False, disable=None)
        return dict(zip(paths, bar, strict=True))

    if processes < 2:
        return shown(map(_read, paths))
    with ProcessPoolExecutor(processes) as pool:
        return shown(pool.map(_read, paths))


@contextmanager
def quiet() -> Iterator[None]:
    """A run repeats the readers' warnings, for the files that it uses."""
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def _read(*paths: Path) -> Download | str:
    with quiet():
        try:
            return Download(list(paths), read_files(paths, fill_suppressed=True))
        except InputError as error:
            return _why_not(paths[0], str(error).splitlines()[0])
        except Exception:  # anything at all may lie in such a folder
            return UNRELATED


def _why_not(path: Path, fault: str) -> str:
    """The fault of a table that we know, or of a damaged workbook, is worth telling."""
    with path.open("rb") as file:
        head = file.read(20_000)
    try:
        sheets = read_sheets(path)
    except InputError:
        if not head.startswith(ZIPPED) or b"word/" in head or b"ppt/" in head:
            return UNRELATED
        is_workbook = b"[Content_Types].xml" in head or b"xl/" in head or b"docProps/" in head
        return fault if is_workbook else _("It is an archive. Unpack it, if it holds tables.")
    with suppress(InputError):
        if not any(
            replies.is_reply(one) or find(one, Diagnostics(), FileOptions()) for one in sheets
        ):
            return UNRELATED
    return fault


def _requests(paths: list[Path]) -> list[list[Path]]:
    """Those that are pages of e-Stat's API, which cannot be read alone, by request."""
    requests: dict[tuple[str, ...], list[Path]] = {}
    for path in paths:
        with suppress(InputError), path.open("rb") as file:
            if b"RESULT" in file.read(2000).replace(b"\0", b""):
                for sheet in filter(replies.is_reply, read_sheets(path)):
                    requests.setdefault(replies.pages_of(sheet)[0].table, []).append(path)
    return list(requests.values())

"""Telling suikei's own outputs, and above all the sample's, from publishers' files."""

import html
import re
import zipfile
import zlib
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from suikei.language import catalogue
from suikei.notes import SAMPLE_NOTICE, SAMPLE_TOWN_NOTICE
from suikei.sources.metadata import IngestMetadata
from suikei.tables.files import read_metadata
from suikei.tables.metadata import Provenance

_START = 20_000  # bytes, within which a notice stands
_FOLDERS = ("analysis", "assumptions", "backtest", "districts", "ingested", "sample", "visions")
_TABLES_HEAD = "year,region,name,nationality,sex,age,population"
_OTHER_HEADS = "scenario,year,population,interpol", "year,region,name,item,persons"


def is_sample(path: Path) -> bool:
    """Whether it bears the sample's notice, even if Excel has saved it anew."""
    notices = {"sample_notice": SAMPLE_NOTICE, "town_sample_notice": SAMPLE_TOWN_NOTICE}
    japanese = [catalogue()[f"label {key}", english] for key, english in notices.items()]
    start = _start(path, r"xl/(sharedStrings|worksheets/sheet\d)\.xml")
    return Provenance.of(_stored(path)).sample or any(
        text.partition(",")[0].encode(encoding) in start  # a comma may have split it
        for text in [*notices.values(), *japanese]
        for encoding in ("utf-8", "cp932", "utf-16-le")
    )


def is_ours(path: Path) -> bool:
    """Whether a run wrote it, wherever it lies now. A download that was only ingested is not."""
    stored, start = _stored(path), _start(path, "docProps/core.xml")
    text = start.decode("utf-8-sig", "ignore")
    return (
        any(map(_is_among_results, (path, *path.parents)))
        or bool(stored and not IngestMetadata.of(stored).layouts)
        or b">suikei</dc:creator>" in start
        or text.startswith(_OTHER_HEADS)
        or (text.startswith(_TABLES_HEAD) and not _ends_at_a_census(path))
        or is_sample(path)
    )


def edited_assumption(path: Path) -> str:
    """The input that an editable workbook can serve as, if it has been saved since it was written.
    Its title names the input, and the parts of our workbooks are all dated in 2000."""
    about = _start(path, "docProps/core.xml").decode(errors="ignore")
    if role := re.search(r"inputs\.(\w+)）?</dc:title>", about):
        with zipfile.ZipFile(path) as book:
            return role[1] * (book.infolist()[0].date_time[0] != 2000)
    return ""


def _ends_at_a_census(path: Path) -> bool:
    """A user's tidy census may have the very columns of our tables.csv, but no projected year."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _START, 0))
        years = re.findall(rb"^(\d{4}),", file.read(), re.MULTILINE)
    return all(int(year) % 5 == 0 and int(year) < date.today().year for year in years)


def _is_among_results(path: Path) -> bool:
    """A folder of results may hold the user's own files too."""
    is_named = path.name in (*_FOLDERS, "logs", "report.html") or (path / "checks.json").is_file()
    return is_named and all((path.parent / name).is_dir() for name in ("logs", "ingested"))


def _stored(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return read_metadata(path)
    return {}


def _start(path: Path, members: str) -> bytes:
    """Of a file; or of a workbook's members that match. What is unreadable is for the readers."""
    with suppress(OSError, RuntimeError, EOFError, ValueError, zipfile.BadZipFile, zlib.error):
        if not zipfile.is_zipfile(path):
            with path.open("rb") as file:
                return file.read(_START)
        with zipfile.ZipFile(path) as book:
            parts = [book.open(n).read(_START) for n in book.namelist() if re.fullmatch(members, n)]
        return html.unescape(b"".join(parts).decode(errors="ignore")).encode()
    return b""

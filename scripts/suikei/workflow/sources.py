"""Finding each input's files: under `data_dir`, among the downloads, or in the sample."""

import glob
import os
import re
import zlib
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from suikei.errors import InputError
from suikei.language import _
from suikei.settings.parse import workflow_folder
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings, Source
from suikei.tables.files import has_checksum

DOWNLOADS = Path("resources/downloads")
CACHE = Path(".snakemake/suikei")  # small files that any run can make again
SAMPLE_ROLES = [
    "census",
    "history",
    "fertility",
    "mortality",
    "life_expectancy",
    "register_flows",
    "moves_by_age",
    "moves_between",
]
SAMPLE_TOWN_ROLES = ["town_register", "district_groups", "need_rates", "estates"]
_LARGEST_TO_READ = 200_000_000  # bytes; the readers refuse files long before this


def folder_of(setting: str) -> Path:
    """`~` is the home folder. Path.expanduser would raise on a name such as `~data`."""
    return Path(os.path.expanduser(setting))  # noqa: PTH111


def download_path(source: Source) -> Path:
    name = Path(source.path or urlsplit(source.url or "").path).name
    return (
        DOWNLOADS
        / f"{(source.sha256 or '').lower()[:16]}-{re.sub(r'[^A-Za-z0-9_.-]', '_', name)[-60:]}"
    )


def on_disk(source: Source, data_dir: str) -> list[Path]:
    """The files that a source names. One under `resources/` may be one that suikei ships."""
    if source.path:  # Path.glob would refuse an absolute pattern
        folders = [folder_of(data_dir)]
        folders += [workflow_folder()] if source.path.startswith("resources/") else []
        for folder in folders:
            if os.path.isfile(folder / source.path):  # noqa: PTH113, a name may be too long
                return [folder / source.path]
            names = glob.glob(source.path, root_dir=folder)  # noqa: PTH207
            matches = [folder / name for name in sorted(names)]
            # Excel keeps a lock file, ~$name, beside a workbook that is open.
            if files := [
                path for path in matches if path.is_file() and not path.name.startswith("~$")
            ]:
                return files
    return _downloaded(source) if source.url else []


def _downloaded(source: Source) -> list[Path]:
    path = download_path(source)
    if path.is_file() and not has_checksum(path, str(source.sha256)):
        raise InputError(
            "{path}: has changed since it was downloaded. Delete it to fetch it again. An "
            "edited copy belongs under data_dir.",
            path=path,
        )
    return [path] if path.is_file() else []


def analysis_rates(settings: Settings) -> list[Path]:
    """The user's own table for the analysis, if there is one."""
    if settings.analysis.rates in (None, "", "suzuki1970"):
        return []
    path = folder_of(settings.data_dir) / str(settings.analysis.rates)
    if "analysis" in settings.outputs and not os.path.isfile(path):  # noqa: PTH113
        raise InputError(
            "analysis.rates: there is no file {path}. Check it, and `data_dir`.", path=path
        )
    return [path]


def lacking(role: str, source: Source, settings: Settings) -> str:
    """The message for a source that is not there, with where it comes from."""
    place = Path(settings.data_dir) / source.path if source.path else download_path(source)
    fetch = (
        _(" Or run with `--config download=true` to fetch {url}.", url=source.url)
        if source.url
        else ""
    )
    return _(
        "inputs.{role}: there is no file {place}. It comes from: {where}.{fetch}",
        role=role,
        place=place,
        where=ROLES[role].where,
        fetch=fetch,
    )


def is_left_out(source: Source, settings: Settings) -> bool:
    """Whether it is optional, and neither on disk nor about to be downloaded."""
    is_fetched = source.url and settings.download
    return bool(source.optional) and not (is_fetched or on_disk(source, settings.data_dir))


def left_out(settings: Settings) -> list[tuple[str, str]]:
    """The input and the name of each optional source that is not there."""
    return [
        (role, source.path or source.url or "")
        for role, sources in settings.inputs.items()
        for source in sources
        if is_left_out(source, settings)
    ]


def present(settings: Settings) -> Settings:
    """The settings without those sources, and without an input that has no other."""
    kept = {
        role: [source for source in sources if not is_left_out(source, settings)]
        for role, sources in settings.inputs.items()
    }
    inputs = {role: sources for role, sources in kept.items() if sources}
    # With no inputs at all the sample would run, so then they are missed like any others.
    return settings.model_copy(update={"inputs": inputs or settings.inputs})


def find(settings: Settings, sample: Path) -> tuple[dict[str, list[Path]], dict[Path, Source]]:
    """Each input's files, and which of them are yet to be downloaded."""
    if not settings.inputs:
        roles = SAMPLE_TOWN_ROLES if settings.districts.sample else SAMPLE_ROLES
        return {role: [sample / f"{role}.csv"] for role in roles}, {}
    files: dict[str, list[Path]] = {}
    downloads, faults = {}, []
    for role, sources in present(settings).inputs.items():
        for source in sources:
            found = on_disk(source, settings.data_dir)
            if not found and source.url and settings.download:
                found = [download_path(source)]
                downloads[found[0]] = source
            faults += [] if found else [lacking(role, source, settings)]
            faults += [
                _("{path}: a name cannot hold {{ or }}. Rename it.", path=path)
                for path in found
                if set("{}") & set(str(path))
            ]
            files.setdefault(role, []).extend(found)
    if faults:
        raise InputError(
            "\n  ".join([_("Input files are missing. Check `data_dir`, or fetch them:"), *faults])
        )
    return files, downloads


def stated(role: str, settings: Settings) -> dict[Path, dict[str, Any]]:
    """What the settings say of an input's files, for those that they say anything of."""
    return {
        path: source.stated
        for source in settings.inputs.get(role, [])
        if source.stated
        for path in on_disk(source, settings.data_dir) or [download_path(source)]
    }


def fingerprint(path: str) -> str:
    """Tells a changed file even when it comes with an old date, as unpacked downloads do."""
    try:
        size = Path(path).stat().st_size
        return f"{size}-{zlib.crc32(Path(path).read_bytes()) if size <= _LARGEST_TO_READ else 0}"
    except OSError:
        return "unreadable"  # the job that reads it says why

"""Published files that an earlier run left beside this one's. They are named, and never deleted."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from suikei.errors import InputError
from suikei.language import _, localised
from suikei.tables.files import written_whole

NOTE = "OUT_OF_DATE.txt"
_APART = ("analysis", "backtest", "districts")  # folders that rest on no scenario's results
_OF_THE_RUN = ("report.html", "comparison.xlsx", "visions/[!~.]*.xlsx", "visions/[!~.]*.csv")
_OF_A_SCENARIO = "tables.xlsx tables.csv assumptions.xlsx municipalities *intervals.parquet"
_ON_REQUEST = (
    "editable/[!~.]*.xlsx difference.xlsx difference.csv migration_change.csv households.csv"
)


def mark(
    results: Path, scenarios: Collection[str], asked: set[Path], made: set[Path]
) -> list[Path]:
    """List them in the folder's note, and give them back.

    `asked` is all that the settings ask for, and `made` what this run made or found up to date.
    """
    stale = _found(results, scenarios, asked, made)
    heading = _(
        "These are out of date: an earlier run made them, and the latest run's settings no longer "
        "ask for them or have changed. Do not use them with the others. Delete them, or make "
        "them again."
    )
    lines = [localised(heading), "", *(path.relative_to(results).as_posix() for path in stale)]
    with suppress(OSError, InputError):  # the console names them all the same
        if stale:
            with written_whole(results / NOTE) as scratch:
                scratch.write_text("\n".join([*lines, ""]), encoding="utf-8-sig")
        else:
            (results / NOTE).unlink(missing_ok=True)
    return stale


def earlier_files(results: Path, scenarios: Collection[str]) -> set[Path]:
    """All in the folders that runs write to."""
    folders = (*_APART, "sample", "ingested", "assumptions", "visions", *scenarios)
    return {path for name in folders for path in (results / name).rglob("*")}


def _found(
    results: Path, scenarios: Collection[str], asked: set[Path], made: set[Path]
) -> list[Path]:
    def files(folder: Path, patterns: Collection[str]) -> list[Path]:
        return sorted({path for pattern in patterns for path in folder.glob(pattern)} - made)

    def is_behind(path: Path, scenario: str) -> bool:
        checks = results / scenario / "checks.json"
        return checks.is_file() and path.stat().st_mtime < checks.stat().st_mtime

    stale = [p for p in files(results, _OF_THE_RUN) if p not in asked or is_behind(p, "medium")]
    in_use = {path.parent for path in asked | made}
    for folder in sorted(filter(Path.is_dir, results.glob("*"))):
        if (name := folder.name) in scenarios:
            own = files(folder, _OF_A_SCENARIO.split())
            stale += [path for path in own if path not in asked or is_behind(path, name)]
            stale += [path for path in files(folder, _ON_REQUEST.split()) if is_behind(path, name)]
        elif folder not in in_use and (name in _APART or (folder / "checks.json").is_file()):
            stale += [folder] * any(folder.iterdir())
    return stale

"""Files that the user may take for inputs, though the run does not read them."""

import csv
import filecmp
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from suikei.language import _, listed
from suikei.sources.own_files import edited_assumption, is_ours
from suikei.workflow.plan import Plan
from suikei.workflow.sources import folder_of

LISTING = "files.csv"  # of the files that `suikei init` saw
_TABLE = re.compile(r"(?i)(?!.*\.ya?ml\.)[^~.].*\.(csv|tsv|txt|xlsx?|xlsm|parquet)")
_MOST_NAMES = 5


def warnings(plan: Plan) -> list[str]:
    with suppress(OSError):  # a folder that cannot be listed stops no run
        return [*_namesakes(plan), *_unread(plan)]
    return []


def _namesakes(plan: Plan) -> Iterator[str]:
    data = folder_of(plan.settings.data_dir)
    for path in sorted(path for path in _read(plan) if path.is_relative_to(data)):
        own = path.relative_to(data)
        if own.is_file() and path.is_file() and not filecmp.cmp(own, path):
            yield _(
                "{path} is read, and not the working folder's {own}, which differs. Inputs lie "
                "under `data_dir`: move the right one there, and remove the other.",
                path=path,
                own=own,
            )


def _unread(plan: Plan) -> Iterator[str]:
    """But for those that other settings in the working folder name."""
    read, seen = {path.resolve() for path in _read(plan)}, _seen_by_init()
    data = folder_of(plan.settings.data_dir).resolve()
    watched = {Path.cwd().resolve(), *(path.parent for path in read if path.name in seen)}
    names = {LISTING, *(path.name for path in (*read, *plan.analysis_rates))}
    texts = b"\n".join(p.read_bytes() for p in Path().glob("*.y*ml") if ".old" not in p.name)
    settings = texts.decode(errors="ignore") + texts.decode("cp932", "ignore")
    new = []
    for folder in sorted({*watched, data, *plan.results.glob("*/editable")}):
        for path in sorted(p for p in folder.glob("*") if _TABLE.fullmatch(p.name)):
            is_named = folder.name != "editable" and (path.name in names or path.name in settings)
            if is_named or path.resolve() in read or not path.is_file():
                continue
            if role := edited_assumption(path):
                yield _(
                    "{path} has been edited, but no setting names it, so it is not read. Save it "
                    "under `data_dir` with a name of your own, and give a scenario "
                    "`inputs: {{{role}: that name}}`.",
                    path=path,
                    role=role,
                )
            elif seen and folder in watched and path.name not in seen and not is_ours(path):
                new.append(path.name)
    if len(new) > _MOST_NAMES:
        new[_MOST_NAMES:] = [_("and {count} more", count=len(new) - _MOST_NAMES)]
    if new:
        yield _(
            "These files have come since `suikei init`, and are not read: {names}. For new "
            "downloads, run `suikei init . --data FOLDER --replace`. A table of your own needs "
            "the name that `inputs` gives. Move any others away.",
            names=listed(new),
        )


def _read(plan: Plan) -> set[Path]:
    return {path for files in plan.sources.values() for paths in files.values() for path in paths}


def _seen_by_init() -> set[str]:
    """Excel may have saved the list anew, in its own encoding."""
    for encoding in ("utf-8-sig", "cp932"):
        with suppress(OSError, UnicodeError, csv.Error):
            rows = csv.reader(Path(LISTING).read_text(encoding=encoding).splitlines()[1:])
            return {Path(row[0]).name for row in rows if row}
    return set()

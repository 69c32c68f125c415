"""What `suikei init` says of each file: grouped on the screen, and one by one in a CSV."""

import csv
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from suikei.language import _, localised
from suikei.settings.roles import ROLES
from suikei.sources.folder.assignment import Assignment
from suikei.sources.folder.download import Download
from suikei.tables.files import as_text, written_whole

_MOST_NAMES = 4


class Entry(NamedTuple):
    name: str
    title: str  # empty if it was not recognised
    years: set[int]
    roles: list[str]
    reason: str  # why it is left aside, if it has no roles


def entries(
    downloads: list[Download], reasons: dict[Path, str], assignment: Assignment, folder: Path
) -> list[Entry]:
    """One for each file: the recognised tables first, and then those with `reasons`."""

    def name(path: Path) -> str:
        return os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace")

    result = []
    for one in sorted(downloads, key=lambda one: (one.title, min(one.years, default=0))):
        roles = assignment.roles_served(one)
        reason = "" if roles else assignment.why_aside(one)
        result += [Entry(name(path), one.title, one.years, roles, reason) for path in one.paths]
    return result + [Entry(name(path), "", set(), [], reasons[path]) for path in sorted(reasons)]


def with_town(files: list[Entry], inputs: dict[str, list[Path]], folder: Path) -> list[Entry]:
    """The same files, with a town's own marked as used."""
    roles = {path: role for role, paths in inputs.items() for path in paths}
    return [
        Entry(one.name, "", set(), [roles[path]], "")
        if (path := folder / one.name) in roles
        else one
        for one in files
    ]


def summary(files: list[Entry]) -> list[str]:
    """Lines for the screen: used files by input, and the others by reason."""
    used, aside = [one for one in files if one.roles], [one for one in files if not one.roles]
    lines = [_("Files that are used ({count}):", count=len(used))]
    for role in ROLES:
        if group := [one for one in used if one.roles[0] == role]:
            lines += [f"  {ROLES[role].holds} [{role}]", *_by_title(group)]
    lines += ["", _("Files that are left aside ({count}):", count=len(aside))] * bool(aside)
    for reason in dict.fromkeys(one.reason for one in aside):
        lines += [f"  {reason}", *_by_title([one for one in aside if one.reason == reason])]
    return lines


def _by_title(files: list[Entry]) -> Iterable[str]:
    for title in dict.fromkeys(one.title for one in files):
        group = [one for one in files if one.title == title]
        names = ", ".join(one.name for one in group[:_MOST_NAMES])
        if len(group) > _MOST_NAMES:
            names = _("{names} and {count} more", names=names, count=len(group) - _MOST_NAMES)
        years = span(set().union(*(one.years for one in group)))
        yield f"    {title}{f' ({years})' if years else ''}{': ' if title else ''}{names}"


def span(years: set[int]) -> str:
    """As `2000-2020`, or `2020`."""
    return "-".join(map(str, sorted({min(years), max(years)}))) if years else ""


def write(files: list[Entry], path: Path) -> None:
    """With the byte order mark, by which Excel knows UTF-8."""
    heads = [_("File"), _("Table"), _("Years"), _("Used as"), _("Why it is left aside")]
    rows = [
        # Excel would take a name such as =1+1 for a formula.
        [
            "./" * (one.name[0] in "=+-@") + one.name,
            one.title,
            span(one.years),
            " ".join(one.roles),
            one.reason,
        ]
        for one in files
    ]
    with (
        written_whole(path) as scratch,
        scratch.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        csv.writer(file).writerows([as_text(localised(c)) for c in row] for row in [heads, *rows])

"""What `suikei init` does for a town's register: its dates, and its lines in the settings."""

import glob
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from suikei import language
from suikei.cli import templates
from suikei.cli.folder import agrees, say
from suikei.errors import InputError
from suikei.language import _, localised
from suikei.settings.roles import ROLES
from suikei.sources.diagnostics import Diagnostics
from suikei.sources.districts import dates
from suikei.sources.districts.dates import NamePattern
from suikei.sources.districts.register import dated, how_to_date, table_of
from suikei.sources.file_options import FileOptions
from suikei.sources.folder.assignment import Assignment
from suikei.sources.folder.download import Download
from suikei.sources.folder.recognition import COPY, OURS, UNRELATED, unfit
from suikei.sources.folder.town import TownFiles, town_files


class Town(NamedTuple):
    inputs: dict[str, list[Path]]
    districts: list[str]  # of the latest count
    undated: list[Path]  # the files that do not state their date
    pattern: NamePattern | None
    is_confirmed: bool

    @property
    def is_ready(self) -> bool:
        return self.is_confirmed or not self.undated


def find(
    downloads: list[Download],
    reasons: dict[Path, str],
    assignment: Assignment,
    pattern: str | None,
    day: str | None,
    accepts: bool,
) -> Town | None:
    """Among the files that are no publisher's table. A register's fault goes into `reasons`."""
    has_census = bool(assignment.base_year)
    spare = [
        one.paths[0]
        for one in downloads
        if not one.publisher
        and not (has_census and (assignment.roles_served(one) or len(one.prefectures) > 1))
    ]
    unknown = [path for path in reasons if reasons[path] not in (COPY, OURS) and not unfit(path)]
    files = town_files(sorted([*spare, *unknown]), has_census)
    reasons |= {
        path: fault
        for path, fault in files.faults.items()
        if path in reasons and (not has_census or reasons[path] == UNRELATED)
    }
    if not files.registers:
        return None
    try:
        return _town_of(files, NamePattern(pattern, day) if pattern else None, accepts)
    except InputError as error:
        if not has_census:
            raise
        reasons |= {each.path: error.text for each in files.registers if each.path in reasons}
        return None


def _town_of(files: TownFiles, stated: NamePattern | None, accepts: bool) -> Town:
    """Refused unless the files are of one town."""
    undated = [each.path for each in files.registers if not each.date]
    pattern = (stated or dates.proposal(undated)) if undated else None
    options = FileOptions(date_in_name=pattern.pattern, day=pattern.day) if pattern else None
    registers = [dated(each, options or FileOptions()) for each in files.registers]
    table = table_of([each for each in registers if each.date] or registers[-1:], Diagnostics())
    named = table[table["district"] != ""]
    latest = named["district"][named["date"] == named["date"].max()].unique().tolist()
    return Town(files.inputs, latest, undated, pattern, bool(pattern and (stated or accepts)))


def confirmed(town: Town) -> Town:
    """Show the dates that the names give, and on a console ask if they are right."""
    if not (pattern := town.pattern):
        return town
    say("", _("These files do not state their date. Their names give:"))
    say(*(f"  {path.name}: {pattern.date_of(path)}" for path in town.undated))
    if town.is_confirmed or not (sys.stdin and sys.stdin.isatty()):
        return town
    return town._replace(is_confirmed=agrees(_("Are these the dates of the counts? [y/N] ")))


def with_templates(town: Town, folder: Path) -> Town:
    """A template stands for each small table that the user does not have."""
    lacking = [role for role in templates.TEMPLATES if role not in town.inputs]
    made = {role: [templates.write(role, folder, town.districts)] for role in lacking}
    if made:
        say("", _("Fill in any of these in Excel, and the next run uses it:"))
        say(*(f"  {paths[0].name}: {ROLES[role].holds}" for role, paths in made.items()))
    return town._replace(inputs=town.inputs | made)


def last_words(town: Town, target: Path) -> str:
    """How `init` ends: with what to run next, or how to confirm the dates."""
    if town.is_ready:
        return _(
            "Made {path}. In that folder, `suikei run` projects the town and its districts.",
            path=target,
        )
    not_yet = _("Made {path}, but a run stops until the dates are confirmed.", path=target)
    return f"{not_yet}\n{how_to_date(town.undated)}"


def text(town: Town, folder: Path) -> str:
    """Settings for the town alone."""
    about = _("A town and its districts, from its own register. `suikei run` projects them.")
    head = f"# {about}\nlanguage: {language.current()}\n\ndata_dir: .\ninputs:\n"
    return localised(head) + input_text(town, folder, folder)


def input_text(town: Town, data_dir: Path, folder: Path) -> str:
    """The town's part of `inputs`. Files in the working `folder` move with it."""
    return localised("".join(f"{line}\n" for line in _input_lines(town, data_dir, folder)))


def _input_lines(town: Town, data_dir: Path, folder: Path) -> Iterator[str]:
    def name(path: Path) -> str:
        is_near = path.is_relative_to(data_dir) or (
            path.is_relative_to(folder) and data_dir.is_relative_to(folder)
        )
        shown = Path(os.path.relpath(path, data_dir)) if is_near else path
        return json.dumps(shown.as_posix(), ensure_ascii=False)

    for role, paths in town.inputs.items():
        yield from [f"  # {ROLES[role].holds}", f"  {role}:"]
        yield from (f"    - {name(path)}" for path in paths if path not in town.undated)
        for path in _as_one([path for path in paths if path in town.undated]):
            yield f"    - path: {name(path)}"
            pattern, day = town.pattern or ("YYYYMM", "1")
            off = "" if town.is_confirmed else "# "
            if off:
                yield f"      # {_('If this is how the names give the date, take the # off:')}"
            yield f"      {off}date_in_name: {json.dumps(pattern, ensure_ascii=False)}"
            yield from [f"      {off}day: {json.dumps(day)}"] * bool(day)


def _as_one(paths: list[Path]) -> list[Path]:
    """As town*.csv, if that names just these files."""
    if len(paths) < 2:
        return paths
    start = os.path.commonprefix([path.name for path in paths]).rstrip("0123456789")  # noqa: RUF071
    every = Path(glob.escape(str(paths[0].parent / start)) + f"*{paths[0].suffix}")
    matches = sorted(map(Path, glob.glob(str(every))))  # noqa: PTH207
    return [every] if start and "[" not in str(every) and matches == sorted(paths) else paths

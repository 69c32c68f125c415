"""`suikei init`: make a working folder."""

from itertools import count
from pathlib import Path
from typing import NamedTuple

from suikei import language
from suikei.cli.folder import SETTINGS_FILE, say
from suikei.errors import InputError
from suikei.language import _, localised
from suikei.settings.reference import defaults_yaml
from suikei.tables.files import require_closed, written_whole
from suikei.workflow.overlooked import LISTING
from suikei.workflow.sources import folder_of

_HEAD = _(
    "Settings for suikei. As it stands, `suikei run` projects the sample.\n\n"
    "For the real projection, `suikei init DIR --data FOLDER` writes settings for your downloads.\n"
    "Or put the publishers' files under data/ and take the # off the next line. `suikei check`\n"
    "then says which files are missing, and where to get them."
)
_DEFAULTS = _(
    "Below is every setting at its default. To change one, take the # off it and off its heading."
)


class Dating(NamedTuple):
    """What the flags say of register files that do not state their date."""

    pattern: str | None
    day: str | None
    accepts: bool


def init(folder: Path, data: Path | None, replaces: bool, dating: Dating) -> int:
    """Write settings for the downloads in `data`, or else for the sample. Returns the exit code."""
    target = folder / SETTINGS_FILE
    if target.exists() and not replaces:
        raise InputError(
            "{path} is already there, and is left as it is. Choose another folder, or add"
            " --replace.",
            path=target,
        )
    if (dating.day and not dating.pattern) or (any(dating) and data is None):
        raise InputError(
            "--day needs --date-in-name, and that and --yes need --data. Add it, or drop them."
        )
    if data is None:
        _write(target, _for_the_sample())
        (folder / "data").mkdir(exist_ok=True)
        say(_("Made {path}. In that folder, `suikei run` projects the sample.", path=target))
    else:
        _from_downloads(target, folder_of(str(data)).resolve(), dating)
    return 0


def _for_the_sample() -> str:
    head = [*localised(_HEAD).splitlines(), "extends: japan2025.yaml", "", localised(_DEFAULTS)]
    defaults = [f"# {line}" if line else "" for line in defaults_yaml().splitlines()[1:]]
    in_force = ["language: en"] * (language.current() == "en") + ["scenarios:", "  medium: {}"]
    return "\n".join([*(f"# {line}".strip() for line in head), "", *in_force, *defaults[:-3], ""])


def _from_downloads(target: Path, data: Path, dating: Dating) -> None:
    from suikei.cli import advice, first_settings, inventory, town_settings
    from suikei.settings.roles import ROLES
    from suikei.sources.folder.assignment import Assignment
    from suikei.sources.folder.recognition import files_in, recognise

    if not data.is_dir():
        raise InputError("--data: there is no folder {path}. Check its name.", path=data)
    folder, listing = target.parent.resolve(), target.with_name(LISTING)
    require_closed([listing])
    downloads, reasons = recognise(files_in(data, without=folder / "results"))
    assignment = Assignment(downloads, first_settings.main_projection().end_year)
    town = town_settings.find(downloads, reasons, assignment, *dating)
    entries = inventory.entries(downloads, reasons, assignment, data)
    entries = inventory.with_town(entries, town.inputs if town else {}, data)
    say(*inventory.summary(entries))
    if not assignment.base_year and not town:
        raise InputError(
            "{path} holds no census of all prefectures, and no register of a town, so no "
            "settings are written. Download the census: {where}.",
            path=data,
            where=ROLES["census"].where,
        )
    if town:
        town = town_settings.with_templates(town_settings.confirmed(town), folder)
    if assignment.base_year:
        text = first_settings.text(assignment, data, folder)
        _write(target, text + (town_settings.input_text(town, data, folder) if town else ""))
    elif town:
        _write(target, town_settings.text(town, folder))
    inventory.write(entries, listing)
    say(*advice.lines(assignment) if assignment.base_year else ())
    say("", _("{path} lists every file.", path=listing))
    if assignment.base_year:
        say(
            _(
                "Made {path}, which starts from the {year} census. In that folder, `suikei check`"
                " tries the settings and `suikei run` projects.",
                path=target,
                year=assignment.base_year,
            )
        )
    if town:
        say(town_settings.last_words(town, target))


def _write(target: Path, text: str) -> None:
    """Settings that were there are kept under another name."""
    with written_whole(target) as scratch:
        scratch.write_text(text, encoding="utf-8")
        if target.exists():
            names = (target.with_name(f"{target.stem}.old{n}.yaml") for n in count(1))
            kept = target.replace(next(path for path in names if not path.exists()))
            say(_("The settings that were there are kept as {path}.", path=kept))

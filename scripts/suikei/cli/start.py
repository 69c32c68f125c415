"""`suikei` with no command, or with a folder dropped on it: ask, run, and open the result."""

import re
import traceback
import webbrowser
import zlib
from contextlib import chdir, suppress
from pathlib import Path

from suikei import language
from suikei.cli import init, run, vision
from suikei.cli.folder import SETTINGS_FILE, agrees, ask, own_settings, say
from suikei.errors import InputError
from suikei.language import _, localised
from suikei.workflow import command_line
from suikei.workflow.plan import Plan
from suikei.workflow.sources import folder_of
from suikei.workflow.working_folder import require_usable


def start(dropped: list[str]) -> int:
    """A double click's window closes with the command, so it waits however the run ends."""
    try:
        with chdir(_working_folder(_folder_of_files(dropped))):
            status = _run_and_open()
    except InputError as error:
        say(f"ERROR: {error}")
        status = 1
    except EOFError:
        return 1
    except Exception:
        traceback.print_exc()
        status = 1
    with suppress(EOFError):
        ask("\n" + _("Press Enter to close."))
    return status


def _folder_of_files(dropped: list[str]) -> Path | None:
    """None stands for the sample."""
    question = _(
        "Drag the folder of your statistics files here, or type its path, and press Enter.\n"
        "A working folder runs again. With no folder, the sample is projected."
    )
    cure = _("Give the one folder that holds all the files.")
    if len(dropped) > 1:
        say(cure)
    name = dropped[0] if len(dropped) == 1 else ""
    while name := (name or ask(f"{question}\n> ")).strip("\"'"):
        if folder_of(name).is_dir():
            return folder_of(name).absolute()
        say(_("{path} is not a folder.", path=name), cure)
        name = ""
    return None


def _working_folder(data: Path | None) -> Path:
    """With its settings, which are written unless they are there and still wanted."""
    if data and (data / SETTINGS_FILE).is_file():
        require_usable(data)
        return data
    folder = _place_for(data)
    question = _(
        "{folder} was made before. If files have been added or changed since, its settings must "
        "be written anew; the old ones are kept as a copy. Write them anew? [y/N] ",
        folder=folder,
    )
    if not (folder / SETTINGS_FILE).is_file() or (data and agrees(question)):
        say(_("Making the working folder {folder}.", folder=folder))
        init.init(folder, data, True, init.Dating(None, None, False))
    return folder


def _place_for(data: Path | None) -> Path:
    """Beside the files; or in the home folder, if no run could work there."""
    if data is None:
        return Path.home() / localised(_("suikei_sample"))
    name = localised(_("{name}_projection", name=data.name))
    try:
        require_usable(data.parent / name)
        if not (data.parent / name).is_dir():  # only trying tells whether Windows allows it
            (data.parent / name).mkdir()
            (data.parent / name).rmdir()
    except (InputError, OSError):
        say(_("A run cannot work beside {path}, so your home folder is used.", path=data))
        return Path.home() / f"{name}_{zlib.crc32(bytes(data)):08x}"  # one for each such folder
    return data.parent / name


def _run_and_open() -> int:
    settings = command_line.Given(own_settings()).settings()
    language.use(settings.get("language"))
    plan, areas = Plan(settings), list[str]()
    question = _(
        "For a population vision, name the areas, as in 秋田県 秋田市. For none, just press Enter."
    )
    while not plan.settings.is_of_districts_alone and (
        areas := re.findall(r"[^\s,，、]+", ask(f"\n{question}\n> "))
    ):
        try:
            plan = Plan(settings, areas)
            break
        except InputError as error:
            say(f"ERROR: {error}")
    if status := run.run([]) or (vision.vision(areas, [], [], "all") if areas else 0):
        return status
    result = _result(plan).absolute()
    say("", _("Opening {path}.", path=result))
    webbrowser.open(str(result))  # on Windows, in whatever a double click would start
    return 0


def _result(plan: Plan) -> Path:
    for code in plan.asked:
        return plan.results / f"visions/{code}.xlsx"
    if plan.settings.is_of_districts_alone:
        return plan.results / "districts/tables.xlsx"
    return plan.results / "report.html" if "report" in plan.settings.outputs else plan.results

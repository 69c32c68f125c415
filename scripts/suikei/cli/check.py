"""`suikei check`: find what would stop a run, and say what it would do where data is lacking.

Faults of the settings are found here, and set aside, so that all the rest can still be tried. That
is then left to Snakemake: see `trial.py`.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import chdir, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from suikei import language
from suikei.cli import levers, trial
from suikei.cli.folder import own_settings, say
from suikei.errors import InputError
from suikei.language import _, term
from suikei.settings.schema import Settings
from suikei.settings.spelling import narrow
from suikei.tables.files import require_closed
from suikei.workflow import command_line, scenarios, sources
from suikei.workflow.areas import NAMING, Gazetteer

_FEWEST_TRAJECTORIES = 100


def check(files: list[Path], pairs: list[str]) -> int:
    typed = command_line.Given(own_settings() + files, pairs)
    given = typed.settings()
    language.use(given.get("language"))
    settings, by_scenario = scenarios.resolve(given, [])
    if not settings.inputs:
        say(_("No `inputs` are named, so `suikei run` projects the sample, which needs no files."))
        say(_("For real data, make a working folder with `suikei init DIR --data FOLDER`."))
    values = settings.model_dump(mode="json")
    values["language"] = language.current()
    with TemporaryDirectory(prefix="suikei-") as folder:
        scratch = Path(folder)
        faults = [
            *_set_missing_inputs_aside(by_scenario, values, scratch / trial.MISSING),
            *_set_unknown_areas_aside(by_scenario, values),
            *_set_missing_rates_aside(settings, values),
        ]
        if all(each.ranges == settings.ranges for each in by_scenario.values()):
            values["ranges"] |= _fewer_trajectories(settings)
        blocked = _unwritable(sources.folder_of(settings.results_dir))
        if blocked:
            faults.append(
                _(
                    "{folder} is not a folder that can be written. Change results_dir.",
                    folder=blocked,
                )
            )
            values["results_dir"] = (scratch / "shared").as_posix()
        with _elsewhere(values, scratch) if _unwritable(sources.CACHE) else nullcontext():
            outcome = trial.tried(values, scratch)
    faults = list(dict.fromkeys(faults + _with_scenarios(outcome.faults, by_scenario)))
    try:  # no fault, as the run may have no need to replace them
        require_closed([sources.folder_of(settings.results_dir)])
    except InputError as error:
        outcome.warnings[error.text] = ["medium"]
    say(*outcome.inputs)
    for prefix, texts in (
        ("ERROR", faults),
        ("WARNING", _with_scenarios(outcome.warnings, by_scenario)),
        (term("FALLBACK"), _with_scenarios(outcome.fallbacks, by_scenario)),
    ):
        say(*[""] * bool(texts), *(f"{prefix}: {levers.located(text, typed)}" for text in texts))
    say("", _verdict(len(faults), outcome.is_whole))
    return 1 if faults else 0


def _verdict(faults: int, is_whole: bool) -> str:
    if not faults:
        return _("Nothing was found that would stop `suikei run`.")
    if is_whole:
        return _("Faults that would stop a run: {count}.", count=faults)
    return _(
        "Faults that would stop a run: {count}. The steps that come after them could not be tried,"
        " so check again once they are mended.",
        count=faults,
    )


def _with_scenarios(texts: dict[str, list[str]], by_scenario: dict[str, Settings]) -> list[str]:
    """What holds for `medium` needs no name."""
    return [
        text if "medium" in names else f"{', '.join(n for n in by_scenario if n in names)}: {text}"
        for text, names in texts.items()
    ]


def _set_missing_inputs_aside(
    by_scenario: dict[str, Settings], values: dict[str, Any], stand_in: Path
) -> Iterator[str]:
    """An empty file stands in for each, so that no step takes a fallback in its place."""
    stand_in.touch()
    for name, settings in by_scenario.items():
        overrides = (values["scenarios"].get(name) or {}).get("inputs") or {}
        for role, named in sources.present(settings).inputs.items():
            try:
                absent = [one for one in named if not sources.on_disk(one, settings.data_dir)]
                if absent:
                    raise InputError("\n".join(sources.lacking(role, a, settings) for a in absent))
                sources.find(settings.model_copy(update={"inputs": {role: named}}), Path())
            except InputError as error:
                (overrides if role in overrides else values["inputs"])[role] = str(stand_in)
                yield str(error)


def _set_unknown_areas_aside(by_scenario: dict[str, Settings], values: dict[str, Any]) -> list[str]:
    """Every name that is no area's; or else what is wrong with them together."""
    medium, faults = by_scenario["medium"], []
    missing = [role for role in NAMING if isinstance(values["inputs"].get(role), str)]
    files = {role: [] if role in missing else medium.inputs.get(role, []) for role in NAMING}
    census, changes = (
        [path for one in files[role] for path in sources.on_disk(one, medium.data_dir)]
        for role in NAMING
    )
    gazetteer = Gazetteer(census, changes)
    for settings in () if "municipal_census" in missing else by_scenario.values():
        names = {
            "visions": settings.visions,
            "vision.goals": settings.vision.goals,
            "local": settings.local,
            **{f"groups.{name}": members for name, members in settings.groups.items()},
        }
        groups = set(map(narrow, settings.groups))
        for where, name in ((key, name) for key in names for name in names[key]):
            try:
                if narrow(name) not in groups:
                    gazetteer.codes(
                        name, where, () if where.startswith("groups") else settings.groups
                    )
            except InputError as error:
                faults.append(str(error))
        try:
            gazetteer.with_codes(settings)
        except InputError as error:
            faults.append(str(error))
    if faults or "municipal_census" in missing:
        values |= {"visions": [], "vision": {}, "local": {}, "groups": {}}
        for name, settings in by_scenario.items():
            if (overrides := values["scenarios"].get(name) or {}).pop("local", None):
                overrides["accept"] = [*settings.accept, "same_as_main"]
    return faults


def _set_missing_rates_aside(settings: Settings, values: dict[str, Any]) -> Iterator[str]:
    try:
        sources.analysis_rates(settings)
    except InputError as error:
        values["analysis"] = {}
        yield str(error)


def _fewer_trajectories(settings: Settings) -> dict[str, int]:
    is_drawn = settings.ranges.method == "trajectories" and not settings.is_of_districts_alone
    return {"trajectories": _FEWEST_TRAJECTORIES} if is_drawn else {}


def _unwritable(folder: Path) -> Path | None:
    """What stands in the way of writing to a folder that may have yet to be made."""
    folder = folder.absolute()
    nearest = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
    return None if nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK) else nearest


def _elsewhere(values: dict[str, Any], scratch: Path) -> chdir[Path]:
    """Snakemake keeps its records in the folder that it runs in, so it has to run in another."""
    values["results_dir"] = (scratch / "shared").as_posix()
    if values["inputs"] or values["analysis"].get("rates"):
        values["data_dir"] = sources.folder_of(values["data_dir"]).absolute().as_posix()
    if sources.DOWNLOADS.is_dir():
        shutil.copytree(sources.DOWNLOADS, scratch / sources.DOWNLOADS)
    return chdir(scratch)

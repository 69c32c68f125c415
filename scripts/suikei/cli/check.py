"""`suikei check`: find what would stop a run, and say what it would do where data is lacking."""

import logging
import os
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from suikei import language
from suikei.cli.folder import own_settings, say
from suikei.errors import InputError
from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings, Source
from suikei.settings.spelling import prefecture_code
from suikei.workflow import command_line, scenarios, sources
from suikei.workflow.areas import Gazetteer

if TYPE_CHECKING:
    import pandas as pd

_MOST_NAMES = 3


def check(files: list[Path], pairs: list[str]) -> int:
    from suikei.workflow.rehearsal import rehearse

    values = command_line.Given(own_settings() + files, pairs).settings()
    language.use(values.get("language"))
    settings, by_scenario = scenarios.resolve(values, [])
    if not settings.inputs:
        say(_("No `inputs` are named, so `suikei run` projects the sample, which needs no files."))
        say(_("For real data, make a working folder with `suikei init DIR --data FOLDER`."))
    faults: list[str] = []
    tables = _read_inputs(by_scenario, faults)
    is_unread = tables.get(("medium", "municipal_census"), ()) is None
    with TemporaryDirectory() as scratch:
        of_areas = [] if is_unread else list(_faults_of_areas(by_scenario, Path(scratch)))
    if is_unread or of_areas:
        settings = _without_areas(settings)
    try:
        sources.analysis_rates(settings)
    except InputError as error:
        faults.append(str(error))
        settings = settings.model_copy(update={"analysis": Settings().analysis})
    faults += of_areas + _faults_of_results_folder(settings)

    outcome = rehearse(settings, tables)
    faults = list(dict.fromkeys(faults + _with_scenarios(outcome.faults, by_scenario)))
    for prefix, texts in (
        ("ERROR", faults),
        ("WARNING", _with_scenarios(outcome.warnings, by_scenario)),
        ("FALLBACK", _with_scenarios(outcome.fallbacks, by_scenario)),
    ):
        say(*[""] * bool(texts), *(f"{prefix}: {text}" for text in texts))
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


def _read_inputs(
    by_scenario: dict[str, Settings], faults: list[str]
) -> dict[tuple[str, str], "pd.DataFrame | None"]:
    """By scenario and input. Municipalities' files are many, and read only if the run would."""
    has_towns = any(
        own.is_municipal or not all(map(prefecture_code, [*own.visions, *own.local]))
        for own in by_scenario.values()
    )
    tables, by_sources = {}, dict[tuple[str, tuple[Source, ...]], Any]()
    for scenario, own in by_scenario.items():
        for role, named in own.inputs.items():
            if (key := (role, tuple(named))) not in by_sources:
                is_there = all(sources.on_disk(s, own.data_dir) for s in named if not s.url)
                if role.startswith("municipal") and not has_towns and is_there:
                    continue
                by_sources[key] = _read(role, own, faults)
            tables[scenario, role] = by_sources[key]
    given = {role for own in by_scenario.values() for role in own.inputs}
    if unread := [role for role in ROLES if role in given - {role for role, _named in by_sources}]:
        say(_("Not read, as no town is named: {inputs}", inputs=", ".join(unread)))
    if given:
        say(_("Not given: {inputs}", inputs=", ".join(role for role in ROLES if role not in given)))
    return tables


def _read(role: str, settings: Settings, faults: list[str]) -> "pd.DataFrame | None":
    from suikei.sources.requirements import read_as
    from suikei.sources.stated import Stated

    lacking = []
    logging.disable(logging.WARNING)  # the table keeps its warnings, which are listed later
    try:
        paths = {one: sources.on_disk(one, settings.data_dir) for one in settings.inputs[role]}
        if lacking := [sources.lacking(role, one, settings) for one in paths if not paths[one]]:
            raise InputError("\n".join(lacking))
        sources.find(settings.model_copy(update={"inputs": {role: list(paths)}}), Path())
        stated = {
            path: Stated.from_words(f"inputs.{role}", **one.stated)
            for one in paths
            for path in paths[one]
        }
        table = read_as(role, list(stated), stated)
    except InputError as error:
        say(f"{'MISSING' if lacking else 'FAULTY':8} inputs.{role}")
        faults.append(str(error))
        return None
    finally:
        logging.disable(logging.NOTSET)
    size = _("{count:,} rows", count=len(table))
    if "year" in table:
        first, last = table["year"].min(), table["year"].max()
        size = _("{size}, {first} to {last}", size=size, first=first, last=last)
    say(f"{'ok':8} inputs.{role}: {size}")
    layouts = table.attrs["layouts"]
    for layout in dict.fromkeys(layouts.values()):
        names = [name for name in layouts if layouts[name] == layout]
        if len(names) > _MOST_NAMES:
            names = [_("{count} files", count=len(names))]
        say(*(" " * 11 + _("{name}: read as {layout}", name=n, layout=layout) for n in names))
    return table


def _faults_of_areas(by_scenario: dict[str, Settings], scratch: Path) -> Iterator[str]:
    """Every name that is none; or else what is wrong with them together."""
    settings = by_scenario["medium"]
    named = settings.inputs.get("municipal_census", [])
    census = [path for one in named for path in sources.on_disk(one, settings.data_dir)]
    gazetteer = Gazetteer(census, scratch)
    for own in by_scenario.values():
        names = {"visions": own.visions, "vision.goals": own.vision.goals, "local": own.local}
        faults = []
        for where, name in ((key, name) for key in names for name in names[key]):
            try:
                gazetteer.codes(name, where)
            except InputError as error:
                faults.append(str(error))
        try:
            gazetteer.with_codes(own)
        except InputError as error:
            faults.append(str(error))
        yield from faults


def _without_areas(settings: Settings) -> Settings:
    """So that all the rest can still be tried."""
    overrides = {
        name: {key: value for key, value in (own or {}).items() if key != "local"}
        for name, own in settings.scenarios.items()
    }
    nowhere = {"visions": [], "vision": Settings().vision, "local": {}, "scenarios": overrides}
    return settings.model_copy(update=nowhere)


def _faults_of_results_folder(settings: Settings) -> list[str]:
    results = sources.folder_of(settings.results_dir).absolute()
    nearest = next(folder for folder in (results, *results.parents) if os.path.lexists(folder))
    if nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK):
        return []
    return [_("{folder} is not a folder that can be written. Change results_dir.", folder=nearest)]

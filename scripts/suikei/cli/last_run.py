"""Settings that seem to have been left off the command, judged by the run before."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from suikei.cli.folder import SETTINGS_FILE
from suikei.errors import InputError
from suikei.language import _, listed
from suikei.tables.files import read_json, write_json
from suikei.workflow.command_line import Given

_NOTE = "logs/last_run.json"
_NOT_OF_THE_PROJECTION = {"scenarios", "visions", "vision", "groups", "outputs", "language"}


def forgotten(given: Given, plan: dict[str, Any]) -> list[str]:
    """Warnings. This run is then noted for the next."""
    note = Path(plan["results"], _NOTE)
    found: list[str] = []
    with suppress(OSError, InputError):  # no run fails over its note
        parts = {str(path): Given([path]) for path in given.files}
        parts |= {pair: Given(pairs=[pair]) for pair in given.pairs}
        keys = {name: [*part.layers()[0]] for name, part in parts.items()}
        this = {"keys": keys, "medium": plan["medium"]}
        last, since = (read_json(note), note.stat().st_mtime) if note.is_file() else (this, 0)
        found += [*_left_off(last, this), *_not_given(given, since)]
        if found or not since or this != last:
            write_json(this, note)
    return found


def _left_off(last: dict[str, Any], this: dict[str, Any]) -> Iterator[str]:
    """A setting that another new file or pair gives was changed on purpose."""
    changed = {key for key, value in this["medium"].items() if value != last["medium"].get(key)}
    anew = [keys for name, keys in this["keys"].items() if name not in last["keys"]]
    changed = changed.difference(_NOT_OF_THE_PROJECTION, *anew)
    for name, keys in last["keys"].items():
        if name not in this["keys"] and (lost := sorted(changed & {*keys})):
            yield _(
                "The last run was given {name}, and this one was not. So the main projection has "
                "been made anew, with other settings of {keys}. To keep those of the last run, "
                "give it again, or move its lines into config.yaml.",
                name=name,
                keys=listed(f"`{key}`" for key in lost),
            )


def _not_given(given: Given, since: float) -> Iterator[str]:
    if given.files != [SETTINGS_FILE]:
        return
    extended = str(given.layers()[0].get("extends"))
    for path in sorted([*Path().glob("*.y*ml"), *Path().glob("*.y*ml.txt")]):
        is_ours = path == SETTINGS_FILE or path.name.startswith("config.old")
        if not is_ours and path.name not in extended and path.stat().st_mtime > since:
            yield _(
                "{path} is new or has changed, but this run was not given it. To use it, add "
                "`--configfile {path}`.",
                path=path,
            )

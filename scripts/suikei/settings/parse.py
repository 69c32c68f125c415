"""From layers of settings, each on top of the one that it extends, to valid settings."""

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from suikei import language
from suikei.errors import InputError
from suikei.language import _
from suikei.notes import log
from suikei.settings.faults import described
from suikei.settings.layer import Keys, Layer, Place
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.settings.section import Section, section_at

_UNPLACED = Place("settings")
# Layers add to these maps. Any other map, such as a path by year, is replaced whole.
_MERGED_MAPS = ("inputs", "scenarios")


def merge(
    below: Mapping[str, Any], above: Mapping[str, Any], section: type[Section] = Settings
) -> dict[str, Any]:
    """`above` on top of `below`, section by section."""
    result = giving_way(below, above) if section is Settings else dict(below)
    for key, value in above.items():
        old, inner = result.get(key), section_at(section, key)
        if inner and isinstance(old, Mapping) and value is None:
            continue  # a heading with nothing under it
        if not (isinstance(old, Mapping) and isinstance(value, Mapping)):
            result[key] = value
        elif inner:
            result[key] = merge(old, value, inner)
        else:
            result[key] = {**old, **value} if key in _MERGED_MAPS else value
    return result


def giving_way(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """`below`, without the settings that a table of `above` states."""
    result, tables = dict(below), above.get("inputs")
    for name, role in ROLES.items():
        if role.replaces and isinstance(tables, Mapping) and tables.get(name):
            section, keys = role.replaces
            if isinstance(values := below.get(section), Mapping):
                result[section] = {key: values[key] for key in values if key not in keys.split()}
    return result


def validate(values: Mapping[str, Any], where: str = "settings", within: Keys = ()) -> Settings:
    """A `Layer` is faulted by file and line. `within` leads to the overrides that it includes."""
    try:
        return Settings.model_validate(dict(values))
    except ValidationError as error:
        raise InputError(described(error.errors(), where, Layer(values).places, within)) from None


def overridden(
    settings: Settings, overrides: Mapping[str, Any], where: str, within: Keys = ()
) -> Settings:
    """Settings with a scenario's or a candidate's overrides, validated. They have no scenarios."""
    values = merge(settings.model_dump(exclude={"scenarios"}), overrides)
    return validate(Layer(values, Layer(overrides).places), where, within)


def from_argument(text: str | None) -> Settings:
    """A script's `--settings`: JSON, or the path of a YAML file. The rest keep their defaults."""
    if text and not text.lstrip().startswith("{"):
        return _in_their_language(read_layers(Path(text)), text)
    try:
        return _in_their_language(json.loads(text or "{}"), "--settings")
    except json.JSONDecodeError as error:
        raise InputError(
            "--settings: not JSON ({error}). Give JSON or a YAML file.", error=error
        ) from None


def _in_their_language(values: Mapping[str, Any], where: str) -> Settings:
    language.use(values.get("language"))
    return validate(values, where)


def read_layers(path: Path) -> Layer:
    """A settings file on top of the one that it `extends`."""
    from suikei.settings import document

    return extended(document.read(path), [])


def extended(values: Mapping[str, Any], folders: list[Path]) -> Layer:
    """Put `values` on top of the files that they extend."""
    result = Layer({})
    for layer in [*reversed(extended_files(Layer(values), folders).values()), Layer(values)]:
        for first, second, name in scenarios_in_both(result, layer):
            log.warning(
                _(
                    "WARNING: {second}: The scenario `{name}` replaces the one at {first}, and "
                    "keeps none of its settings. To have both, rename it.",
                    second=second,
                    name=name,
                    first=first,
                )
            )
        if not _inherits_inputs(layer):
            result.pop("inputs", None)
        result = Layer(merge(result, layer), result.places | layer.places)
    result.pop("extends", None)
    return result


def _inherits_inputs(layer: Layer) -> bool:
    setting = {key: value for key, value in layer.items() if key == "inherit_inputs"}
    return not setting or validate(Layer(setting, layer.places)).inherit_inputs


def extended_files(layer: Layer, folders: list[Path]) -> dict[Path, Layer]:
    """The nearest first. Each is looked for beside the file that names it, in `folders`, and then
    among the shipped ones."""
    from suikei.settings import document

    files: dict[Path, Layer] = {}
    while (name := layer.get("extends")) is not None:
        place = layer.places.of(("extends",)) or _UNPLACED
        if not isinstance(name, str):
            raise InputError(
                "{place}: `extends` takes one file. Let that file extend the next.", place=place
            )
        beside = [Path(place.source).parent] if place.line else []
        paths = [folder / name for folder in [*beside, *folders, config_folder()]]
        if not (path := next(filter(os.path.isfile, paths), None)):
            raise InputError(
                "{place}: extends: there is no file {name}. Name one in config/, or give its path.",
                place=place,
                name=name,
            )
        if path.resolve() in files:
            raise InputError(
                "{place}: `extends` leads in a circle. Remove it from one file.", place=place
            )
        layer, folders = document.read(path), []
        files[path.resolve()] = layer
    return files


def scenarios_in_both(below: Layer, above: Layer) -> Iterator[tuple[Place, Place, str]]:
    """The two places and the name of each scenario that `above` gives again, but only in part."""
    old, new = below.get("scenarios"), above.get("scenarios")
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in new:
            if name in old and not _restates(new[name], old[name], Settings):
                keys = ("scenarios", name)
                yield below.places.of(keys) or _UNPLACED, above.places.of(keys) or _UNPLACED, name


def _restates(new: Any, old: Any, section: type[Section] | None) -> bool:
    if not (section and isinstance(old, Mapping)):
        return True
    new = new if isinstance(new, Mapping) else {}
    return all(
        key in new and _restates(new[key], old[key], section_at(section, key)) for key in old
    )


def config_folder() -> Path:
    """The settings files that come with suikei."""
    return workflow_folder() / "config"


def workflow_folder() -> Path:
    """Where the Snakefile is: inside an installed package, or above a checkout's scripts."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]

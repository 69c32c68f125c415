"""Merging layers of settings, and turning their faults into one clear message."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from suikei.errors import InputError
from suikei.settings.schema import Settings, nearest
from suikei.settings.section import Section

# Layers add to these maps. Any other map, such as a path by year, is replaced whole.
_MERGED_MAPS = ("inputs", "scenarios")
# A table and these settings state the same thing. A later layer's table replaces them.
_STATED_BY_TABLE = {
    "fertility": ("fertility", ["source", "long_run_tfr", "long_run_year", "mean_age", "curve"]),
    "mortality": (
        "mortality",
        ["source", "first_year", "interval", "slowdown", "target", "smoothing"],
    ),
    "foreign_inflow": ("international", ["foreign_inflow", "trend_until"]),
}


def merge(
    below: Mapping[str, Any], above: Mapping[str, Any], section: type[Section] = Settings
) -> dict[str, Any]:
    result = _giving_way(below, above) if section is Settings else dict(below)
    for key, value in above.items():
        old, inner = result.get(key), _section_at(section, key)
        if inner and isinstance(old, Mapping) and value is None:
            continue  # a heading with nothing under it
        if not (isinstance(old, Mapping) and isinstance(value, Mapping)):
            result[key] = value
        elif inner:
            result[key] = merge(old, value, inner)
        else:
            result[key] = {**old, **value} if key in _MERGED_MAPS else value
    return result


def _giving_way(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    result, tables = dict(below), above.get("inputs")
    for role, (name, keys) in _STATED_BY_TABLE.items():
        if (
            isinstance(tables, Mapping)
            and tables.get(role)
            and isinstance(below.get(name), Mapping)
        ):
            result[name] = {key: value for key, value in below[name].items() if key not in keys}
    return result


def validate(values: Mapping[str, Any], where: str = "settings") -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        faults = "\n".join(f"  {_describe(fault)}" for fault in error.errors())
        raise InputError(f"{where}:\n{faults}") from None


def overridden(settings: Settings, overrides: Mapping[str, Any], where: str) -> Settings:
    return validate(merge(settings.model_dump(), overrides), where)


def from_argument(text: str | None) -> Settings:
    """A script's `--settings`: JSON, or the path of a YAML file. The rest keep their defaults."""
    if text and not text.lstrip().startswith("{"):
        return validate(read_layers(Path(text)), text)
    try:
        return validate(json.loads(text or "{}"), "--settings")
    except json.JSONDecodeError as error:
        raise InputError(f"--settings: not JSON ({error}). Give JSON or a YAML file.") from None


def read_layers(path: Path, seen: tuple[Path, ...] = ()) -> dict[str, Any]:
    """A settings file on top of the one that it `extends`."""
    import yaml

    if path.resolve() in seen:
        raise InputError(f"{path}: `extends` leads back to this file. Remove it from one of them.")
    try:
        values = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{path}: cannot be read as UTF-8 YAML. {error}") from None
    if not isinstance(values, dict):
        raise InputError(f"{path}: must hold `name: value` lines.")
    return extended(values, [path.parent], (*seen, path.resolve()))


def extended(
    values: Mapping[str, Any], folders: list[Path], seen: tuple[Path, ...] = ()
) -> dict[str, Any]:
    """Put `values` on top of the file that they extend, which is looked for in `folders`."""
    values = dict(values)
    if (name := values.pop("extends", None)) is None:
        return values
    for folder in [*folders, config_folder()]:
        if (folder / str(name)).is_file():
            return merge(read_layers(folder / str(name), seen), values)
    raise InputError(f"extends: there is no file {name}. Name one in config/, or give its path.")


def config_folder() -> Path:
    return workflow_folder() / "config"


def workflow_folder() -> Path:
    """Where the Snakefile is: inside an installed package, or above a checkout's scripts."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]


def _section_at(section: type[Section], key: object) -> type[Section] | None:
    field = section.model_fields.get(str(key))
    kind = field.annotation if field else None
    return kind if isinstance(kind, type) and issubclass(kind, Section) else None


def _describe(fault: Any) -> str:
    path = [str(part) for part in fault["loc"] if part != "[key]"]
    place = ".".join(path)
    if fault["type"] == "extra_forbidden":
        section: type[Section] | None = Settings
        for part in path[:-1]:
            section = _section_at(section, part) if section else None
        cure = nearest(path[-1], section.model_fields) if section else "See docs/settings.md."
        return f"{place} is not a setting. {cure}"
    if fault["type"] == "value_error":
        return f"{place}: {str(fault['ctx']['error']).rstrip('.')}.".replace("?.", "?")
    if fault["type"] == "missing":
        return f"{place} is missing. Add it."
    return f"{place} is {fault['input']!r}. {fault['msg'].replace('Input', 'It', 1)}."

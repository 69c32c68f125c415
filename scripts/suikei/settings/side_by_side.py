"""Putting together the files and the `--config` pairs of one command line.

They add up setting by setting, as Snakemake's do. But what makes sense only as a whole, such as a
path by year, comes from one of them alone.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from suikei.language import _
from suikei.notes import log
from suikei.settings import parse
from suikei.settings.layer import Keys, Layer
from suikei.settings.schema import Settings
from suikei.settings.section import section_at
from suikei.settings.spelling import number, prefecture_code

_BY_PREFECTURE = ("local", "without_periods")
_OVERRIDES_BY_NAME = (("scenarios",), ("backtest", "candidates"))


def combined(layers: Sequence[Layer], folders: list[Path]) -> Layer:
    """Later layers win. The last `extends` lies below them all, and is looked for in `folders`."""
    result = Layer({})
    for layer in layers:
        for first, second, name in parse.scenarios_in_both(result, layer):
            log.warning(
                _(
                    "WARNING: {second}: The scenario `{name}` also keeps settings from {first}. "
                    "If they are two scenarios, rename one.",
                    second=second,
                    name=name,
                    first=first,
                )
            )
        result = Layer(_added(result, layer, ()), result.places | layer.places)
    if naming := [layer for layer in layers if layer.get("extends")]:
        in_use = parse.extended_files(result, folders)
        for layer in naming[:-1]:
            if not parse.extended_files(layer, folders).keys() <= in_use.keys():
                log.warning(
                    _(
                        "WARNING: {place}: {extends} is not used, as the `extends` at {later} "
                        "replaces it.",
                        place=layer.places.of(("extends",)),
                        extends=layer["extends"],
                        later=result.places.of(("extends",)),
                    )
                )
    return parse.extended(result, folders)


def _added(below: Mapping[str, Any], above: Mapping[str, Any], keys: Keys) -> dict[str, Any]:
    """`keys` lead here from the top of the settings, or of a scenario's."""
    result = dict(below) if keys else parse.giving_way(below, above)
    spelt = {}
    if keys and keys[-1] in _BY_PREFECTURE:
        spelt = {code: key for key in below if (code := prefecture_code(key))}
    for typed, value in above.items():
        key = spelt.pop(prefecture_code(typed) or "", typed)
        inner = () if keys in _OVERRIDES_BY_NAME else (*keys, key)
        old = result.pop(key, None) if key != typed else result.get(key)
        if isinstance(old, Mapping) and _adds_to(inner, value):
            value = _added(old, value or {}, inner)
        result[typed] = value
    return result


def _adds_to(keys: Keys, value: Any) -> bool:
    if not value:  # an empty heading changes nothing, but an empty map or null clears a setting
        return isinstance(value, Mapping | None) and _is_heading(keys)
    if not isinstance(value, Mapping):
        return False
    is_by_year = keys not in _OVERRIDES_BY_NAME and all(
        (number(str(key)) or 0) >= 1000 and not prefecture_code(key) for key in value
    )
    is_another_file = keys[:1] == ("inputs",) and "path" in value
    return not (is_by_year or is_another_file)


def _is_heading(keys: Keys) -> bool:
    return section_at(Settings, *keys) is not None or keys in (("inputs",), ("scenarios",))

"""What validation found, as sentences that say where and what to do."""

import reprlib
from typing import Any

from suikei.settings import slips
from suikei.settings.layer import Keys, Places
from suikei.settings.schema import Settings, nearest
from suikei.settings.section import Section, section_at
from suikei.settings.spelling import number

_MOST_SHOWN = 10


def described(faults: list[Any], where: str, places: Places, within: Keys) -> str:
    """A line for each of pydantic's faults. `where` heads them if their places are unknown."""
    faults = faults[:_MOST_SHOWN]
    if not all(places.of(_keys(fault), within) for fault in faults):
        return "\n  ".join([f"{where}:", *(_sentence(fault, ()) for fault in faults)])
    lines = [
        places.located(_sentence(fault, within), _keys(fault), within)
        if fault["type"] == "value_error"
        else f"{places.of(_keys(fault), within)}: {_sentence(fault, within)}"
        for fault in faults
    ]
    return "\n  ".join(lines)


def _keys(fault: Any) -> Keys:
    return tuple(part for part in fault["loc"] if part != "[key]")


def _sentence(fault: Any, within: Keys) -> str:
    keys, kind, value = _keys(fault), fault["type"], fault["input"]
    name = ".".join(map(str, within + keys))
    if kind in ("extra_forbidden", "invalid_key"):
        return f"{name} is not a setting. {_cure_for_unknown(keys)}"
    if kind == "value_error":
        return f"{name}: {str(fault['ctx']['error']).rstrip('.')}.".replace("?.", "?")
    if kind == "missing":
        return f"{name} is missing. Add it."
    if value is None:
        return f"{name} is empty. Give it a value, or remove it."
    is_number = isinstance(value, str) and number(value) is not None
    shown = value[:30] if is_number else reprlib.repr(value)
    if kind in ("dict_type", "model_type"):
        cure = slips.in_value(value) or "It should hold `name: value` entries."
    elif kind in ("list_type", "tuple_type"):
        cure = "It should be a list, as in `[first, second]`."
    else:
        cure = f"{fault['msg'].replace('Input', 'It', 1)}."
    return f"{name} is {shown}. {cure}"


def _cure_for_unknown(keys: Keys) -> str:
    section: type[Section] | None = Settings
    for key in keys[:-1]:
        section = section_at(section, key) if section else None
    return nearest(str(keys[-1]), section.model_fields) if section else "See docs/settings.md."

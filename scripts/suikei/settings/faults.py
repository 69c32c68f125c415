"""What validation found, as sentences that say where and what to do."""

import reprlib
from typing import Any

from suikei.language import _, in_both, listed
from suikei.settings import typos
from suikei.settings.layer import Keys, Places
from suikei.settings.schema import Settings, nearest
from suikei.settings.section import section_at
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
        return _("{name} is not a setting. {cure}", name=name, cure=_cure_for_unknown(keys, within))
    if kind == "value_error":
        return f"{name}: {fault['ctx']['error']}"
    if kind == "missing":
        return _("{name} is missing. Add it.", name=name)
    if value is None:
        return _("{name} is empty. Give it a value, or remove it.", name=name)
    is_number = isinstance(value, str) and number(value) is not None
    shown = value[:30] if is_number else reprlib.repr(value)
    if kind in ("dict_type", "model_type"):
        cure = typos.in_value(value) or _("It should hold `name: value` entries.")
    elif kind in ("list_type", "tuple_type"):
        cure = _("It should be a list, as in `[first, second]`.")
    else:
        cure = _what_it_should_be(fault)
        if kind.startswith(("greater_than", "less_than")):
            cure += _meaning(keys)
    return _("{name} is {shown}. {cure}", name=name, shown=shown, cure=cure)


def _what_it_should_be(fault: Any) -> str:
    """In place of pydantic's own message, which is only in English."""
    limits = fault.get("ctx", {})
    match fault["type"]:
        case "greater_than":
            return _("It should be greater than {limit}.", limit=_plain(limits["gt"]))
        case "greater_than_equal":
            return _("It should be greater than or equal to {limit}.", limit=_plain(limits["ge"]))
        case "less_than":
            return _("It should be less than {limit}.", limit=_plain(limits["lt"]))
        case "less_than_equal":
            return _("It should be less than or equal to {limit}.", limit=_plain(limits["le"]))
        case "literal_error":
            choices = in_both(limits["expected"], limits["expected"].replace(" or ", ", "))
            return _("It should be {choices}.", choices=choices)
        case "too_short" | "string_too_short":
            return _("Its length should be at least {limit}.", limit=limits["min_length"])
        case "too_long" | "string_too_long":
            return _("Its length should be at most {limit}.", limit=limits["max_length"])
        case "string_pattern_mismatch":
            return _("It should match the pattern {pattern}.", pattern=limits["pattern"])
        case "bool_type" | "bool_parsing":
            return _("It should be true or false.")
        case "int_type" | "int_parsing" | "int_parsing_size" | "int_from_float":
            return _("It should be a whole number.")
        case "float_type" | "float_parsing" | "finite_number":
            return _("It should be a finite number.")
        case "string_type" | "string_unicode":
            return _("It should be text.")
    return _("That is not valid ({reason}).", reason=fault["msg"])


def _meaning(keys: Keys) -> str:
    """A figure out of range is often in another unit, which the setting's description gives."""
    section = section_at(Settings, *keys[:-1])
    field = section.model_fields.get(str(keys[-1])) if section else None
    if not (field and field.description):
        return ""
    return " " + _("It means: {description}", description=field.description)


def _plain(limit: float) -> str:
    return f"{limit:.15g}"


def _cure_for_unknown(keys: Keys, within: Keys) -> str:
    """A true setting in the wrong place has lost its indentation, or its heading has."""
    if not (section := section_at(Settings, *keys[:-1])):
        return _("See docs/settings.md.")
    inner = {name: section_at(section, name) for name in section.model_fields}
    homes = [name for name, each in inner.items() if each and keys[-1] in each.model_fields]
    if len(keys) == 1 and within and within[-1] in section.model_fields:
        return _(
            "`{name}` is taken for a scenario's name. Indent it further, under that name.",
            name=within[-1],
        )
    if homes:
        return _(
            "It belongs under {sections}. Indent it there.",
            sections=listed(f"`{name}`" for name in homes),
        )
    return nearest(str(keys[-1]), section.model_fields)

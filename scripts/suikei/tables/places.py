"""A table's cell, as a message names it."""

from collections.abc import Mapping
from typing import Any

from suikei.language import _, in_both, listed, term
from suikei.tables.geography import NAMES


def region_name(code: str) -> str:
    return in_both(NAMES["en"].get(code, code), NAMES["ja"].get(code, code))


def region_code(code: str) -> str:
    """For a fault in a file, where the code is what to look for."""
    return in_both(code, f"{NAMES['ja'][code]}（{code}）") if code in NAMES["ja"] else code


def label_of(key: str, label: Any) -> str:
    """As in `Tokyo`, `male` or `age 20`."""
    if key == "region":
        return region_name(label)
    if key == "age":
        return _("age {age}", age=label)
    return _("{year}", year=label) if key == "year" else term(label)


def cell_of(labels: Mapping[str, Any]) -> str:
    """As in `region 13, sex male, age 20`."""
    return listed(in_both(f"{key} {label}", _in_cell(key, label)) for key, label in labels.items())


def _in_cell(key: str, label: Any) -> str:
    if key == "region":
        return region_code(str(label))
    if key in ("year", "age", "sex", "nationality"):
        return label_of(key, label)
    is_region = key in ("origin", "destination")
    return f"{term(key)} {region_code(str(label)) if is_region else term(label)}"

"""A scenario's warnings and fallbacks, for a cover or the report."""

from collections.abc import Sequence
from typing import Any

from suikei.publish.labels import Words
from suikei.publish.parts import Sections
from suikei.tables.geography import NATION, concerns, lineage

_KINDS = ("warnings", "accepted_warnings")


def sections(checks: dict[str, Any], words: Words, area: str = NATION) -> Sections:
    """Those that concern the area, by heading, and only the headings that have entries."""
    lists: Sections = {
        name: [(w["name"], w["message"]) for w in checks.get(name, []) if _overlaps(w, area)]
        for name in _KINDS
    }
    lists["fallbacks"] = [("", text) for text in checks.get("fallbacks", [])]
    return {words(name): entries for name, entries in lists.items() if entries}


def of_vision(checks: dict[str, Any], words: Words, areas: Sequence[str]) -> Sections:
    """Those of the areas, or of one that holds them. Their upheavals are on the first page, so the
    warning that lists every town's is left out."""
    own = concerning(checks, areas)
    for kind in _KINDS:
        own[kind] = [warning for warning in own[kind] if warning["name"] != "town_upheaval"]
    return sections(own, words)


def concerning(checks: dict[str, Any], areas: Sequence[str]) -> dict[str, Any]:
    """The warnings and fallbacks of those areas, or of one that holds them. Under `regions_of`,
    `checks` may say which areas a fallback is of."""
    own = {
        kind: [w for w in checks.get(kind, []) if concerns(w.get("regions", []), areas)]
        for kind in _KINDS
    }
    regions_of = checks.get("regions_of", {})
    for kind in ("fallbacks", "on_households"):
        own[kind] = [t for t in checks.get(kind, []) if concerns(regions_of.get(t, []), areas)]
    return own


def _overlaps(warning: dict[str, Any], area: str) -> bool:
    """Whether it is of the area, of a part of it, or of an area that holds it."""
    regions = warning.get("regions", [NATION])
    return any(code in lineage(area) or area in lineage(code) for code in regions)


def of_towns(reasons: dict[str, list[str]], towns: list[str], words: Words) -> Sections:
    """The towns whose projection is doubtful, by reason."""
    names: dict[str, list[str]] = {}
    for town in towns:
        for reason in reasons.get(town, []):
            names.setdefault(reason, []).append(words.region(town))
    texts = [words(f"towns_{reason}", towns=words.with_commas(names[reason])) for reason in names]
    return {words("doubtful_towns"): [("", text) for text in texts]} if texts else {}

"""A scenario's warnings and fallbacks, for a cover or the report."""

from typing import Any

from suikei.publish.labels import Words


def sections(checks: dict[str, Any], words: Words) -> dict[str, list[tuple[str, Any]]]:
    """By heading, and only those that have entries."""
    lists = {
        name: [(warning["name"], warning["message"]) for warning in checks.get(name, [])]
        for name in ("warnings", "accepted_warnings")
    }
    lists["fallbacks"] = [("", text) for text in checks.get("fallbacks", [])]
    return {words(name): entries for name, entries in lists.items() if entries}


def of_towns(
    doubts: dict[str, list[str]], towns: list[str], words: Words
) -> dict[str, list[tuple[str, Any]]]:
    """The towns whose projection is doubtful, by reason."""
    reasons = dict.fromkeys(reason for town in towns for reason in doubts.get(town, []))
    entries: list[tuple[str, Any]] = [
        (
            "",
            words(
                f"towns_{reason}",
                towns=words.listed(
                    [words.region(town) for town in towns if reason in doubts.get(town, [])]
                ),
            ),
        )
        for reason in reasons
    ]
    return {words("doubtful_towns"): entries} if entries else {}

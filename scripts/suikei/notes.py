"""What a step has to say beyond its figures. It goes into the step's log and its output.

A note says what was done. A fallback is a note on data that was lacking, and a warning says that
something is doubtful: those two also reach the console, checks.json, the workbooks and the report.
"""

import logging
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NotRequired, TypedDict

from suikei.language import localised, marked, term

SAMPLE_NOTICE = "Sample: the age detail is modelled, and not for publication."
SAMPLE_TOWN_NOTICE = "Sample: a made-up town, and not for publication."


def _localise(record: logging.LogRecord) -> bool:
    record.msg, record.args = localised(record.getMessage()), None
    if record.levelno == logging.INFO:
        record.levelname = localised(term("INFO"))
    return True


log = logging.getLogger("suikei")
log.addFilter(_localise)


class NamedWarning(TypedDict):
    name: str
    message: str
    regions: NotRequired[list[str]]  # without them, it concerns every area


class Notes(list[str]):
    """Every note, fallbacks included."""

    def __init__(self) -> None:
        self.fallbacks: list[str] = []
        self.regions_of: dict[str, list[str]] = {}  # the fallbacks that concern only some areas
        self.warnings: list[NamedWarning] = []


_collectors: list[Notes] = []


def note(text: str, /, **fields: object) -> None:
    text = marked(text, **fields)
    if _collectors and text not in _collectors[-1]:
        _collectors[-1].append(text)
        log.info("%s", text)


def fallback(text: str, /, regions: Iterable[str] = (), **fields: object) -> None:
    text = marked(text, **fields)
    if _collectors and text not in _collectors[-1]:
        _collectors[-1].fallbacks.append(text)
        _collectors[-1].regions_of[text] = list(regions)
    note(text)


def warn(name: str, text: str, /, regions: Iterable[str] = (), **fields: object) -> None:
    """`name` is one of settings/warnings.py, by which a user can accept it. Without `regions`, it
    concerns every area."""
    text = marked(text, **fields)
    warning = NamedWarning(name=name, message=text)
    if codes := sorted(set(regions)):
        warning["regions"] = codes
    if _collectors and warning not in _collectors[-1].warnings:
        _collectors[-1].warnings.append(warning)
        log.info("%s: %s", name, text)


def add_warnings(
    checks: dict[str, Any], warnings: Iterable[NamedWarning], accepted: Collection[str]
) -> None:
    """Put each once into the contents of a checks.json, and log those that are not accepted."""
    for found in warnings:
        warning = found | {"message": localised(found["message"])}
        kind = "accepted_warnings" if warning["name"] in accepted else "warnings"
        if warning not in checks.get(kind, []):
            checks[kind] = [*checks.get(kind, []), warning]
            if kind == "warnings":
                log.warning("%s [%s]", warning["message"], warning["name"])


def show_fallbacks(texts: Iterable[str]) -> None:
    for text in texts:
        print(localised(f"{term('FALLBACK')}: {text}"), file=sys.stderr)


@contextmanager
def collected() -> Iterator[Notes]:
    """Gather what is noted inside the `with` block. Outside any, notes are dropped."""
    _collectors.append(Notes())
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()

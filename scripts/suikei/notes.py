"""Notes on the fallbacks that a step took. They go into its log, its output and the run's
record."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

SAMPLE_NOTICE = "Sample: the age detail is modelled, and not for publication."

_collectors: list[list[str]] = []


def note(text: str) -> None:
    if _collectors and text not in _collectors[-1]:
        _collectors[-1].append(text)
        logging.getLogger("suikei").info("%s", text)


@contextmanager
def collected() -> Iterator[list[str]]:
    _collectors.append([])
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()

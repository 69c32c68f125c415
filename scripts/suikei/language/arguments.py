"""A parser of command lines whose help and errors are in the language in force."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from suikei.language import _, catalogue, current, localised


class Parser(argparse.ArgumentParser):
    """Its description and its arguments' help may be marked texts."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", _Formatter)
        with _in_our_words():
            super().__init__(**options)

    def parse_args(self, *words: Any, **options: Any) -> Any:
        with _in_our_words():
            return super().parse_args(*words, **options)

    def parse_known_args(self, *words: Any, **options: Any) -> Any:
        with _in_our_words():
            return super().parse_known_args(*words, **options)

    def format_usage(self) -> str:
        with _in_our_words():
            return super().format_usage()

    def format_help(self) -> str:
        with _in_our_words():
            return super().format_help()

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        self.exit(2, f"ERROR: {localised(message)}\n")


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and localised(heading))

    def add_text(self, text: str | None) -> None:
        super().add_text(text and localised(text))

    def _get_help_string(self, action: argparse.Action) -> str:
        return localised(action.help or "")

    def _split_lines(self, text: str, width: int) -> list[str]:
        return super()._split_lines(text, width if text.isascii() else width * 3 // 5)


@contextmanager
def _in_our_words() -> Iterator[None]:
    """argparse asks gettext, which reads only compiled catalogues. Other parsers are left alone."""
    names = vars(argparse)
    original, names["_"] = names["_"], _own_words
    try:
        yield
    finally:
        names["_"] = original


def _own_words(english: str) -> str:
    """Those that every parser is built with are only marked, which reads no catalogue."""
    built_with = {
        "positional arguments": _("positional arguments"),
        "options": _("options"),
        "show this help message and exit": _("show this help message and exit"),
    }
    if english in built_with:
        return built_with[english]
    return english if current() == "en" else catalogue().get(("argparse", english), english)

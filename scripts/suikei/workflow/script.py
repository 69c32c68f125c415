"""What every script shares: its arguments, its log, and errors without a traceback."""

import argparse
import io
import json
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path

from suikei.errors import InputError
from suikei.language import _, localised, term
from suikei.language.arguments import Parser
from suikei.notes import log
from suikei.workflow import journal


def parser(description: str | None) -> argparse.ArgumentParser:
    """A parser that already has `--log` and `--arguments`. A script's docstring, which is its
    description, is a key in the catalogue."""
    result = Parser(description=description and _(description.strip()))
    result.add_argument(
        "--log", type=Path, help=_("write the log here; else it goes to the screen")
    )
    _add_arguments_file(result)
    return result


def add_outputs_of(
    parser: argparse.ArgumentParser, step: str, *flags: str, required: bool = False
) -> None:
    """A flag for each of these files, which another step's script wrote."""
    for flag in flags:
        text = _("what {step}.py wrote", step=step)
        parser.add_argument(f"--{flag}", type=Path, required=required, help=text)


def run(main: Callable[[argparse.Namespace], None], arguments: argparse.ArgumentParser) -> None:
    """Call `main` with the command line. Bad input ends in a message and exit status 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = arguments.parse_args(with_arguments_file(sys.argv[1:]))
    try:
        _start_log(args.log, args.output)
        main(args)
    except InputError as error:
        log.error("%s", error)
        sys.exit(1)
    except OSError as error:
        log.error("%s", _unusable(error.filename, error))
        sys.exit(1)
    # Outputs are closed and synced. Tearing down pandas would add a sixth to a short job.
    logging.shutdown()
    sys.stdout.flush()
    os._exit(0)


def with_arguments_file(words: list[str]) -> list[str]:
    """The words of any `--arguments` files, then the others, which so override them."""
    finder = Parser(add_help=False)
    _add_arguments_file(finder)
    args, others = finder.parse_known_args(words)
    if not args.arguments:
        return words
    return [word for path in args.arguments for word in _words_in(path)] + others


def _words_in(path: Path) -> list[str]:
    try:
        stored = json.loads(path.read_bytes())
    except OSError as error:
        sys.exit(f"ERROR: {localised(_unusable(path, error))}")
    except ValueError:
        stored = None
    if not isinstance(stored, list) or not all(isinstance(word, str) for word in stored):
        cure = _('write a JSON list of texts, as in ["--output", "x"].')
        sys.exit(f"ERROR: {path}: {localised(cure)}")
    return stored


def _unusable(path: object, error: OSError) -> str:
    reason = term(error.strerror or error)
    return _("{path}: {reason}. Check the path and the disk.", path=path, reason=reason)


def _add_arguments_file(arguments: argparse.ArgumentParser) -> None:
    arguments.add_argument(
        "--arguments",
        type=Path,
        action="append",
        metavar="FILE",
        help=_("take arguments from a JSON list of them"),
    )


def _start_log(path: Path | None, output: Path) -> None:
    """Warnings and errors always reach the screen, even when there is a log file."""
    screen = logging.StreamHandler()
    screen.setLevel(logging.WARNING if path else logging.INFO)
    logging.basicConfig(format="%(levelname)s: %(message)s", handlers=[screen])
    logging.raiseExceptions = False
    log.setLevel(logging.INFO)
    log.addHandler(journal.OfScript(output))
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = logging.FileHandler(path, mode="w", encoding="utf-8", errors="backslashreplace")
        file.setFormatter(screen.formatter)
        log.addHandler(file)

"""The `suikei` command."""

import argparse
import io
import os
import sys
from pathlib import Path

from suikei import __version__, language
from suikei.cli import check, explain, init, run, start, vision
from suikei.errors import InputError
from suikei.language import _
from suikei.language.arguments import Parser
from suikei.workflow.working_folder import require_usable

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports those signals


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _command(sys.argv[1:])
    except InputError as error:
        print(f"ERROR: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # as in `suikei check | head`; Python would flush again as it ends
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED


def _command(words: list[str]) -> int:
    if _is_double_click(words):
        return start.start(words)
    if words[:1] == ["run"]:
        return run.run(words[1:])
    if words[:1] == ["explain"]:
        return explain.explain(words[1:])
    finder = Parser(add_help=False)
    finder.add_argument("--language")
    language.use(finder.parse_known_args(words)[0].language)
    args = _parser().parse_args(words)
    if args.command == "init":
        return init.init(
            args.folder, args.data, args.replace, init.Dating(args.date_in_name, args.day, args.yes)
        )
    require_usable(Path.cwd())
    if args.command == "vision":
        return vision.vision(args.areas, args.configfile, args.config, args.cores)
    return check.check(args.configfile, args.config)


def _is_double_click(words: list[str]) -> bool:
    """On a console, with no command. Whatever is dropped on a program comes as full paths."""
    has_console = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not has_console or not words:
        return has_console
    is_command = words[0] in ("init", "run", "explain", "check", "vision")
    return not is_command and (Path(words[0]).is_absolute() or Path(words[0]).is_dir())


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="suikei", description=_("Population projections for Japan's prefectures and towns.")
    )
    parser.add_argument(
        "--version", action="version", version=__version__, help=_("show the version")
    )
    commands = parser.add_subparsers(dest="command", required=True)

    making = commands.add_parser("init", help=_("make a working folder"))
    making.add_argument("folder", type=Path, help=_("the folder to make"))
    making.add_argument(
        "--data",
        type=Path,
        metavar="FOLDER",
        help=_("write settings for the downloads in this folder, whatever their names"),
    )
    making.add_argument(
        "--language", choices=language.LANGUAGES, help=_("of messages, settings and results")
    )
    making.add_argument(
        "--replace", action="store_true", help=_("write new settings, and keep a copy of the old")
    )
    making.add_argument(
        "--date-in-name",
        metavar="PATTERN",
        help=_("how the names of a town's register files give their date, as YYMM"),
    )
    making.add_argument("--day", help=_("the day that this pattern lacks: 1, last, or 04-01"))
    making.add_argument(
        "--yes", action="store_true", help=_("accept the dates that are proposed from the names")
    )

    commands.add_parser("run", help=_("run the workflow here; all options go on to Snakemake"))
    commands.add_parser(
        "explain", help=_("split the difference between two results into its causes")
    )

    checking = commands.add_parser(
        "check", help=_("find all that would stop a run, and the fallbacks that it would take")
    )
    _add_settings(checking)

    writing = commands.add_parser("vision", help=_("write some areas' population visions"))
    writing.add_argument(
        "areas",
        nargs="+",
        metavar="AREA",
        help=_("a town, a prefecture, a group, or all towns of one, as in 香川県の全市町村"),
    )
    _add_settings(writing)
    writing.add_argument("--cores", default="all", help=_("by default %(default)s"))
    return parser


def _add_settings(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--configfile",
        "--configfiles",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        help=_("more settings files"),
    )
    command.add_argument(
        "--config",
        "-C",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help=_("single settings"),
    )

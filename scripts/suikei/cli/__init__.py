"""The `suikei` command: make a working folder, check its inputs, run the workflow there, and
explain why two results differ."""

import argparse
import io
import sys
from pathlib import Path

from suikei import __version__
from suikei.cli import check, explain, init, run
from suikei.errors import InputError


def main() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="suikei", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help="make a working folder").add_argument("folder", type=Path)
    commands.add_parser("run", help="run the workflow here; all options go on to Snakemake")
    commands.add_parser("explain", help="split the difference between two results into its causes")
    checking = commands.add_parser(
        "check", help="say what each input is read as, and what is missing"
    )
    checking.add_argument(
        "--configfile",
        "--configfiles",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        help="more settings files",
    )
    checking.add_argument(
        "--config",
        "-C",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="single settings",
    )
    try:
        if sys.argv[1:2] == ["run"]:
            return run.run(sys.argv[2:])
        if sys.argv[1:2] == ["explain"]:
            return explain.explain(sys.argv[2:])
        args = parser.parse_args()
        if args.command == "init":
            return init.init(args.folder)
        return check.check(args.configfile, args.config)
    except InputError as error:
        print(f"ERROR: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130

"""The `suikei` command: make a working folder, check its inputs, run the workflow there, and
explain why two results differ."""

import argparse
import io
import os
import subprocess
import sys
from pathlib import Path

from suikei import __version__
from suikei.errors import InputError
from suikei.settings import parse
from suikei.settings.reference import defaults_yaml
from suikei.settings.roles import ROLES
from suikei.tables.files import written_whole
from suikei.workflow import command_line, scenarios, sources

SETTINGS_FILE = Path("config.yaml")

_HEAD = """\
# Settings for suikei. As it stands, `suikei run` projects the sample.
#
# For the real projection, put the publishers' files under data/ and take the # off the next line.
# `suikei check` then says which files are missing, and where to get them.
# extends: japan2025.yaml
#
# Below is every setting at its default. To change one, take the # off it and off its heading.
"""


def init(folder: Path) -> int:
    target = folder / SETTINGS_FILE
    if target.exists():
        raise InputError(f"{target} is already there, and is left as it is. Choose another folder.")
    lines = [f"# {line}" if line else "" for line in defaults_yaml().splitlines()[1:]]
    with written_whole(target) as scratch:
        text = "\n".join([_HEAD, "scenarios:", "  medium: {}", *lines[:-3], ""])
        scratch.write_text(text, encoding="utf-8")
    (folder / "data").mkdir(exist_ok=True)
    print(f"Made {target}. In that folder, `suikei run` projects the sample.")
    return 0


def _own_settings() -> list[Path]:
    return [SETTINGS_FILE] if SETTINGS_FILE.is_file() else []


def run(options: list[str]) -> int:
    """Snakemake, with this folder's settings below any that the options give."""
    given, options = command_line.split(options, _own_settings())
    noted = ["--configfile", str(given.noted())] if given.layers() else []
    snakefile = parse.workflow_folder() / "Snakefile"
    # A later --cores wins; and as an option with one value ends the list, a target may follow.
    command = ["-m", "snakemake", *noted, "--cores", "all", "--snakefile", str(snakefile), *options]
    return subprocess.call([sys.executable, *command], env=os.environ | {"PYTHONUTF8": "1"})


def check(files: list[Path], pairs: list[str]) -> int:
    """Say what each input is read as, and what is missing."""
    from suikei.sources.requirements import read_as
    from suikei.sources.stated import Stated

    given = command_line.Given(_own_settings() + files, pairs)
    settings, each = scenarios.resolve(given.settings(), [])
    sources.analysis_rates(settings)
    if not settings.inputs:
        print("No `inputs` are named, so `suikei run` projects the sample, which needs no files.")
        print("For real data, add `extends: japan2025.yaml` to the settings and check again.")
        return 0

    faults = 0
    wanted = dict.fromkeys(
        (role, tuple(s.inputs[role])) for s in each.values() for role in s.inputs
    )
    for role, named in wanted:
        found = {source: sources.on_disk(source, settings.data_dir) for source in named}
        try:
            if lacking := [
                sources.lacking(role, source, settings) for source in named if not found[source]
            ]:
                raise InputError("\n         ".join(lacking))
            stated = {
                path: Stated.from_words(f"inputs.{role}", **source.stated)
                for source, paths in found.items()
                for path in paths
            }
            table = read_as(role, [path for paths in found.values() for path in paths], stated)
        except InputError as error:
            print(f"{'MISSING' if lacking else 'FAULTY':8} {error}")
            faults += 1
            continue
        years = f", {table['year'].min()} to {table['year'].max()}" if "year" in table else ""
        print(f"{'ok':8} inputs.{role}: {len(table):,} rows{years}")
        for name, layout in table.attrs["layouts"].items():
            print(f"{'':10} {name}: read as {layout}")
    print(
        "Not given, and optional:",
        ", ".join(role for role in ROLES if role not in dict(list(wanted))),
    )
    print(f"{faults} input(s) need attention." if faults else "Every input can be read.")
    return 1 if faults else 0


def explain(options: list[str]) -> int:
    script = parse.workflow_folder() / "scripts" / "explain.py"
    return subprocess.call([sys.executable, str(script), *options])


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
            return run(sys.argv[2:])
        if sys.argv[1:2] == ["explain"]:
            return explain(sys.argv[2:])
        args = parser.parse_args()
        return init(args.folder) if args.command == "init" else check(args.configfile, args.config)
    except InputError as error:
        print(f"ERROR: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130

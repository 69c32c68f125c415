"""`suikei check`: find what would stop a run."""

from pathlib import Path

from suikei.cli.folder import own_settings
from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.workflow import command_line, scenarios, sources


def check(files: list[Path], pairs: list[str]) -> int:
    """Say what each input is read as, and what is missing."""
    from suikei.sources.requirements import read_as
    from suikei.sources.stated import Stated

    given = command_line.Given(own_settings() + files, pairs)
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

"""Record a scenario: its resolved settings, its inputs' checksums, the stored assumptions that it
is made from, the fallbacks taken, the versions."""

import argparse
import os
import platform
from importlib.metadata import distributions, version
from pathlib import Path

from suikei import __version__
from suikei.language import _, localised
from suikei.notes import SAMPLE_NOTICE
from suikei.settings.parse import from_argument
from suikei.steps import SCENARIO_SETTINGS
from suikei.tables.files import checksum, read_json, read_metadata, write_json
from suikei.tables.metadata import Provenance
from suikei.workflow import commands, script

LIBRARIES = (
    "numpy",
    "openpyxl",
    "pandas",
    "pyarrow",
    "pydantic",
    "python-calamine",
    "scipy",
    "snakemake",  # which a job's conda environment lacks
)
STORED = "base mortality international fertility migration between update control"


def seen_from(record: Path, path: Path) -> str:
    """A relative path, so that the folder of results can be moved."""
    return Path(os.path.relpath(path.resolve(), record.resolve().parent)).as_posix()


def main(args: argparse.Namespace) -> None:
    stored = {name: path for name in STORED.split() if (path := getattr(args, name))}
    built = [read_metadata(path) for path in [*stored.values(), *args.builds]]
    settings = from_argument(args.settings)
    own = settings.model_dump(mode="json", include=set(SCENARIO_SETTINGS))
    notes = [note for marks in built for note in marks.get("notes", [])]
    record = {
        **({"notice": SAMPLE_NOTICE} if any(Provenance.of(b).sample for b in built) else {}),
        "settings": own | {"backtest": {"origins": settings.backtest.origins}},
        "inputs": {path.as_posix(): {"sha256": checksum(path)} for path in args.files},
        "assumptions": {name: seen_from(args.output, path) for name, path in stored.items()},
        "notes": list(dict.fromkeys(localised(note, "en") for note in notes)),
        "accepted_warnings": read_json(args.checks)["accepted_warnings"] if args.checks else [],
        "versions": (
            {"suikei": __version__, "python": platform.python_version()}
            | {name: version(name) for name in LIBRARIES if any(distributions(name=name))}
        ),
    }
    write_json(record, args.output)


if __name__ == "__main__":
    parser = commands.step_parser(
        "record",
        __doc__,
        _("a .json file"),
        optional="base mortality international fertility migration",
    )
    parser.add_argument("--files", type=Path, nargs="*", default=[], help=_("the input files"))
    script.add_outputs_of(parser, "ingest", "control")
    parser.add_argument("--builds", type=Path, nargs="*", default=[], help=_("other stored tables"))
    script.add_outputs_of(parser, "check", "checks")
    script.run(main, parser)

"""Record a scenario: its resolved settings, its inputs' checksums, the fallbacks taken, the
versions."""

import argparse
import json
import platform
from importlib.metadata import version
from pathlib import Path

import pyarrow.parquet as pq

from suikei import __version__
from suikei.notes import SAMPLE_NOTICE
from suikei.settings.parse import from_argument
from suikei.tables.files import checksum, write_json
from suikei.workflow import script
from suikei.workflow.scenarios import OWN_SETTINGS

LIBRARIES = (
    "numpy",
    "openpyxl",
    "pandas",
    "pyarrow",
    "pydantic",
    "python-calamine",
    "scipy",
    "snakemake",
)


def marks(path: Path) -> dict:
    with path.open("rb") as file:
        return json.loads((pq.read_metadata(file).metadata or {}).get(b"suikei", "{}"))


def main(args: argparse.Namespace) -> None:
    built = [marks(path) for path in args.builds]
    settings = from_argument(args.settings)
    own = settings.model_dump(mode="json", include=set(OWN_SETTINGS))
    record = {
        **({"notice": SAMPLE_NOTICE} if any(each.get("sample") for each in built) else {}),
        "settings": own | {"backtest": {"origins": settings.backtest.origins}},
        "inputs": {path.as_posix(): {"sha256": checksum(path)} for path in args.files},
        "notes": list(dict.fromkeys(note for each in built for note in each.get("notes", []))),
        "versions": (
            {"suikei": __version__, "python": platform.python_version()}
            | {name: version(name) for name in LIBRARIES}
        ),
    }
    write_json(record, args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--files", type=Path, nargs="*", default=[], help="the input files")
    parser.add_argument("--builds", type=Path, nargs="*", default=[], help="the stored assumptions")
    parser.add_argument("--settings", help="JSON, or a YAML file")
    parser.add_argument("--output", type=Path, required=True, help="a .json file")
    script.run(main, parser)

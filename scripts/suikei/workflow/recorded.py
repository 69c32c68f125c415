"""Reading a finished scenario back from its folder, by way of its record."""

import argparse
import json
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.evaluation.difference import Projection
from suikei.settings.parse import validate
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.tidy import read_table
from suikei.workflow import stored

RECORD = "record.json"
_REQUIRED = {"base", "fertility", "mortality", "international", "migration"}


def read_projection(folder: Path) -> Projection:
    """A scenario's folder; or a folder of results, for its `medium`."""
    if (folder / "medium").is_dir():
        folder /= "medium"
    record = _read_record(folder / RECORD)
    settings = validate(record["settings"], str(folder / RECORD))
    paths = {name: folder / path for name, path in record["assumptions"].items()}
    population = folder / (
        "prefectures_in_full.parquet" if settings.is_municipal else "population.parquet"
    )
    for path in [*paths.values(), population, folder / "checks.json"]:
        if not path.is_file():
            raise InputError(
                "{path} is missing. Run {folder} again; and when you copy results, copy their "
                "whole folder.",
                path=path,
                folder=folder,
            )
    assumed = stored.read(argparse.Namespace(**{"between": None, "update": None} | paths))
    tables = {"control": read_table(paths["control"])} if "control" in paths else {}
    official = known_at(tables, settings.data_cutoff).get("control")
    return Projection(folder.as_posix(), assumed, settings, official, Cube.read(population))


def _read_record(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(
            "{path} is missing. Name a scenario's folder, such as results/medium, whose run "
            "has finished.",
            path=path,
        )
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        record = None
    if not isinstance(record, dict) or "settings" not in record:
        raise InputError(
            "{path} is damaged. Delete it, and run {folder} again.", path=path, folder=path.parent
        )
    if not set(record.get("assumptions", ())) >= _REQUIRED:
        raise InputError(
            "{path} does not name its assumptions, as an earlier release wrote it. Run "
            "{folder} again with its own settings.",
            path=path,
            folder=path.parent,
        )
    return record

"""Reading a finished scenario back from its folder, by way of its record."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from suikei import __version__
from suikei.errors import InputError
from suikei.evaluation.difference import Projection
from suikei.settings.parse import validate
from suikei.settings.schema import Settings
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata
from suikei.tables.tidy import read_table
from suikei.workflow import first_release, stored

RECORD = "record.json"
_REQUIRED = {"base", "fertility", "mortality", "international", "migration"}
# The settings that projecting again and publishing need. The others are in the stored assumptions.
_READ = ("migration", "adjustment", "local", "data_cutoff", "language", "publish")
# What releases did before they had these settings of `migration`.
BEFORE_THE_SETTING: dict[str, Any] = {
    "size_power": None,
    "lasting_share": 1.0,
    "with_targets": "model",
    "closed": False,
    "schedule_family": "standard",
    "without_periods": {},
    "without_shocks": False,
}


def read_projection(folder: Path) -> Projection:
    """A scenario's folder, of any release; or a folder of results, for its `medium`."""
    if (folder / "medium").is_dir():
        folder /= "medium"
    record = _read_record(folder / RECORD)
    recorded, towns_prefectures = record["settings"], "prefectures_in_full.parquet"
    if _is_of_first_release(record):
        medium = _read_record(folder / ".." / "medium" / RECORD)
        record["assumptions"] = first_release.assumptions_of(record, medium)
        towns_prefectures = "prefectures.parquet"
    lacked = {k: v for k, v in BEFORE_THE_SETTING.items() if k not in recorded["migration"]}
    settings = _settings(recorded, lacked, str(folder / RECORD))
    paths = {name: folder / path for name, path in record["assumptions"].items()}
    has_towns = "municipal_census" in recorded["inputs"]
    is_municipal = has_towns and recorded["municipalities"].get("tables", True)
    population = folder / (towns_prefectures if is_municipal else "population.parquet")
    for path in [*paths.values(), population, folder / "checks.json"]:
        if not path.is_file():
            raise InputError(
                "{path} is missing. When you copy results, copy their whole folder. If the file is "
                "lost, run {folder} again with the release that made it.",
                path=path,
                folder=folder,
            )
    assumed = stored.read(argparse.Namespace(**{"between": None, "update": None} | paths))
    if assumed.flows and not (flows := FlowsMetadata.of(assumed.flows)).base_year:
        # Or else the first years' flows would come again when it is started from a later year.
        dated = assumed.flows.with_metadata(replace(flows, base_year=assumed.base.year))
        assumed = replace(assumed, flows=dated)
    tables = {"control": read_table(paths["control"])} if "control" in paths else {}
    official = known_at(tables, settings.data_cutoff).get("control")
    release = record["versions"]["suikei"]
    earlier_release = release if lacked or release != __version__ else None
    published = Cube.read(population)
    return Projection(folder.as_posix(), assumed, settings, official, published, earlier_release)


def _settings(recorded: dict[str, Any], lacked: dict[str, Any], where: str) -> Settings:
    settings = validate({name: recorded[name] for name in _READ}, where)
    return settings.model_copy(update={"migration": settings.migration.model_copy(update=lacked)})


def _is_of_first_release(record: dict[str, Any]) -> bool:
    return "assumptions" not in record and record["versions"]["suikei"] == "0.1.0"


def _read_record(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(
            "{path} is missing. Name a scenario's folder, such as results/medium, whose run "
            "has finished. One with only towns' targets has none: see those towns' visions.",
            path=path,
        )
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        record = None
    if not (
        isinstance(record, dict)
        and {"settings", "inputs", "versions"} <= set(record)
        and {*_READ, "inputs", "municipalities"} <= set(record["settings"])
        and (_is_of_first_release(record) or set(record.get("assumptions", ())) >= _REQUIRED)
    ):
        raise InputError(
            "{path} is damaged. Delete it, and run {folder} again.", path=path, folder=path.parent
        )
    return record

"""Which visions were written together, and on what settings.

One job writes them all, and to Snakemake a job for only some of them is another job. So while the
settings are the same, `suikei vision` asks for the batch that holds its areas, and finds it done.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.tables.files import read_json, write_json

_FILE = "logs/visions.json"


def around(areas: Iterable[str], results: Path, digest: str) -> list[str]:
    """The batch that holds all those areas; or else they alone."""
    own = sorted(areas)
    found = (
        batch["areas"]
        for batch in _read(results)
        if batch["settings"] == digest and set(own) <= set(batch["areas"])
    )
    return next(found, own)


def current(results: Path, digest: str, by_command_only: bool) -> list[str]:
    """The areas whose visions were written on these settings."""
    batches = [batch for batch in _read(results) if batch["settings"] == digest]
    return [a for b in batches if b.get("by_command") or not by_command_only for a in b["areas"]]


def note(areas: list[str], results: Path, digest: str, by_command: bool = False) -> None:
    """In place of the batches whose files it has replaced."""
    kept = [batch for batch in _read(results) if not set(batch["areas"]) & set(areas)]
    batch = {"settings": digest, "areas": areas, "by_command": by_command}
    write_json([*kept, batch], results / _FILE)


def _read(results: Path) -> Any:
    with suppress(InputError, OSError, ValueError):
        return read_json(results / _FILE)
    return []

"""The files that a script's result depends on, so that a change to any of them re-runs its rule."""

import re
import zlib
from functools import cache
from pathlib import Path

from suikei.language import CATALOGUE
from suikei.settings.parse import workflow_folder

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(
    r"^ *(?:from|import) (suikei\b[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)
_SCRIPTS = workflow_folder() / "scripts"


@cache
def code_of(name: str) -> int:
    """A checksum of all that the script runs. As a rule's parameter, it re-runs the rule on a
    change."""
    return sum(map(_checksum, files_behind(name)))


@cache
def _checksum(path: Path) -> int:
    return zlib.crc32(_contents(path))


@cache
def _contents(path: Path) -> bytes:
    return path.read_bytes()


def files_behind(name: str) -> set[Path]:
    """The script, every module that it imports, and the data files that those name.

    Most steps store their texts marked, so the catalogue changes nothing but their logs.
    """
    found = {_SCRIPTS / f"{name}.py"}
    waiting = list(found)
    while waiting:
        new = _needs(waiting.pop()) - found
        found |= new
        waiting += [path for path in new if path.suffix == ".py"]
    writes_words = name == "check" or _modules()["suikei.publish.labels"] in found
    return found if writes_words else found - {CATALOGUE}


@cache
def _needs(path: Path) -> frozenset[Path]:
    text = _contents(path).decode()
    modules, needs = _modules(), set()
    for parent, names in _IMPORT.findall(text):
        parts = parent.split(".")
        packages = [".".join(parts[: depth + 1]) for depth in range(len(parts))]
        members = [f"{parent}.{name}" for name in re.findall(r"\w+", names)]
        needs |= {modules[name] for name in packages + members if name in modules}
    for folder in (folder for folder in path.parents if folder.is_relative_to(_PACKAGE)):
        for data in _data_files(folder):
            if f'"{data.name}"' in text or f'"{data.name}/' in text:
                needs |= set(filter(Path.is_file, data.rglob("*"))) if data.is_dir() else {data}
    return frozenset(needs)


@cache
def _modules() -> dict[str, Path]:
    """By dotted name, as in `suikei.assumptions.base.build`. A package is its `__init__.py`."""
    above = len(_PACKAGE.parent.parts)
    return {
        ".".join(path.with_suffix("").parts[above:]).removesuffix(".__init__"): path
        for path in _PACKAGE.rglob("*.py")
    }


@cache
def _data_files(folder: Path) -> list[Path]:
    return [
        path
        for path in folder.iterdir()
        if path.suffix != ".py" and path.name != "bundled" and not (path / "__init__.py").exists()
    ]

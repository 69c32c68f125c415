"""The files that a script's result depends on, so that a change to any of them re-runs its rule."""

import re
from functools import cache
from pathlib import Path

from suikei.settings.parse import workflow_folder

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^ *from suikei([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def code_of(script: str) -> list[str]:
    """The script first; then every module that it imports, and the data files that those name."""
    first = workflow_folder() / "scripts" / f"{script}.py"
    found, waiting = set(), [first]
    while waiting:
        new = _needs(waiting.pop()) - found
        found |= new
        waiting += [path for path in new if path.suffix == ".py"]
    return [str(first), *sorted(map(str, found))]


@cache
def _needs(path: Path) -> frozenset[Path]:
    text = path.read_text(encoding="utf-8")
    modules, needs = _modules(), set()
    for parent, names in _IMPORT.findall(text):
        for name in [parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))]:
            if name in modules:
                needs.add(modules[name])
    if path.is_relative_to(_PACKAGE):
        for data in _data_files(path.parent):
            if f'"{data.name}"' in text:
                needs |= set(data.iterdir()) if data.is_dir() else {data}
    return frozenset(needs)


@cache
def _modules() -> dict[str, Path]:
    """By dotted name below the package, as in `.assumptions.base`."""
    paths = [*_PACKAGE.glob("*.py"), *_PACKAGE.glob("*/*.py")]
    return {"." + ".".join(p.with_suffix("").parts[len(_PACKAGE.parts) :]): p for p in paths}


@cache
def _data_files(folder: Path) -> list[Path]:
    return [
        path
        for path in folder.iterdir()
        if path.suffix != ".py" and path.name != "bundled" and not (path / "__init__.py").exists()
    ]

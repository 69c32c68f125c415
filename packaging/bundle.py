"""Build dist/suikei-windows.zip on Linux: `make bundle`. It needs micromamba, and no Windows."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import Distribution, distributions
from pathlib import Path
from tempfile import TemporaryDirectory

import manual
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
ZIP = ROOT / "dist/suikei-windows.zip"
PYTHON = "3.12"  # as in python.txt
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": PYTHON,
    "python_full_version": f"{PYTHON}.0",
    "extra": "",
}
_UNUSED_OF_PYTHON = (
    "Library Scripts Tools conda-meta include libs **/*.pdb DLLs/_test* DLLs/_tkinter* "
    "Lib/ensurepip Lib/idlelib Lib/test Lib/tkinter Lib/turtledemo **/__pycache__"
)
_UNUSED_OF_LIBRARIES = (
    "bin include share */direct_url.json numpy/**/tests pandas/tests pyarrow/tests scipy/**/tests "
    "pyarrow/include pyarrow/src pyarrow/*.lib plotly/labextension pulp/solverdir/cbc/linux "
    "pulp/solverdir/cbc/osx"
)
_NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|authors", re.IGNORECASE)


def main() -> None:
    if not shutil.which("micromamba"):
        sys.exit("ERROR: `make bundle` fetches Windows' Python with micromamba. Install that.")
    with TemporaryDirectory(prefix="suikei-") as name:
        scratch = Path(name)
        bundle = scratch / "suikei"
        python, notices = bundle / "python", bundle / "LICENSES"
        index = add_python(python, notices) + add_libraries(python / "Lib/site-packages", notices)
        (notices / "README.txt").write_text(
            "The software that suikei comes with. Each one's notices are in its folder here.\n\n"
            + "\n".join(index),
            encoding="utf-8",
            newline="\r\n",
        )
        for launcher in HERE.glob("*.cmd"):  # as Japanese Windows' cmd.exe reads them
            text = launcher.read_text(encoding="utf-8")
            (bundle / launcher.name).write_text(text, encoding="cp932", newline="\r\n")
        manual.write(ROOT, bundle)
        add_bytecode(python / "Lib", scratch / "compiler")
        write_zip(bundle)
    print(f"{ZIP.relative_to(ROOT)}: {ZIP.stat().st_size / 1e6:.0f} MB")


def add_python(python: Path, notices: Path) -> list[str]:
    """Returns a line on each package's licence."""
    _conda(python, "--platform", "win-64", "--no-deps", "--file", HERE / "python.txt")
    _remove(python, "lib bin conda-meta/pip-*")  # pip comes unasked, and lib would shadow Lib
    index = []
    for record in sorted(python.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        name = f"{package['name']}-{package['version']}"
        texts = Path(package["extracted_package_dir"], "info/licenses")
        if package["license"] != "blessing":  # SQLite is in the public domain
            shutil.copytree(texts, notices / name)
        index.append(f"{name}: {package['license']}")
    # Beside the modules that need them, they are found with no activation.
    for library in python.glob("Library/bin/*.dll"):
        if not (python / library.name).exists():
            shutil.copy(library, python / "DLLs")
    _remove(python, _UNUSED_OF_PYTHON)
    return index


def add_libraries(site: Path, notices: Path) -> list[str]:
    """With suikei itself. Returns a line on each library's licence."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
    windows = ["--platform", "win_amd64", "--python-version", PYTHON]
    _run(*pip, *windows, "--target", site, "--requirement", HERE / "requirements.txt")
    libraries = sorted(distributions(path=[str(site)]), key=lambda each: each.name.lower())
    index = [_add_notices(library, notices) for library in libraries]
    _run(*pip, "--target", site, "--no-build-isolation", "--upgrade", ROOT)
    if unmet := unmet_requirements(list(distributions(path=[str(site)]))):
        sys.exit("\n  ".join(["ERROR: Pin these in packaging/requirements.txt:", *unmet]))
    _remove(site, _UNUSED_OF_LIBRARIES)
    return index


def unmet_requirements(libraries: list[Distribution]) -> list[str]:
    """pip cannot tell: it judges what a library needs by the system that it runs on."""
    versions = {canonicalize_name(library.name): library.version for library in libraries}
    unmet = []
    for library in libraries:
        for need in map(Requirement, library.requires or []):
            version = versions.get(canonicalize_name(need.name))
            is_needed = not need.marker or need.marker.evaluate(_WINDOWS)
            if is_needed and not (version and need.specifier.contains(version)):
                unmet.append(f"{need.name}{need.specifier}, for {library.name}")
    return unmet


def _add_notices(library: Distribution, notices: Path) -> str:
    """Its metadata goes along, as some libraries state their licence only there."""
    name, fields = f"{library.name}-{library.version}", library.metadata
    for file in library.files or []:
        is_notice = _NOTICE.search(str(file)) and file.suffix not in (".py", ".pyi")
        if (is_notice or file.name == "METADATA") and Path(file.locate()).is_file():
            place = notices / name / re.sub(r".*\.dist-info/(licenses/)?", "", str(file))
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(file.locate()), place)
    stated = [
        *fields.get_all("License-Expression", []),
        *(c.split(" :: ")[-1] for c in fields.get_all("Classifier", []) if "License ::" in c),
        *fields.get_all("License", []),
        "see its folder",
    ]
    return f"{name}: {stated[0].splitlines()[0]}"


def add_bytecode(folder: Path, compiler: Path) -> None:
    """Else each job would compile pandas anew wherever the bundle cannot be written. It is tied to
    no file's date, as unzipping shifts those."""
    _conda(compiler, f"python={PYTHON}")
    command = [compiler / "bin/python", "-W", "ignore", "-m", "compileall", "-q", "-j", "0"]
    _run(*command, "-s", folder, "--invalidation-mode", "unchecked-hash", folder)
    ours = folder / "site-packages/suikei"  # where an edit must not go unnoticed
    _run(*command, "-s", folder, "--invalidation-mode", "checked-hash", "-f", ours)


def write_zip(bundle: Path) -> None:
    ZIP.parent.mkdir(exist_ok=True)
    part = ZIP.with_suffix(".part")
    with zipfile.ZipFile(part, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, bundle.rglob("*"))):
            archive.write(path, path.relative_to(bundle.parent))
    part.replace(ZIP)


def _conda(prefix: Path, *words: object) -> None:
    options = ["--yes", "--quiet", "--always-copy", "--override-channels", "-c", "conda-forge"]
    _run("micromamba", "create", *options, "--prefix", prefix, *words)


def _run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True)


def _remove(folder: Path, patterns: str) -> None:
    for pattern in patterns.split():
        for path in list(folder.glob(pattern)):
            (shutil.rmtree if path.is_dir() else Path.unlink)(path)


if __name__ == "__main__":
    main()

"""Installed outside the checkout, and used as a Snakemake module."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

import small_country as country
from support import ROOT, snakemake, write_settings


def run(*command, cwd, status=0):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree as a repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "suikei"
    shutil.copytree(
        ROOT,
        folder,
        ignore=shutil.ignore_patterns(".*", "results", "data", "downloads", "__pycache__"),
    )
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ):
        run("git", *command, cwd=folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_check_and_run(source, origin, tmp_path):
    # The new environment borrows this one's libraries, but not its link to the checkout.
    venv.create(tmp_path / "env", symlinks=os.name == "posix")
    paths = sysconfig.get_paths(
        "venv", vars={"base": tmp_path / "env", "platbase": tmp_path / "env"}
    )
    (tmp_path / paths["purelib"] / "borrowed.pth").write_text(
        sysconfig.get_path("purelib"), encoding="utf-8"
    )
    python, suikei = (tmp_path / paths["scripts"] / name for name in ("python", "suikei"))
    package = f"git+{source.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=source)
        (package,) = tmp_path.glob("*.whl")
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
        package,
        cwd=tmp_path,
    )

    work = tmp_path / "県の推計 A"
    run(suikei, "init", work, cwd=tmp_path)
    assert "already there" in run(suikei, "init", work, cwd=tmp_path, status=1)
    assert "sample" in run(suikei, "check", cwd=work)
    if origin == "wheel":
        output = run(suikei, "run", "--config", "end_year=2025", cwd=work)
        assert "100%" in output and str(ROOT) not in output.replace(sys.prefix, "")
        assert (work / "results/report.html").is_file()
        settings = work / "config.yaml"
        settings.write_text(
            settings.read_text(encoding="utf-8").replace("# extends:", "extends:"), encoding="utf-8"
        )
        assert "statInfId 000032142404" in run(suikei, "check", cwd=work, status=1)
    else:
        inputs = country.write_inputs(work / "data", country.inputs())
        write_settings(work / "config.yaml", {"inputs": inputs, "end_year": 2025})
        assert "census.csv: read as a tidy table" in run(suikei, "check", cwd=work)
        run(suikei, "run", "results/medium/tables.xlsx", "--cores", "1", cwd=work)
        assert [path.name for path in work.glob("results/**/*.xlsx")] == ["tables.xlsx"]


def test_the_snakefile_is_a_module(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module suikei:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: config |"
        " {'end_year': 2022}\n\nuse rule * from suikei as suikei_*\n",
        encoding="utf-8",
    )
    snakemake(tmp_path / "results", tmp_path / "results/medium/national.parquet", root=tmp_path)
    assert (tmp_path / "results/medium/national.parquet").is_file()
